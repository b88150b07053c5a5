/* SPDX-License-Identifier: MIT */
#include "paneld/core/ramp.h"

uint32_t ramp_level(const Ramp *ramp, const Curve *curve, usec_t now) {
    uint32_t low = MIN(ramp->from, ramp->to);
    uint32_t high = MAX(ramp->from, ramp->to);

    if (ramp->duration == 0 || now >= ramp->start + ramp->duration || high - low < 2)
        return ramp->to;

    usec_t elapsed = now > ramp->start ? now - ramp->start : 0;
    double progress = (double)(elapsed + ramp->lead) / (double)(ramp->duration + ramp->lead);
    double from = curve_percent(curve, ramp->from);
    double to = curve_percent(curve, ramp->to);
    uint32_t level = curve_level(curve, from + (to - from) * progress);

    /* A ramp may start outside the range; its first step then enters it. */
    level = CLAMP(level, low + 1, high - 1);
    return CLAMP(level, curve->floor, curve->ceiling);
}

usec_t ramp_leaves(const Ramp *ramp, const Curve *curve, uint32_t level, usec_t now) {
    usec_t end = ramp->start + ramp->duration;

    while (now < end) {
        usec_t middle = now + (end - now) / 2;
        uint32_t there = ramp_level(ramp, curve, middle);

        if (ramp->to > level ? there > level : there < level)
            end = middle;
        else
            now = middle + 1;
    }
    return now;
}
