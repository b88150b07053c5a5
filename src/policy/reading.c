/* SPDX-License-Identifier: MIT */
#include "parts.h"

#define REPEATS_MAX 5

/* A driver may give the same duty for levels that have not been read back yet. A step that changed
 * nothing is made again. */
static void finish_step(Policy *p) {
    const BacklightState *b = &p->backlight;
    Attempt *a = &p->backlight.feedback.attempt;
    uint32_t reading = b->feedback.reading.value;
    double before = p->level.own.percent;

    if (b->sent != b->ramp.to || a->delta == 0)
        return;

    bool has_moved = a->delta > 0 ? reading > a->from_reading : reading < a->from_reading;
    bool is_at_end = before == (a->delta > 0 ? 100 : 0);
    if (has_moved || is_at_end || before != a->percent || a->repeats++ == REPEATS_MAX ||
        p->setup.curve.response.count == 0 || p->session.dimmed || b->lease.held ||
        b->ramp.from_picture != b->ramp.to_picture || !level_adjust(p, a->delta, 0, a->cause)) {
        a->delta = 0;
        return;
    }
    a->percent = p->level.own.percent;
    light_correct(p, before);
}

/* If the floor proves to give less than the panel's rated duty, it is raised at once. */
static void keep_rated_floor(Policy *p) {
    const BacklightState *b = &p->backlight;
    Curve shaped = p->plain_curve;

    curve_shape(&shaped, &b->feedback.seen, p->setup.least_reading);
    if (b->sent != b->ramp.to || b->level >= shaped.floor || b->lease.held ||
        !feedback_is_useful(p))
        return;
    feedback_apply(p);
    level_show(p, CAUSE_FLOOR, 0);
}

void reading_hear(Policy *p, const Event *event) {
    const BacklightState *b = &p->backlight;
    Feedback *f = &p->backlight.feedback;
    ResponsePoint point = {f->level, event->reading.value};
    bool is_plausible = response_is_plausible(&f->seen, point);

    f->is_due = false;
    /* A panel that is off reads as 0. */
    if (!event->reading.is_known || b->level != f->level || b->stale ||
        (point.reading == 0 && point.level > p->setup.max_brightness / 8))
        return;
    f->reading = event->reading;
    if (!is_plausible || !response_add(&f->seen, point, p->setup.curve.floor)) {
        f->contradictions = is_plausible ? f->contradictions + 1 : CONTRADICTIONS_MAX;
        f->seen = (Response){.max_brightness = p->setup.max_brightness};
        f->attempt.delta = 0;
    }
    finish_step(p);
    keep_rated_floor(p);
}
