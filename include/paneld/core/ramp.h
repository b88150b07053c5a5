/* SPDX-License-Identifier: MIT */
/* A change of brightness as a function of the clock. */
#pragma once

#include "paneld/limits/curve.h"

typedef struct Ramp {
    uint32_t from, to; /* levels */
    usec_t start, duration;
    usec_t lead; /* how far the ramp has come at its start, so that the first write is a step */
} Ramp;

/* Monotonic. It has left from at the start, and is on to only at the end, unless the two are
 * neighbours. */
uint32_t ramp_level(const Ramp *ramp, const Curve *curve, usec_t now);

/* The first moment from now on at which the ramp has passed level, or else its end. */
usec_t ramp_leaves(const Ramp *ramp, const Curve *curve, uint32_t level, usec_t now);
