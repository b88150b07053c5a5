/* SPDX-License-Identifier: MIT */
#include <math.h>

#include "parts.h"

#define NUDGE_PERCENT 1e-9 /* which curve_adjust() makes the least step */

static double share_of(const Policy *p, PowerState state) {
    const PolicySettings *keys = &p->setup.keys;
    double percent = state == POWER_SAVER     ? keys->light_percent_on_saver
                     : state == POWER_BATTERY ? keys->light_percent_on_battery
                                              : 100;

    return percent > 0 ? percent / 100 : 1;
}

static double share_of_state(const Policy *p) {
    return share_of(p, p->track.in_effect);
}

bool share_is_set(const Policy *p) {
    return share_of(p, POWER_BATTERY) < 1 || share_of(p, POWER_SAVER) < 1;
}

double share_now(const Policy *p) {
    return fmax(share_of_state(p), p->level.own.lifted);
}

double share_light(const Policy *p, double percent) {
    const Curve *curve = &p->setup.curve;

    return curve_scale(curve, curve_light(curve, percent), share_now(p));
}

double share_percent(const Policy *p, double light) {
    const Curve *curve = &p->setup.curve;

    return curve_percent(curve, curve_scale(curve, light, 1 / share_now(p)));
}

double share_reach(Policy *p, double light) {
    const Curve *curve = &p->setup.curve;
    double needed = light >= curve->ceiling ? 1
                                            : (curve_to_even(curve, light) + curve->glow) /
                                                  (curve->ceiling + curve->glow);

    p->level.own.lifted = needed > share_of_state(p) ? needed : 0;
    return p->level.own.lifted > 0 ? 100 : share_percent(p, light);
}

static bool look_the_same(const Curve *curve, double a, double b) {
    return curve_level_for(curve, a) == curve_level_for(curve, b) &&
           curve_picture_for(curve, a) == curve_picture_for(curve, b);
}

double share_step(Policy *p, double from, double delta, double lowest_light) {
    const Curve *curve = &p->setup.curve;
    double lowest = lowest_light > share_light(p, 0) ? share_percent(p, lowest_light) : 0;
    double start = delta > 0 ? fmax(from, lowest) : from, seen = share_light(p, start);
    double to = curve_adjust(curve, start, delta);

    if (share_of_state(p) < 1 &&
        (p->level.own.lifted > 0 || look_the_same(curve, seen, share_light(p, to)))) {
        bool is_at_top = start == 100;
        double shown = curve_adjust(curve, curve_percent(curve, seen),
                                    is_at_top ? delta : copysign(NUDGE_PERCENT, delta));

        to = share_reach(p, curve_light(curve, shown));
    }
    return fmax(to, fmin(from, lowest));
}
