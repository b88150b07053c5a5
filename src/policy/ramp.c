/* SPDX-License-Identifier: MIT */
#include "parts.h"

/* A desktop that rounds the target down this often does so each time. */
#define TRUNCATIONS_MAX 3
#define ROUNDINGS_MAX 8 /* and after this many it is left to have its way */

static usec_t interval(const Policy *p) {
    return MAX(p->setup.dwell, TIME_BETWEEN_WRITES);
}

bool ramp_is_near(const Policy *p, uint32_t a, uint32_t b) {
    uint32_t range = p->setup.curve.ceiling - p->setup.curve.floor;

    /* With few levels, the next one is a key's step. Plasma's scale has 10,000. */
    return DISTANCE(a, b) <= (range < 40 ? 0 : range < 1000 ? 1 : MAX(3, range / 5000));
}

/* Monotonic. It has left its first level at the start, and is on the target only at the end. */
static uint32_t level_at(const Policy *p, usec_t time) {
    const Curve *curve = &p->setup.curve;
    const Ramp *ramp = &p->backlight.ramp;
    uint32_t low = MIN(ramp->from, ramp->to), high = MAX(ramp->from, ramp->to);

    if (time >= ramp->start + ramp->duration || high - low < 2)
        return ramp->to;

    double progress =
        (double)(time - ramp->start + interval(p)) / (double)(ramp->duration + interval(p));
    double from = curve_percent(curve, ramp->from), to = curve_percent(curve, ramp->to);
    uint32_t level = curve_level(curve, from + (to - from) * progress);

    /* A ramp may start outside the range; its first step then enters it. */
    level = CLAMP(level, low + 1, high - 1);
    return CLAMP(level, curve->floor, curve->ceiling);
}

/* The first moment from then on at which the ramp has a new level, or else its end. */
static usec_t next_step_at(const Policy *p, usec_t time) {
    const Backlight *b = &p->backlight;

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
    p->backlight = (Backlight){.level = level, .applied = level};
    ramp_start(p, level, 0, false);
}

static void try_afresh(Policy *p) {
    Backlight *b = &p->backlight;

    b->failing_since = p->now;
    b->retry_at = 0;
    b->echoes.heard = b->echoes.truncations = 0;
}

void ramp_start(Policy *p, uint32_t target, usec_t duration, bool handed) {
    Backlight *b = &p->backlight;

    /* A desktop that is on its way has been promised the ramp's last step. */
    if (!handed || p->now >= p->desktop.busy_until)
        b->sent = b->applied;
    b->ramp = (Ramp){b->sent, target, p->now, duration, handed && target != b->sent};
    b->state = WRITE_IDLE;
    try_afresh(p);
}

void ramp_rewrite(Policy *p) {
    p->backlight.stale |= !p->desktop.facts.adjusts;
    p->backlight.reread_at = p->now + TIME_TO_SETTLE;
    try_afresh(p);
    screen_may_have_changed(p);
}

void ramp_hold(Policy *p) {
    p->backlight.dwell_until = MAX(p->backlight.dwell_until, p->now + interval(p));
}

void ramp_displace(Policy *p, uint32_t level) {
    Backlight *b = &p->backlight;

    b->level = level;
    /* While paneld's writes fail, another program's has most likely failed too. */
    if (!b->failing || !curve_contains(&p->setup.curve, level))
        b->applied = level;
    ramp_hold(p);
}

static void note_sent(Policy *p, uint32_t level) {
    Backlight *b = &p->backlight;

    if (level != b->sent)
        try_afresh(p);
    b->sent = level;
    b->ramp.handed &= level != b->ramp.to;
    b->unchecked = true;
    p->screen.asking = false; /* an answer that is on its way is older than this */
    ramp_hold(p);
}

bool ramp_may_be_echoed(const Policy *p) {
    const Desktop *d = &p->desktop;

    return d->is_behind || d->is_asked ||
           p->now < MAX(p->backlight.wrote_at, d->caught_up_at) + TIME_DESKTOP_LAGS;
}

void ramp_expire_echoes(Policy *p) {
    if (!ramp_may_be_echoed(p))
        p->backlight.echoes.count = 0;
}

/* Even a write that fails stays in sysfs, where a desktop sees it and may echo it. */
static void note_written(Policy *p, uint32_t level) {
    Backlight *b = &p->backlight;
    Echoes *echoes = &b->echoes;

    p->desktop.is_behind |= p->desktop.facts.echoes;
    echoes->levels[echoes->count++ % ARRAY_SIZE(echoes->levels)] = level;
    b->level = level;
    b->wrote_at = p->now;
}

void ramp_wrote(Policy *p, const Event *event) {
    uint32_t level = (uint32_t)event->level;
    Backlight *b = &p->backlight;

    note_written(p, level);
    b->applied = level;
    b->stale = b->failing = false;
    b->lent = b->lease.held;
    note_sent(p, b->sent == b->ramp.to ? b->sent : level);
}

