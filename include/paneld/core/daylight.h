/* SPDX-License-Identifier: MIT */
/*
 * Decides when the light has really changed. A sensor tells only of changes, so a reading holds
 * until the next.
 */
#pragma once

#include "paneld/util/base.h"

#define DAYLIGHT_RISE_HOLD (2400 * USEC_PER_MSEC)
#define DAYLIGHT_FALL_HOLD (12 * USEC_PER_SEC)

typedef struct Reading {
    usec_t at;
    double lux;
} Reading;

typedef struct Daylight {
    double assumed_lux;   /* what the level was set for; negative before there is any */
    Reading readings[64]; /* newest first */
    size_t count;
    usec_t dark_since; /* the light has been under the band; USEC_NEVER while it is not */
} Daylight;

/* Whether two lights are further apart than noise and passing shadows. */
bool daylight_differs(double a_lux, double b_lux);

/* Takes that for the light, and forgets all but the latest reading. */
void daylight_assume(Daylight *daylight, usec_t now, double lux);
void daylight_read(Daylight *daylight, usec_t now, double lux);

/* The readings so far no longer count. */
void daylight_interrupt(Daylight *daylight);

/* When daylight_changed() may next return true; USEC_NEVER in steady light. */
usec_t daylight_deadline(const Daylight *daylight, usec_t now);

/* Returns true if assumed_lux has just moved. */
bool daylight_changed(Daylight *daylight, usec_t now);

/* The light of the last few seconds, without dips and flashes. There must be a reading. */
double daylight_recent(const Daylight *daylight, usec_t now);
