/* SPDX-License-Identifier: MIT */
#include "paneld/policy/preference.h"

#include <math.h>

#define OTHER_LIGHT_FROM 1.6 /* in log(1 + lux): five times the light, or a fifth */
#define SURPRISE_PERCENT 5
#define BEARABLE_PERCENT 15 /* a level this near would hardly have been corrected */
#define CLEARLY_NEARER_PERCENT 1
#define VOTES_TO_UNDO 2

static double error_at(const LightCurve *curve, LightPoint point) {
    return fabs(light_curve_percent(curve, point.lux) - point.percent);
}

/* The points for clearly other light that learning this one would cost. */
static uint32_t count_obstacles(const LightCurve *curve, LightPoint point) {
    uint32_t count = 0;

    for (size_t i = 0; i < curve->count; i++)
        count += light_points_contradict(curve->points[i], point) &&
                 light_points_distance(curve->points[i], point) >= OTHER_LIGHT_FROM;
    return count;
}

bool preference_correct(Preference *t, LightPoint point) {
    double error = error_at(&t->alternative, point);
    bool is_vote = t->votes_needed > 0 && error <= BEARABLE_PERCENT &&
                   error < error_at(&t->curve, point) - CLEARLY_NEARER_PERCENT;

    if (is_vote && --t->votes_needed == 0)
        *t = (Preference){t->alternative, t->curve, VOTES_TO_UNDO};

    uint32_t obstacles = count_obstacles(&t->curve, point);
    if (!is_vote && (obstacles > 0 || error_at(&t->curve, point) > SURPRISE_PERCENT)) {
        t->alternative = t->curve;
        t->votes_needed = obstacles > 0 ? obstacles : VOTES_TO_UNDO;
        if (obstacles > 0)
            light_curve_learn(&t->alternative, point);
    } else if (t->votes_needed > 0) {
        light_curve_learn(&t->alternative, point);
    }
    if (obstacles == 0)
        light_curve_learn(&t->curve, point);
    return obstacles == 0;
}

/* A point that the alternative disputes has thereby proved right. */
void preference_accept(Preference *t, double lux) {
    for (const LightPoint *p = t->curve.points; p < t->curve.points + t->curve.count; p++)
        if (light_points_distance(*p, (LightPoint){.lux = lux}) < LIGHT_SAME_WITHIN &&
            error_at(&t->alternative, *p) > SURPRISE_PERCENT)
            t->votes_needed = 0;
}