void ramp_failed(Policy *p, const Event *event) {
    Backlight *b = &p->backlight;

    if (event->level != LEVEL_UNKNOWN)
        note_written(p, (uint32_t)event->level);
    if (!b->failing)
        b->failing_since = p->now;
    b->stale = b->failing = true;
    b->retry_at =
        p->now < b->failing_since + TIME_TO_GIVE_UP ? next_poll(p, b->failing_since) : USEC_NEVER;
    b->state = WRITE_WAITING;
    ramp_hold(p);
}

/* One level more comes back from such a desktop as the target, or stays. */
static uint32_t final_level(const Policy *p) {
    const Backlight *b = &p->backlight;

    return b->ramp.to +
           (b->echoes.truncations >= TRUNCATIONS_MAX && b->ramp.to < p->setup.curve.ceiling);
}

static bool is_rounded(const Policy *p, uint32_t level) {
    uint32_t seen = p->backlight.level;

    return ramp_is_near(p, seen, level) && curve_contains(&p->setup.curve, seen);
}

static bool is_owed(const Policy *p) {
    const Curve *curve = &p->setup.curve;
    const Backlight *b = &p->backlight;
    bool near_enough = b->echoes.heard >= ROUNDINGS_MAX && is_rounded(p, b->ramp.to);

    return curve_contains(curve, b->ramp.to) &&
           (b->stale || b->sent != b->ramp.to ||
            (b->level != b->ramp.to && b->level != final_level(p) && !near_enough));
}

/* Told of a level after the fact, such a desktop would flash back to its own first. */
static void hand_step(Policy *p, usec_t earliest) {
    Desktop *d = &p->desktop;

    if (!is_due(p, next_step_at(p, earliest)))
        return;
    p->actions.todo |= ACTION_HAND_LEVEL;
    p->actions.level = d->handed_level = level_at(p, p->now);
    d->distance = UINT32_MAX;
    d->is_behind = true;
    d->writes_until = p->now + TIME_TO_GIVE_UP;
    d->busy_until = p->now + TIME_DESKTOP_LAGS;
    note_sent(p, d->handed_level);
    is_due(p, p->backlight.dwell_until);
}

/* A desktop may animate only while it has a reason to draw, and a request is one. */
static void remind_desktop(Policy *p) {
    Desktop *d = &p->desktop;

    d->is_short &= p->now < d->busy_until && d->handed_level == p->backlight.ramp.to;
    if (!d->is_short || !is_due(p, p->backlight.dwell_until))
        return;
    d->is_short = false;
    p->actions.todo |= ACTION_HAND_LEVEL;
    p->actions.level = d->handed_level;
    ramp_hold(p);
}

/* Before the last step, mending a rounded level would only draw another echo. */
static void write_step(Policy *p, usec_t earliest) {
    const Backlight *b = &p->backlight;
    bool is_on_course = b->level == b->sent || (b->sent != b->ramp.to && is_rounded(p, b->sent));

    if (!is_due(p, b->stale || !is_on_course ? earliest : next_step_at(p, earliest)))
        return;
    p->actions.todo |= ACTION_WRITE;
    p->actions.level = b->sent == b->ramp.to ? final_level(p) : level_at(p, p->now);
}

/* Some drivers drop what is written while the screen is off. */
static void check_last_write(Policy *p) {
    Backlight *b = &p->backlight;

    if (!screen_is_known(p)) {
        screen_ask(p);
        return;
    }
    b->unchecked = false;
    b->stale |= !screen_is_lit(p);
}

void ramp_advance(Policy *p) {
    Backlight *b = &p->backlight;

    is_due(p, b->reread_at); /* each event brings a reading */
    if (awaits_uevent(p))
        return;
    remind_desktop(p);
    if (!is_owed(p))
        b->state = WRITE_IDLE;
    if (b->unchecked && b->state != WRITE_RUNNING)
        check_last_write(p);
    if (!is_owed(p)) {
        b->stale = b->failing = b->lent = false;
        return;
    }

    if (b->state != WRITE_RUNNING) {
        b->state = WRITE_WAITING;
        if (!is_due(p, MAX(b->retry_at, p->level.outside.quiet_at)) || !screen_await_lit(p))
            return;
        b->state = WRITE_RUNNING;
        if (b->sent == b->ramp.from && b->sent != b->ramp.to)
            b->ramp.start = p->now;
    }

    usec_t earliest = MAX(p->now, b->dwell_until);
    if (b->ramp.handed && p->desktop.facts.carries)
        hand_step(p, earliest);
    else
        write_step(p, MAX(earliest, p->desktop.busy_until));
}
