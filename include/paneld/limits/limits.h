/* SPDX-License-Identifier: MIT */
/* What a panel's settings and EDID come to, once all layers are merged. */
#pragma once

#include "paneld/limits/machine.h"
#include "paneld/limits/rates.h"

typedef struct Limits {
    LightKind kind;
    Scale scale;
    double floor_percent, ceiling_percent; /* of max_brightness */
    bool floor_is_rated; /* it stands for a duty, and not for a share of max_brightness */
    bool duty_is_known;  /* of each level */
    bool reads_back;
    double zero_percent; /* the duty at which actual_brightness is 0; negative if it is unknown */
    double full_reading,
        least_reading; /* for full duty, and for a rated floor; the last may be 0 */
    bool enforce_floor;
    usec_t dwell_us;
    Rates rates;
    RefreshMode refresh_mode;
    bool refresh_mode_is_set; /* and not a default */
    bool low_lacks_yes;       /* auto is on only for the rates that keys name */
} Limits;

/* settings has the layer of the machine already. */
void limits_resolve(const Settings *settings, const Edid *edid, const Machine *machine,
                    Limits *ret);

/* Adds a warning for each setting that has no effect, or goes past the datasheet's. origins
 * says where each key was set, or holds NULL. */
void limits_check(const Settings *settings, const Limits *limits, const Settings *datasheet,
                  char *const origins[KEY_COUNT], StrList *warnings);
