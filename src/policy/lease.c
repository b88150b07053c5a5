/* SPDX-License-Identifier: MIT */
#include "parts.h"

void lease_take(Policy *p, const Event *event) {
    BacklightState *b = &p->backlight;

    if (event->lease.rate != b->lease.terms.rate)
        rate_retry(p, CAUSE_TRIAL);
    if (!b->lease.held || event->lease.level != b->lease.terms.level ||
        event->lease.picture != b->lease.terms.picture) {
        announce(p, (Change){.cause = CAUSE_TRIAL, .level = event->lease.level});
        ramp_start(p, b->ramp.to, 100, 0);
        b->stale = true;
        /* The write waits for a later step, so that this one's handover is on disk before it. */
        ramp_hold(p);
    }
    b->lease = (Lease){event->lease, true, p->now + TIME_LEASE};
    /* Only a handover that has been written brings the light back after a crash. */
    p->actions.todo |= ACTION_HAND_OVER;
}

void lease_end(Policy *p) {
    BacklightState *b = &p->backlight;

    if (!b->lease.held)
        return;
    if (b->lease.terms.rate != LEASED_RATE_NONE)
        rate_retry(p, CAUSE_RESTORE);
    b->lease = (Lease){0};
    level_make_writable(p);
    announce(
        p, (Change){.cause = CAUSE_RESTORE, .level = level_shown(p), .picture = level_picture(p)});
    ramp_start(p, level_shown(p), level_picture(p), 0);
    b->stale = true; /* the driver may have dropped the leased level, if the screen was off */
    b->state = WRITE_RUNNING;
}

void lease_expire(Policy *p) {
    const BacklightState *b = &p->backlight;

    if (b->lease.held && (b->failing || p->screen.asleep || is_due(p, b->lease.until)))
        lease_end(p);
}

void lease_advance(Policy *p) {
    const BacklightState *b = &p->backlight;
    bool is_there = !b->stale && ramp_is_near(p, b->level, b->lease.terms.level);

    if (is_there || awaits_uevent(p) || !is_due(p, b->dwell_until))
        return;
    p->actions.todo |= ACTION_WRITE;
    p->actions.level = b->lease.terms.level;
}
