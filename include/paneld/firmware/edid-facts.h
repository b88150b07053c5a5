/* SPDX-License-Identifier: MIT */
/*
 * What an EDID says beside timings and names. The makers' descriptors are not documented: their
 * meaning is inferred, so what comes from them is an estimate.
 */
#pragma once

#include "paneld/util/base.h"

/* In rising order of precedence. */
typedef enum LuminanceSource {
    LUMINANCE_NONE,
    LUMINANCE_CTA,
    LUMINANCE_DISPLAYID,
    LUMINANCE_LENOVO,
    LUMINANCE_DELL,
    LUMINANCE_HP,
} LuminanceSource;

/* A number is 0 where the EDID does not give it. */
typedef struct EdidFacts {
    double luminance_nits;
    LuminanceSource luminance_source;
    double backlight_watts;
    double lowest_step_percent; /* the maker's advice, and no limit */
    uint32_t range_min_hz;
    bool oled, hdr;
} EdidFacts;

void edid_facts_from_base(EdidFacts *facts, const uint8_t block[static 128], uint32_t width);

/* A run of CTA-861 data blocks. */
void edid_facts_from_cta(EdidFacts *facts, const uint8_t *blocks, size_t size);

/* One DisplayID data block, with its three bytes of header, that is known to be whole. */
void edid_facts_from_displayid(EdidFacts *facts, const uint8_t *block);

const char *luminance_source_name(LuminanceSource source);
