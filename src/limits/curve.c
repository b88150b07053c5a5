/* SPDX-License-Identifier: MIT */
#include "paneld/limits/curve.h"

#include <math.h>

#define BILLION UINT64_C(1000000000)
#define COARSE_BELOW 100
#define LIT_ZERO_PERCENT 1 /* where level 0 is lit, and nobody says how brightly */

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

void curve_deepen(Curve *curve, double darkest_percent, double driver_min_percent,
                  uint32_t max_brightness) {
    double least =
        driver_min_percent == 0 && curve->floor == 0 ? LIT_ZERO_PERCENT : driver_min_percent;

    if (darkest_percent >= 100)
        return;
    curve->glow = max_brightness * least / (100 - least);
    curve->depth = (curve->floor + curve->glow) * (100 - darkest_percent) / 100;
}

void curve_shape(Curve *curve, const Response *response, double least_reading) {
    const ResponsePoint *point = response->points, *end = point + response->count;

    if (response->count == 0)
        return;
    curve->response = *response;
    curve->linear = false;
    curve->least_step = 0;
    while (point < end && point->reading < least_reading)
        point++;
    if (least_reading <= 0 || point == end || point->level <= curve->floor)
        return;

    uint32_t floor = MIN(point->level, curve->ceiling);
    if (curve->depth > 0)
        curve->depth *= (floor + curve->glow) / (curve->floor + curve->glow);
    curve->floor = floor;
}

static bool is_shaped(const Curve *curve, double light) {
    return curve->response.count > 0 && light > curve->floor && light < curve->ceiling;
}

static double readings_per_level(const Curve *curve) {
    return (response_reading(&curve->response, curve->ceiling) -
            response_reading(&curve->response, curve->floor)) /
           (curve->ceiling - curve->floor);
}

double curve_to_even(const Curve *curve, double light) {
    const Response *r = &curve->response;

    if (!is_shaped(curve, light))
        return light;
    return curve->floor + (response_reading(r, light) - response_reading(r, curve->floor)) /
                              readings_per_level(curve);
}

double curve_from_even(const Curve *curve, double even) {
    const Response *r = &curve->response;

    if (!is_shaped(curve, even))
        return even;
    return response_level(r, response_reading(r, curve->floor) +
                                 (even - curve->floor) * readings_per_level(curve));
}

double curve_scale(const Curve *curve, double light, double factor) {
    double even = curve_to_even(curve, light);

    return factor == 1 ? light : curve_from_even(curve, even + (even + curve->glow) * (factor - 1));
}

bool curve_contains(const Curve *curve, uint32_t level) {
    return level >= curve->floor && level <= curve->ceiling;
}

double curve_light(const Curve *curve, double percent) {
    double x = CLAMP(percent, 0, 100) / 100, lowest = curve->floor - curve->depth;

    return x == 1 ? curve->ceiling
                  : curve_from_even(curve, lowest + (curve->ceiling - lowest) *
                                                        (curve->linear ? x : x * x));
}

uint32_t curve_level(const Curve *curve, double percent) {
    return curve_level_for(curve, curve_light(curve, percent));
}

double curve_percent(const Curve *curve, double light) {
    double lowest = curve->floor - curve->depth;

    if (light >= curve->ceiling)
        return 100;
    if (light <= lowest)
        return 0;

    double y = (curve_to_even(curve, light) - lowest) / (curve->ceiling - lowest);
    return 100 * (curve->linear ? y : sqrt(y));
}

uint32_t curve_level_for(const Curve *curve, double light) {
    return (uint32_t)llround(CLAMP(light, curve->floor, curve->ceiling));
}

/* In hundredths, so that the same light always gives the same picture. */
double curve_picture_for(const Curve *curve, double light) {
    if (light >= curve->floor || curve->depth == 0)
        return 100;
    return round(1e4 * (fmax(light, curve->floor - curve->depth) + curve->glow) /
                 (curve->floor + curve->glow)) /
           100;
}

double curve_light_of(const Curve *curve, uint32_t level, double picture) {
    return level - (level + curve->glow) * (100 - picture) / 100;
}

double curve_adjust(const Curve *curve, double percent, double delta) {
    double moved = CLAMP(percent + delta, 0, 100);
    uint32_t from = curve_level(curve, percent), to = curve_level(curve, moved);
    uint32_t least = MAX(curve->least_step, 1);

    /* The picture has no coarse levels. */
    if (delta == 0 || DISTANCE(from, to) >= least ||
        curve_light(curve, fmin(percent, moved)) < curve->floor)
        return moved;
    return curve_percent(curve, delta > 0 ? (double)from + least : (double)from - least);
}
