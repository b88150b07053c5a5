/* SPDX-License-Identifier: MIT */
#include "paneld/core/dimmer.h"

#define BACKOFF_FIRST (250 * USEC_PER_MSEC)
#define BACKOFF_DOUBLINGS_MAX 3
#define FAILURES_MAX 16   /* about 26 s of retries */
#define DARK_CHECKS_MAX 6 /* about 8 s, for a screen that comes on after a resume */
#define STRIKES_PROMPT 3  /* corrections that are made at once */
#define STRIKES_MAX 7
#define ANSWER_WITHIN USEC_PER_SEC /* a write this soon after a correction undoes it on purpose */

static usec_t backoff(unsigned attempt) {
    return BACKOFF_FIRST << MIN(attempt, BACKOFF_DOUBLINGS_MAX);
}

static usec_t interval(const Dimmer *d) {
    return MAX(d->dwell, DIMMER_INTERVAL_MIN);
}

static bool has_work(const Dimmer *d) {
    return d->rewrite || d->applied != d->ramp.to;
}

static void aim(Dimmer *d, usec_t now, double percent, usec_t duration) {
    d->percent = percent;
    d->ramp = (Ramp){
        .from = d->applied,
        .to = curve_level(&d->curve, percent),
        .start = now,
        .duration = duration,
        .lead = interval(d),
    };
    d->retry_at = 0;
    d->dark_checks = 0;
    d->correcting = false;
}

/* Drops all work, and takes the applied level as the target. */
static void rest(Dimmer *d) {
    d->percent = curve_percent(&d->curve, d->applied);
    d->ramp = (Ramp){.from = d->applied, .to = d->applied};
    d->rewrite = d->needs_light = d->correcting = false;
}

static void correct(Dimmer *d, usec_t now) {
    aim(d, now, curve_percent(&d->curve, d->applied), 0);
    d->needs_light = d->correcting = true;
}

void dimmer_init(Dimmer *d, uint32_t level) {
    *d = (Dimmer){.applied = level, .seen = level, .ramp = {.from = level, .to = level}};
}

void dimmer_configure(Dimmer *d, usec_t now, Curve curve, usec_t dwell, bool enforce,
                      usec_t duration) {
    bool was_usable = curve_contains(&d->curve, d->ramp.to);
    bool moved = curve.floor != d->curve.floor || curve.ceiling != d->curve.ceiling ||
                 curve.linear != d->curve.linear;

    /* This covers the first call too: someone may have written just before. */
    if (dwell > d->dwell)
        d->dwell_until = MAX(d->dwell_until, now + MAX(dwell, DIMMER_INTERVAL_MIN));
    d->curve = curve;
    d->dwell = dwell;
    d->enforce = enforce;

    if (!was_usable || d->correcting) {
        rest(d);
        if (enforce && !curve_contains(&curve, d->applied))
            correct(d, now);
    } else if (moved) {
        dimmer_restore(d, now, d->percent, duration);
    }
}

void dimmer_request(Dimmer *d, usec_t now, double percent, usec_t duration) {
    aim(d, now, percent, duration);
    d->needs_light = false;
    d->strikes = 0;
    /* After a failure sysfs holds a level that was never applied. */
    d->rewrite = d->rewrite || d->failures > 0;
    d->failures = MIN(d->failures, 1);
}

void dimmer_restore(Dimmer *d, usec_t now, double percent, usec_t duration) {
    aim(d, now, percent, duration);
    d->needs_light = true;
}

bool dimmer_adjusted(const Dimmer *d, double delta, double *ret) {
    uint32_t level = d->failures > 0 ? d->applied : d->ramp.to;
    double percent = d->failures > 0 ? curve_percent(&d->curve, level) : d->percent;

    if (delta == 0 || (delta < 0 && level < d->curve.floor) ||
        (delta > 0 && level > d->curve.ceiling))
        return false;
    *ret = curve_adjust(&d->curve, percent, delta);
    return true;
}

/* A held key writes on and on, and a program that fights falls silent once it has won. So a
 * correction waits for ever more quiet: the key is always corrected in the end, and only the
 * program uses up the strikes. */
