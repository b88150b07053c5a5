/* SPDX-License-Identifier: MIT */
#include "paneld/core/dimmer.h"

#include "paneld/core/backoff.h"

#define FAILURES_MAX 16 /* about 26 s of retries */

static usec_t interval(const Dimmer *d) {
    return MAX(d->dwell, DIMMER_INTERVAL_MIN);
}

void dimmer_init(Dimmer *d, uint32_t level) {
    *d = (Dimmer){.applied = level, .seen = level, .ramp = {.from = level, .to = level}};
}

void dimmer_configure(Dimmer *d, usec_t now, Curve curve, usec_t dwell) {
    /* This covers the first call too: someone may have written just before. */
    if (dwell > d->dwell)
        d->dwell_until = MAX(d->dwell_until, now + MAX(dwell, DIMMER_INTERVAL_MIN));
    d->curve = curve;
    d->dwell = dwell;
}

void dimmer_aim(Dimmer *d, usec_t now, uint32_t target, usec_t duration) {
    d->ramp = (Ramp){
        .from = d->applied, .to = target, .start = now, .duration = duration, .lead = interval(d)};
    d->retry_at = 0;
    d->failures = MIN(d->failures, 1);
}

void dimmer_displace(Dimmer *d, usec_t now, uint32_t level) {
    d->seen = level;
    d->dwell_until = MAX(d->dwell_until, now + interval(d));

    /* While our writes fail, theirs has most likely failed too. */
    if (d->failures > 0 && curve_contains(&d->curve, level))
        return;
    d->applied = level;
    d->stale = false;
    d->failures = 0;
}

void dimmer_hold(Dimmer *d, usec_t now) {
    usec_t resume = now + d->dwell;

    if (resume <= d->dwell_until)
        return;
    if (d->applied != d->ramp.to)
        d->ramp.start += resume - MAX(now, d->dwell_until);
    d->dwell_until = resume;
}

usec_t dimmer_deadline(const Dimmer *d, usec_t now) {
    if ((d->applied == d->ramp.to && !d->stale) || !curve_contains(&d->curve, d->ramp.to) ||
        d->failures >= FAILURES_MAX)
        return USEC_NEVER;

    usec_t earliest = MAX(now, MAX(d->dwell_until, d->retry_at));
    if (d->stale || dimmer_next_level(d, earliest) != d->applied)
        return earliest;
    return ramp_leaves(&d->ramp, &d->curve, d->applied, earliest);
}

uint32_t dimmer_next_level(const Dimmer *d, usec_t now) {
    uint32_t level = ramp_level(&d->ramp, &d->curve, now);

    /* A pause moves the ramp's start, and must not move the light backwards. */
    level = CLAMP(level, MIN(d->applied, d->ramp.to), MAX(d->applied, d->ramp.to));
    return CLAMP(level, d->curve.floor, d->curve.ceiling);
}

void dimmer_wrote(Dimmer *d, usec_t now, uint32_t level) {
    d->seen = d->applied = level;
    d->dwell_until = now + interval(d);
    d->stale = false;
    d->failures = 0;
}

void dimmer_failed(Dimmer *d, usec_t now, uint32_t seen) {
    d->seen = seen;
    d->dwell_until = now + interval(d);
    d->retry_at = now + backoff(d->failures++);
    d->stale = true;
}
