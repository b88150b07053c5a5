/* SPDX-License-Identifier: MIT */
#include "parts.h"

Response feedback_recall(const Policy *p) {
    const Response *saved = &p->saved.response;

    return p->setup.reads_back && saved->max_brightness == p->setup.max_brightness
               ? *saved
               : (Response){.max_brightness = p->setup.max_brightness};
}

static bool is_trusted(const Policy *p) {
    return p->setup.reads_back && p->backlight.feedback.contradictions < CONTRADICTIONS_MAX;
}

void feedback_note_write(Policy *p, uint32_t level) {
    Feedback *f = &p->backlight.feedback;

    if (f->seen.max_brightness == 0)
        f->seen = feedback_recall(p);
    f->is_due = is_trusted(p) && !response_is_echo(&f->seen);
    f->level = level;
    f->reading = (Reading){0};
}

/* The reading is taken a dwell after the write, so that it holds up no request. */
bool feedback_advance(Policy *p) {
    const BacklightState *b = &p->backlight;

    if (!b->feedback.is_due || p->stopping || !is_due(p, b->dwell_until))
        return false;
    p->actions.todo |= ACTION_READ_BACK;
    return true;
}

bool feedback_is_useful(const Policy *p) {
    const Curve *curve = &p->setup.curve;

    /* A response that is in use stays in use if the floor is lowered under its first point. */
    return is_trusted(p) &&
           response_is_useful(&p->backlight.feedback.seen,
                              curve->response.count > 0
                                  ? MAX(curve->floor, curve->response.points[0].level)
                                  : curve->floor);
}

void feedback_apply(Policy *p) {
    const Response *seen = &p->backlight.feedback.seen;
    Response next = feedback_is_useful(p) ? *seen : (Response){0};
    Curve before = p->setup.curve;

    if (seen->max_brightness == 0 ||
        (next.count == before.response.count &&
         memcmp(next.points, before.response.points, next.count * sizeof(next.points[0])) == 0))
        return;
    scale_follow(p, &before, &next);
    p->save_at = p->now + TIME_TO_SAVE;
}

void feedback_note_step(Policy *p, uint32_t from_level, double delta, Cause cause) {
    Feedback *f = &p->backlight.feedback;
    bool is_known = f->reading.is_known && f->level == from_level;

    f->attempt = (Attempt){is_known ? delta : 0, p->level.own.percent, f->reading.value, 0, cause};
}
