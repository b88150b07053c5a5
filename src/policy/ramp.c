/* SPDX-License-Identifier: MIT */
#include "parts.h"

/* A desktop that rounds paneld's own target off this often is left to have its way. */
#define ROUNDINGS_MAX 3

static usec_t interval(const Policy *p) {
    return MAX(p->setup.dwell, TIME_BETWEEN_WRITES);
}

bool ramp_is_near(const Policy *p, uint32_t a, uint32_t b) {
    uint32_t max = p->setup.max_brightness;

    /* With few levels, a difference of one is a key's step. With very many, Plasma still has only
     * 10,000 positions. */
    return DISTANCE(a, b) <= (max <= 40 ? 0 : max <= 1000 ? 1 : MAX(3, max / 5000));
}

/* The backlight and the picture move along one scale, so a ramp crosses the floor smoothly. */
static double light_at(const Policy *p, usec_t time) {
    const Curve *curve = &p->setup.curve;
    const Ramp *ramp = &p->backlight.ramp;
    double progress =
        (double)(time - ramp->start + interval(p)) / (double)(ramp->duration + interval(p));
    double from = curve_percent(curve, curve_light_of(curve, ramp->from, ramp->from_picture));
    double to = curve_percent(curve, curve_light_of(curve, ramp->to, ramp->to_picture));

    return curve_light(curve, from + (to - from) * progress);
}

/* Monotonic. It has left its first level at the start, and is on the target only at the end; but it
 * rests at the floor while the picture moves. */
static uint32_t level_at(const Policy *p, usec_t time) {
    const Curve *curve = &p->setup.curve;
    const Ramp *ramp = &p->backlight.ramp;
    uint32_t low = MIN(ramp->from, ramp->to) + (ramp->from_picture == ramp->to_picture);
    uint32_t high = MAX(ramp->from, ramp->to);

    if (time >= ramp->start + ramp->duration || high <= low)
        return ramp->to;

    /* A ramp may start outside the range; its first step then enters it. */
    uint32_t level = curve_level_for(curve, light_at(p, time));
    return curve_level_for(curve, CLAMP(level, low, high - 1));
}

double ramp_picture(const Policy *p) {
    const Ramp *ramp = &p->backlight.ramp;

    if (p->now >= ramp->start + ramp->duration)
        return ramp->to_picture;

    double picture = curve_picture_for(&p->setup.curve, light_at(p, p->now));
    return CLAMP(picture, MIN(ramp->from_picture, ramp->to_picture),
                 MAX(ramp->from_picture, ramp->to_picture));
}

/* The first moment from then on at which the ramp has a new level, or else its end. */
static usec_t next_step_at(const Policy *p, usec_t time) {
    const BacklightState *b = &p->backlight;

    if (level_at(p, time) != b->sent)
        return time;
    for (usec_t end = b->ramp.start + b->ramp.duration; time < end;) {
        usec_t middle = time + (end - time) / 2;

        if (level_at(p, middle) != b->sent)
            end = middle;
        else
            time = middle + 1;
    }
    return time;
}

void ramp_reset(Policy *p, uint32_t level) {
    p->backlight = (BacklightState){.level = level, .applied = level, .ramp.to_picture = 100};
    ramp_start(p, level, 100, 0);
}

static void try_afresh(Policy *p) {
    BacklightState *b = &p->backlight;

    b->failing_since = p->now;
    b->retry_at = 0;
}

static bool is_echoed(const Policy *p) {
    return p->desktop.facts.echoes && !desktop_asks(p);
}

/* For a desktop that echoes, a ramp is one write, so that there is only one echo to know. */
void ramp_start(Policy *p, uint32_t target, double picture, usec_t duration) {
    BacklightState *b = &p->backlight;

    b->sent = b->applied;
    b->ramp =
        (Ramp){b->sent, target, ramp_picture(p), picture, p->now, is_echoed(p) ? 0 : duration};
    b->state = WRITE_IDLE;
    b->roundings = 0;
    try_afresh(p);
}

void ramp_rewrite(Policy *p) {
    p->backlight.stale |= !desktop_writes_ambient(p);
    p->backlight.reread_at = p->now + TIME_TO_SETTLE;
    try_afresh(p);
    screen_may_have_changed(p);
}

void ramp_hold(Policy *p) {
    p->backlight.dwell_until = MAX(p->backlight.dwell_until, p->now + interval(p));
}

