/* SPDX-License-Identifier: MIT */
#include <math.h>

#include "parts.h"

#define SPAN_RESOLUTION 1e-3 /* in levels; the state file has one decimal more */

typedef struct Move {
    Curve from;
    const Curve *to;
} Move;

static void move_percent(const Move *m, double *percent) {
    if (*percent >= 0)
        *percent = curve_percent(m->to, curve_light(&m->from, *percent));
}

static void move_brightness(const Move *m, Brightness *b) {
    move_percent(m, &b->percent);
    move_percent(m, &b->chosen[0]);
    move_percent(m, &b->chosen[1]);
}

static void move_preference(const Move *m, Preference *preference) {
    for (size_t i = 0; i < preference->curve.count; i++)
        move_percent(m, &preference->curve.points[i].percent);
    for (size_t i = 0; i < preference->alternative.count; i++)
        move_percent(m, &preference->alternative.points[i].percent);
}

static Curve shape(const Policy *p, const Response *response) {
    Curve curve = p->plain_curve;

    curve_shape(&curve, response, p->setup.least_reading);
    return curve;
}

/* The scale on which the saved percentages were chosen. A percentage gives the same light under any
 * two learnt responses, so the scale changes only when one is first learnt, or is dropped. */
static Curve recall_curve(const Policy *p, const Curve *before, const Response *response) {
    const State *saved = &p->saved;
    Curve curve =
        shape(p, saved->response.count > 0 && response->count > 0 ? response : &saved->response);
    double lowest = saved->max_brightness - saved->span;

    if (before)
        curve.floor = MIN(before->floor, curve.ceiling);
    else if (curve.depth == 0)
        curve.floor = (uint32_t)CLAMP(round(lowest), 0, curve.ceiling);
    curve.depth = curve.floor - lowest;
    return curve;
}

void scale_follow(Policy *p, const Curve *before, const Response *response) {
    State *saved = &p->saved;
    Move m = {recall_curve(p, before, response), &p->setup.curve};

    p->setup.curve = shape(p, response);

    double span = p->setup.max_brightness - curve_light(m.to, 0);
    bool has_moved = saved->max_brightness == p->setup.max_brightness &&
                     (fabs(span - saved->span) > SPAN_RESOLUTION ||
                      (saved->response.count > 0) != (response->count > 0));

    saved->max_brightness = p->setup.max_brightness;
    saved->span = span;
    saved->response = *response;
    if (!has_moved)
        return;

    move_brightness(&m, &p->level.own);
    move_brightness(&m, &p->level.before);
    move_percent(&m, &p->light.correction.percent);
    move_preference(&m, &p->light.correction.before);
    move_percent(&m, &p->to_save[0]);
    move_percent(&m, &p->to_save[1]);
    move_percent(&m, &p->handover.percent);
    move_percent(&m, &saved->percent);
    move_percent(&m, &saved->battery_percent);
    move_preference(&m, &saved->preference);
    p->actions.todo |= ACTION_SAVE | ACTION_HAND_OVER;
}
