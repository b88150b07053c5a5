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

/* How many points, learnt in clearly different light, would have to go if this one were learnt. */
static uint32_t count_obstacles(const LightCurve *curve, LightPoint point) {
    uint32_t count = 0;

    for (size_t i = 0; i < curve->count; i++)
        count += light_points_contradict(curve->points[i], point) &&
                 light_points_distance(curve->points[i], point) >= OTHER_LIGHT_FROM;
    return count;
}

bool preference_correct(Preference *preference, LightPoint point) {
    double error = error_at(&preference->alternative, point);
    bool is_vote = preference->votes_needed > 0 && error <= BEARABLE_PERCENT &&
                   error < error_at(&preference->curve, point) - CLEARLY_NEARER_PERCENT;

    if (is_vote && --preference->votes_needed == 0)
        *preference = (Preference){preference->alternative, preference->curve, VOTES_TO_UNDO};

    uint32_t obstacles = count_obstacles(&preference->curve, point);
    if (!is_vote && (obstacles > 0 || error_at(&preference->curve, point) > SURPRISE_PERCENT)) {
        preference->alternative = preference->curve;
        preference->votes_needed = obstacles > 0 ? obstacles : VOTES_TO_UNDO;
        if (obstacles > 0)
            light_curve_learn(&preference->alternative, point);
    } else if (preference->votes_needed > 0) {
        light_curve_learn(&preference->alternative, point);
    }
    if (obstacles == 0)
        light_curve_learn(&preference->curve, point);
    return obstacles == 0;
}

/* If the alternative curve disagrees about this light, the present curve has proved right. */
void preference_accept(Preference *preference, double lux) {
    for (const LightPoint *p = preference->curve.points;
         p < preference->curve.points + preference->curve.count; p++)
        if (light_points_distance(*p, (LightPoint){.lux = lux}) < LIGHT_SAME_WITHIN &&
            error_at(&preference->alternative, *p) > SURPRISE_PERCENT)
            preference->votes_needed = 0;
}
