/* SPDX-License-Identifier: MIT */
/* Gets a backlight to a target: along a ramp, inside the range, and never within a dwell. */
#pragma once

#include "paneld/core/ramp.h"

/* Each write wakes udev and the desktop, so a short dwell does not make them more frequent. */
#define DIMMER_INTERVAL_MIN (10 * USEC_PER_MSEC)

typedef struct Dimmer {
    Curve curve;
    usec_t dwell;

    Ramp ramp;        /* ramp.to is the target; one outside the range is never written */
    uint32_t applied; /* the last level that the driver took */
    uint32_t seen;    /* what sysfs holds, which includes a write that failed */
    bool stale;       /* the light may differ from applied, so a write is owed */

    usec_t dwell_until; /* no write before this, whoever asks */
    usec_t retry_at;    /* a back-off, which a new target cuts short */
    unsigned failures;
} Dimmer;

/* Starts on level, the present content of sysfs. Follow it with dimmer_configure(). */
void dimmer_init(Dimmer *dimmer, uint32_t level);
void dimmer_configure(Dimmer *dimmer, usec_t now, Curve curve, usec_t dwell);

void dimmer_aim(Dimmer *dimmer, usec_t now, uint32_t target, usec_t duration);

/* Someone else has put level in sysfs. The target stays. */
void dimmer_displace(Dimmer *dimmer, usec_t now, uint32_t level);

/* Writes nothing for one dwell. A ramp pauses. */
void dimmer_hold(Dimmer *dimmer, usec_t now);

/* When the next write is due; USEC_NEVER while idle. */
usec_t dimmer_deadline(const Dimmer *dimmer, usec_t now);
uint32_t dimmer_next_level(const Dimmer *dimmer, usec_t now);

/* now is the end of the write. After a failure, seen is what sysfs holds. */
void dimmer_wrote(Dimmer *dimmer, usec_t now, uint32_t level);
void dimmer_failed(Dimmer *dimmer, usec_t now, uint32_t seen);
