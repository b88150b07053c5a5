/* SPDX-License-Identifier: MIT */
#include "paneld/limits/settings.h"

#define DEFAULT(id, field, section, name, udev, type, value, ...) .field = value,

const Settings settings_default = {LIMIT_KEYS(DEFAULT).policy = {POLICY_KEYS(DEFAULT)}};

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
