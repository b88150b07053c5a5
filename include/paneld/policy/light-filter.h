/* SPDX-License-Identifier: MIT */
/*
 * Decides when the light has really changed. A sensor tells only of changes, so a reading holds
 * until the next.
 */
#pragma once

#include "paneld/util/base.h"

typedef struct LightReading {
    usec_t at;
    double lux;
} LightReading;

typedef struct LightFilter {
    double assumed_lux;        /* what the level was set for; negative before there is any */
    LightReading readings[64]; /* newest first */
    size_t count;              /* 0 while the sensor is not being heard */
    usec_t heard_since;
    usec_t dark_since, much_darker_since; /* the light has been that far down; 0 while it is not */
} LightFilter;

/* Whether two lights are further apart than noise and passing shadows. */
bool light_differs(double a_lux, double b_lux);

void light_filter_read(LightFilter *filter, usec_t now, double lux);

/* Takes that for the light. */
void light_filter_assume(LightFilter *filter, usec_t now, double lux);

/* When the present reading will have proved to be another light; USEC_NEVER in steady light. */
usec_t light_filter_deadline(const LightFilter *filter, usec_t now, bool patient);

/* The light of the last few seconds, without dips and flashes. There must be a reading. */
double light_filter_recent(const LightFilter *filter, usec_t now);
