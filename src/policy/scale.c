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

static void move_taste(const Move *m, Taste *taste) {
    for (size_t i = 0; i < taste->curve.count; i++)
        move_percent(m, &taste->curve.points[i].percent);
    for (size_t i = 0; i < taste->alternative.count; i++)
        move_percent(m, &taste->alternative.points[i].percent);
}

void scale_follow(Policy *p) {
    State *saved = &p->saved;
    Move m = {p->setup.curve, &p->setup.curve};
    double span = p->setup.max_brightness - curve_light(m.to, 0);
    bool has_moved = saved->max_brightness == p->setup.max_brightness &&
                     fabs(span - saved->span) > SPAN_RESOLUTION;

    m.from.depth += saved->span - span;
    saved->max_brightness = p->setup.max_brightness;
    saved->span = span;
    if (!has_moved)
        return;

    move_brightness(&m, &p->level.own);
    move_brightness(&m, &p->level.before);
    move_percent(&m, &p->light.correction.percent);
    move_taste(&m, &p->light.correction.before);
    move_percent(&m, &p->to_save[0]);
    move_percent(&m, &p->to_save[1]);
    move_percent(&m, &p->handover.percent);
    move_percent(&m, &saved->percent);
    move_percent(&m, &saved->battery_percent);
    move_taste(&m, &saved->taste);
    p->actions.todo |= ACTION_SAVE | ACTION_HAND_OVER;
}
