/* SPDX-License-Identifier: MIT */
/* What paneld reads from an EDID: who the panel is, its detailed timings, and a few facts. */
#pragma once

#include "paneld/firmware/edid-facts.h"
#include "paneld/firmware/timing.h"
#include "paneld/util/strlist.h"

#define EDID_BLOCK_SIZE ((size_t)128)
#define EDID_SIZE_MAX (256 * EDID_BLOCK_SIZE)
#define EDID_TIMINGS_MAX 64

/* The base block's four descriptors: E-EDID 1.4, section 3.10. */
#define EDID_DESCRIPTORS_OFFSET ((size_t)54)
#define EDID_DESCRIPTOR_SIZE ((size_t)18)
#define EDID_DESCRIPTOR_COUNT 4

/* A zeroed Edid stands for a panel that has none. No serial number is kept. */
typedef struct Edid {
    bool valid;
    char vendor[4];
    uint16_t product;
    StrList names; /* escaped texts; Dell's gives two, the part number and the model */
    uint32_t width, height;
    Timing timings[EDID_TIMINGS_MAX]; /* distinct rates at the first timing's size, highest first */
    size_t timing_count;
    EdidFacts facts;
    StrList warnings;
} Edid;

extern const uint8_t edid_header[8];

/* Returns NULL, or why the base block is unusable. A bad extension block is only a warning. */
const char *edid_parse(const uint8_t *bytes, size_t size, Edid *ret);
void edid_clear(Edid *edid);

/* The sum of size bytes, which is 0 where a checksum is right. */
uint8_t edid_sum(const uint8_t *bytes, size_t size);
