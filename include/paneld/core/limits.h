/* SPDX-License-Identifier: MIT */
/* What a panel's settings and EDID come to, once all layers are merged. */
#pragma once

#include "paneld/core/rates.h"

typedef struct Limits {
    double floor_percent, ceiling_percent;
    bool enforce_floor;
    double dim_percent;
    usec_t dwell_us, ramp_us;
    uint32_t idle_dim_sec;
    Rates rates;
    bool switch_under_vrr;
    RefreshMode refresh_mode;
    bool refresh_mode_is_set; /* and not a default */
} Limits;

void limits_resolve(const Settings *settings, const Edid *edid, Limits *ret);

/* Adds a warning for each setting that has no effect, or goes past the datasheet's. origins
 * says where each key was set, or holds NULL. */
void limits_check(const Settings *settings, const Settings *datasheet,
                  char *const origins[KEY_COUNT], StrList *warnings);
