/* SPDX-License-Identifier: MIT */
#include "paneld/limits/curve.h"

#include <math.h>

#define BILLION UINT64_C(1000000000)
#define COARSE_BELOW 100

/* In whole parts per billion, since 7 % of 100 is 7.000000000000001 in floating point. */
static uint64_t billionths(uint32_t max_brightness, double percent) {
    return (uint64_t)llround(percent * 1e7) * max_brightness;
}

Curve curve_make(Scale scale, double floor_percent, double ceiling_percent) {
    uint64_t low = (billionths(scale.max_brightness, floor_percent) + BILLION - 1) / BILLION;
    uint64_t high = billionths(scale.max_brightness, ceiling_percent) / BILLION;

    if (low == 0 && !scale.zero_is_lit)
        low = 1;
    return (Curve){
        .floor = (uint32_t)low,
        .ceiling = (uint32_t)MAX(low, high),
        .linear = scale.shape == SHAPE_BY_DEVICE
                      ? scale.perceptual || scale.max_brightness < COARSE_BELOW
                      : scale.shape == SHAPE_LINEAR,
        .least_step = scale.least_step,
    };
}

bool curve_contains(const Curve *curve, uint32_t level) {
    return level >= curve->floor && level <= curve->ceiling;
}

uint32_t curve_level(const Curve *curve, double percent) {
    double x = CLAMP(percent, 0, 100) / 100;

    return curve->floor +
           (uint32_t)llround((curve->ceiling - curve->floor) * (curve->linear ? x : x * x));
}

double curve_percent(const Curve *curve, uint32_t level) {
    if (level >= curve->ceiling)
        return 100;
    if (level <= curve->floor)
        return 0;

    double y = (double)(level - curve->floor) / (curve->ceiling - curve->floor);
    return 100 * (curve->linear ? y : sqrt(y));
}

double curve_adjust(const Curve *curve, double percent, double delta) {
    double moved = CLAMP(percent + delta, 0, 100);
    uint32_t from = curve_level(curve, percent), to = curve_level(curve, moved);
    uint32_t least = MAX(curve->least_step, 1);

    if (delta == 0 || DISTANCE(from, to) >= least)
        return moved;
    return curve_percent(curve, delta > 0 ? from + least : from - MIN(from, least));
}