void ramp_displace(Policy *p, uint32_t level) {
    BacklightState *b = &p->backlight;

    b->level = level;
    /* While paneld's writes fail, another program's has most likely failed too. */
    if (!b->failing || !curve_contains(&p->setup.curve, level))
        b->applied = level;
    ramp_hold(p);
}

static void note_sent(Policy *p, uint32_t level) {
    BacklightState *b = &p->backlight;

    if (level != b->sent)
        try_afresh(p);
    b->sent = level;
    b->unchecked = true;
    p->screen.asking = false; /* an answer that is on its way is older than this */
    ramp_hold(p);
}

static void note_written(Policy *p, uint32_t level) {
    BacklightState *b = &p->backlight;

    b->level = level;
    b->wrote_at = p->now;
}

void ramp_wrote(Policy *p, const Event *event) {
    uint32_t level = (uint32_t)event->level;
    BacklightState *b = &p->backlight;

    note_written(p, level);
    b->applied = level;
    b->stale = b->failing = false;
    b->owns_uevent = true;
    feedback_note_write(p, level);
    note_sent(p, b->sent == b->ramp.to ? b->sent : level);
}

void ramp_failed(Policy *p, const Event *event) {
    BacklightState *b = &p->backlight;

    if (event->level != LEVEL_UNKNOWN)
        note_written(p, (uint32_t)event->level);
    if (!b->failing)
        b->failing_since = p->now;
    b->stale = b->failing = true;
    /* Whoever has taken the backlight over will not give it back in a moment. */
    b->retry_at = p->now < b->failing_since + (event->busy ? TIME_POLL_FIRST : TIME_TO_GIVE_UP)
                      ? next_poll(p, b->failing_since)
                      : USEC_NEVER;
    b->state = WRITE_WAITING;
    ramp_hold(p);
}

/* A desktop that rounds down is given one level more, which it then turns into the target or leaves
 * alone. */
static uint32_t final_level(const Policy *p) {
    const BacklightState *b = &p->backlight;

    return b->ramp.to + (is_echoed(p) && b->roundings > 1 && b->ramp.to < p->setup.curve.ceiling);
}

bool ramp_is_owed(const Policy *p) {
    const Curve *curve = &p->setup.curve;
    const BacklightState *b = &p->backlight;
    unsigned roundings_max = b->foreign.state == FOREIGN_NONE ? ROUNDINGS_MAX : 1;
    bool near_enough = b->roundings >= roundings_max && ramp_is_near(p, b->level, b->ramp.to) &&
                       curve_contains(curve, b->level);

    return curve_contains(curve, b->ramp.to) &&
           (b->stale || b->sent != b->ramp.to ||
            (b->level != b->ramp.to && b->level != final_level(p) && !near_enough));
}

static void write_step(Policy *p) {
    const BacklightState *b = &p->backlight;
    usec_t earliest = MAX(p->now, b->dwell_until);

    if (!is_due(p, b->stale || b->level != b->sent ? earliest : next_step_at(p, earliest)))
        return;
    p->actions.todo |= ACTION_WRITE;
    p->actions.level = b->sent == b->ramp.to ? final_level(p) : level_at(p, p->now);
}

/* Some drivers drop what is written while the screen is off. */
static void check_last_write(Policy *p) {
    BacklightState *b = &p->backlight;

    if (!screen_is_known(p)) {
        screen_ask(p);
        return;
    }
    b->unchecked = false;
    b->stale |= !screen_is_lit(p);
}

void ramp_advance(Policy *p) {
    BacklightState *b = &p->backlight;

    is_due(p, b->reread_at); /* each event brings a reading */
    if (awaits_uevent(p))
        return;
    if (!ramp_is_owed(p))
        b->state = WRITE_IDLE;
    if (b->unchecked && b->state != WRITE_RUNNING)
        check_last_write(p);
    if (!ramp_is_owed(p)) {
        b->stale = b->failing = false;
        return;
    }

    if (b->state != WRITE_RUNNING) {
        b->state = WRITE_WAITING;
        if (!is_due(p, MAX(b->retry_at, b->foreign.quiet_at)) || !screen_await_lit(p))
            return;
        b->state = WRITE_RUNNING;
        if (b->sent == b->ramp.from && b->sent != b->ramp.to) {
            b->ramp.from_picture = ramp_picture(p);
            b->ramp.start = p->now;
        }
    }
    write_step(p);
}
