/* SPDX-License-Identifier: MIT */
#include "paneld/policy/light-curve.h"

#include <math.h>

#include "paneld/util/text.h"
#include "paneld/util/value.h"

#define SAME_LIGHT_WITHIN 0.5 /* in log(1 + lux) */
#define READABLE_PERCENT 10   /* only a correction takes the curve lower */

/*
 * A phone's 21 nits * lux^0.34, on a panel of 300 nits whose light is the square of the percentage;
 * and dimmer than that under 10 lx. It goes on rising past 100, so that it has a slope to lend.
 */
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

static bool can_stand_together(LightPoint a, LightPoint b, double distance) {
    return fabs(log1p(a.lux) - log1p(b.lux)) >= distance &&
           (a.lux - b.lux) * (a.percent - b.percent) >= 0;
}

void light_curve_learn(LightCurve *curve, LightPoint point) {
    size_t kept = 0;

    for (size_t i = 0; i < curve->count; i++)
        if (can_stand_together(curve->points[i], point, SAME_LIGHT_WITHIN))
            curve->points[kept++] = curve->points[i];
    if (kept == LIGHT_POINTS_MAX)
        memmove(curve->points, curve->points + 1, --kept * sizeof(LightPoint));
    curve->points[kept] = point;
    curve->count = kept + 1;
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
            if (!can_stand_together(curve.points[i], point, SAME_LIGHT_WITHIN / 2))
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
