/* SPDX-License-Identifier: MIT */
/*
 * Decides what is written to a backlight, and when. After each event the caller asks for
 * dimmer_deadline(). Once that has come it writes dimmer_next_level(), and reports the outcome.
 */
#pragma once

#include "paneld/core/ramp.h"

/* Each write wakes udev and the desktop, so a short dwell does not make them more frequent. */
#define DIMMER_INTERVAL_MIN (10 * USEC_PER_MSEC)

typedef struct Dimmer {
    Curve curve;
    usec_t dwell;
    bool enforce;

    double percent;   /* the target */
    Ramp ramp;        /* ramp.to is the target level */
    uint32_t applied; /* the last level that the driver took */
    uint32_t seen;    /* what sysfs holds, which includes a write that failed */

    usec_t dwell_until; /* no write before this, whoever asks */
    usec_t retry_at;    /* a back-off, which a request cuts short */
    bool rewrite;       /* write, even if the level has not changed */
    bool needs_light;   /* nobody asked for the next write: it waits for a screen that is on */
    bool correcting;    /* the next write undoes another writer's */
    unsigned failures, dark_checks, strikes;
    usec_t corrected_at;
} Dimmer;

typedef enum Observation {
    OBSERVED_ECHO,     /* nothing new */
    OBSERVED_ADOPTED,  /* another writer's level is now the target */
    OBSERVED_OUTSIDE,  /* it is outside the range, and will be brought back */
    OBSERVED_CONCEDED, /* the other writer undoes every correction, and has its way */
} Observation;

/* Starts on level, the present content of sysfs. Follow it with dimmer_configure(). */
void dimmer_init(Dimmer *dimmer, uint32_t level);

/* If the range moves, ramps to the same percentage of the new one. The first call keeps the level.
 */
void dimmer_configure(Dimmer *dimmer, usec_t now, Curve curve, usec_t dwell, bool enforce,
                      usec_t duration);

/* Heads for percent because a client asked, even if the screen is off. */
void dimmer_request(Dimmer *dimmer, usec_t now, double percent, usec_t duration);

/* Heads for percent on the daemon's own account, once the screen is on. */
void dimmer_restore(Dimmer *dimmer, usec_t now, double percent, usec_t duration);

/* The target of a relative request. Returns false if there is nowhere to go that way. */
bool dimmer_adjusted(const Dimmer *dimmer, double delta, double *ret);

/* Takes in what sysfs holds. Call it for each uevent, and before each write. */
Observation dimmer_observe(Dimmer *dimmer, usec_t now, uint32_t level);

/* Firmware may have changed the duty behind sysfs at an adapter event: pauses for
 * one dwell, then writes the level again. */
void dimmer_disturb(Dimmer *dimmer, usec_t now);

/* The same after a sleep, during which a change of sysfs to seen was firmware's, not a user's. */
void dimmer_resume(Dimmer *dimmer, usec_t now, uint32_t seen);

/* Answers needs_light. */
void dimmer_screen_is(Dimmer *dimmer, usec_t now, bool lit);

/* Cuts a requested ramp short, so that the next write is its last. */
void dimmer_hurry(Dimmer *dimmer);

/* When the next write is due; USEC_NEVER while idle. */
usec_t dimmer_deadline(const Dimmer *dimmer, usec_t now);
uint32_t dimmer_next_level(const Dimmer *dimmer, usec_t now);

/* now is the end of the write. After a failure, seen is what sysfs holds. */
void dimmer_wrote(Dimmer *dimmer, usec_t now, uint32_t level);
void dimmer_failed(Dimmer *dimmer, usec_t now, uint32_t seen);