static void wait_for_quiet(Dimmer *d, usec_t now) {
    if (d->correcting && d->strikes >= STRIKES_PROMPT)
        d->retry_at = now + backoff(d->strikes - STRIKES_PROMPT);
}

Observation dimmer_observe(Dimmer *d, usec_t now, uint32_t level) {
    if (level == d->seen) {
        if (now < d->retry_at && d->dark_checks == 0)
            wait_for_quiet(d, now);
        return OBSERVED_ECHO;
    }

    /* While our writes fail, theirs has most likely failed too: it is a target, not a fact. */
    if (d->failures > 0 && curve_contains(&d->curve, level)) {
        d->seen = level;
        dimmer_restore(d, now, curve_percent(&d->curve, level), 0);
        d->dwell_until = MAX(d->dwell_until, now + interval(d));
        d->rewrite = true;
        d->failures = 1;
        return OBSERVED_ADOPTED;
    }

    bool answers = d->corrected_at > 0 && now - d->corrected_at < ANSWER_WITHIN;
    bool was_correcting = d->correcting;

    d->seen = d->applied = level;
    d->dwell_until = MAX(d->dwell_until, now + interval(d));
    d->failures = 0;
    rest(d);
    if (!d->enforce || curve_contains(&d->curve, level)) {
        if (!answers)
            d->strikes = 0;
        return OBSERVED_ADOPTED;
    }

    if (!was_correcting)
        d->strikes = answers ? d->strikes + 1 : 0;
    if (d->strikes >= STRIKES_MAX)
        return OBSERVED_CONCEDED;
    correct(d, now);
    wait_for_quiet(d, now);
    return OBSERVED_OUTSIDE;
}

void dimmer_disturb(Dimmer *d, usec_t now) {
    usec_t resume = now + d->dwell;

    if (d->applied != d->ramp.to && resume > d->dwell_until)
        d->ramp.start += resume - MAX(now, d->dwell_until);
    d->dwell_until = MAX(d->dwell_until, resume);

    if (!curve_contains(&d->curve, d->ramp.to))
        return;
    if (!has_work(d))
        d->needs_light = true;
    d->rewrite = true;
    d->retry_at = 0;
    d->dark_checks = 0;
}

void dimmer_resume(Dimmer *d, usec_t now, uint32_t seen) {
    if (curve_contains(&d->curve, d->ramp.to))
        d->seen = seen;
    dimmer_disturb(d, now);
}

void dimmer_screen_is(Dimmer *d, usec_t now, bool lit) {
    if (!d->needs_light)
        return;
    if (lit) {
        d->needs_light = false;
        if (d->applied == d->ramp.from)
            d->ramp.start = now;
    } else if (d->applied == d->ramp.to && d->dark_checks >= DARK_CHECKS_MAX) {
        /* Only a rewrite is owed, and the driver does that itself when it lights the panel. */
        d->rewrite = d->needs_light = false;
    } else {
        d->retry_at = now + backoff(d->dark_checks++);
    }
}

void dimmer_hurry(Dimmer *d) {
    if (!d->needs_light)
        d->ramp.duration = 0;
}

usec_t dimmer_deadline(const Dimmer *d, usec_t now) {
    if (!has_work(d))
        return USEC_NEVER;

    usec_t earliest = MAX(now, MAX(d->dwell_until, d->retry_at));
    if (d->rewrite || dimmer_next_level(d, earliest) != d->applied)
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
    if (d->correcting)
        d->corrected_at = now;
    d->seen = d->applied = level;
    d->dwell_until = now + interval(d);
    d->rewrite = d->correcting = false;
    d->failures = 0;
}

void dimmer_failed(Dimmer *d, usec_t now, uint32_t seen) {
    d->seen = seen;
    d->dwell_until = now + interval(d);
    d->retry_at = now + backoff(d->failures++);
    d->rewrite = true;
    /* By the time of the retry the screen may have been turned off. */
    d->needs_light = true;
    if (d->failures >= FAILURES_MAX)
        rest(d);
}
