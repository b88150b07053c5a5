/* SPDX-License-Identifier: MIT */
#include "fuzz.h"
#include "paneld/config/keys.h"
#include "paneld/config/profile.h"
#include "paneld/limits/curve.h"
#include "paneld/limits/limits.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static char name[] = "B156HAN02.2";
    Edid edid = {
        .valid = true,
        .vendor = "AUO",
        .names = {(char *[]){name}, 1},
        .timings = {{142000, {1920, 108, 48, 2100, false}, {1080, 10, 10, 1126, false}}},
        .timing_count = 1,
    };
    CLEANUP(profile_clear) Profile profile;
    Limits limits;

    profile_parse("fuzz.conf", (const char *)data, size, &profile);
    free(match_test(&profile.match, &(Identity){&edid, "Dell Inc.", NULL}));
    for (Key key = 0; key < KEY_COUNT; key++) {
        CLEANUP_FREE char *value = key_format(key, &profile.settings);

        require_printable(value);
    }

    limits_resolve(&profile.settings, &edid, &(Machine){0}, &limits);
    Curve curve =
        curve_make((Scale){.max_brightness = 19200}, limits.floor_percent, limits.ceiling_percent);
    require(curve.floor >= 1 && curve.floor <= curve.ceiling && curve.ceiling <= 19200,
            "the screen is lit");
    require(limits.dwell_us >= 1000 && limits.dwell_us <= 250000, "the dwell is sane");
    return 0;
}
