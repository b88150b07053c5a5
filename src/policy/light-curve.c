/* SPDX-License-Identifier: MIT */
#include "paneld/policy/light-curve.h"

#include <math.h>

#include "paneld/util/text.h"
#include "paneld/util/value.h"

#define READABLE_PERCENT 10 /* only a correction takes the curve lower */

/* Phones give about 21 nits * lux^0.34. This is that as a percentage, on a panel of 300 nits whose
 * light is the square of the percentage, but dimmer under 10 lx. It goes on rising past 100, since
 * learnt curves borrow its slope. */
static double usual(double lux) {
    return 26.5 * pow(1 + lux, 0.17) - 12 / (1 + lux);
}

double light_curve_percent(const LightCurve *curve, double lux) {
    const LightPoint *below = NULL, *above = NULL;

    for (const LightPoint *p = curve->points; p < curve->points + curve->count; p++) {
        if (p->lux <= lux && (!below || p->lux > below->lux))
            below = p;
        if (p->lux > lux && (!above || p->lux < above->lux))
            above = p;
    }
    if (!below && !above)
        return fmin(usual(lux), 100);
    if (!below)
        return CLAMP(above->percent * usual(lux) / usual(above->lux),
                     fmin(above->percent, READABLE_PERCENT), above->percent);

    double rise = usual(lux) - usual(below->lux);
    if (!above)
        return fmin(below->percent + rise, 100);
    return fmin(below->percent + (above->percent - below->percent) * rise /
                                     (usual(above->lux) - usual(below->lux)),
                above->percent);
}

double light_points_distance(LightPoint a, LightPoint b) {
    return fabs(log1p(a.lux) - log1p(b.lux));
}

bool light_points_contradict(LightPoint a, LightPoint b) {
    return (a.lux - b.lux) * (a.percent - b.percent) < 0;
}

static void forget(LightCurve *curve, size_t i) {
    memmove(curve->points + i, curve->points + i + 1, (--curve->count - i) * sizeof(LightPoint));
}

void light_curve_learn(LightCurve *curve, LightPoint point) {
    for (size_t i = curve->count; i-- > 0;)
        if (light_points_distance(curve->points[i], point) < LIGHT_SAME_WITHIN ||
            light_points_contradict(curve->points[i], point))
            forget(curve, i);
    if (curve->count == LIGHT_POINTS_MAX)
        forget(curve, 0);
    curve->points[curve->count++] = point;
}

bool light_curve_parse(const char *text, LightCurve *ret) {
    LightCurve curve = {0};

    *ret = curve;
    while (*text) {
        Number lux, percent;

        if (curve.count == LIGHT_POINTS_MAX || !number_parse(text, &lux) || *lux.rest != ':' ||
            !number_parse(lux.rest + 1, &percent) || lux.value > LUX_MAX || percent.value > 100)
            return false;

        /* As it will be written again. */
        LightPoint point = {round(lux.value * 1e6) / 1e6, percent.value};
        for (size_t i = 0; i < curve.count; i++)
            if (light_points_distance(curve.points[i], point) < LIGHT_SAME_WITHIN / 2 ||
                light_points_contradict(curve.points[i], point))
                return false;
        curve.points[curve.count++] = point;
        text = percent.rest;
    }
    *ret = curve;
    return true;
}

char *light_curve_format(const LightCurve *curve) {
    char *text = xstrdup("");

    for (size_t i = 0; i < curve->count; i++)
        text_append(&text, "%s%.6f:%.10f", i > 0 ? " " : "", curve->points[i].lux,
                    curve->points[i].percent);
    return text;
}
