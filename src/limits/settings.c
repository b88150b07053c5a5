/* SPDX-License-Identifier: MIT */
#include "paneld/limits/settings.h"

const Settings settings_default = {
    .min_duty_percent = 1,
    .max_duty_percent = 100,
    .pwm_min_hz = 200,
    .min_refresh_hz = 48,
    .ramp_ms = 200,
    .dim_percent = 50,
    .darkest_picture_percent = 100,
};

const char *const refresh_mode_names[REFRESH_MODE_COUNT + 1] = {
    [REFRESH_UNMANAGED] = "unmanaged",
    [REFRESH_AUTO] = "auto",
    [REFRESH_LOW] = "low",
    [REFRESH_NATIVE] = "native",
};

const char *refresh_mode_name(RefreshMode mode) {
    return refresh_mode_names[mode];
}

bool refresh_mode_parse(const char *name, RefreshMode *ret) {
    for (RefreshMode mode = 0; mode < REFRESH_MODE_COUNT; mode++) {
        if (strcaseeq(name, refresh_mode_names[mode])) {
            *ret = mode;
            return true;
        }
    }
    return false;
}
