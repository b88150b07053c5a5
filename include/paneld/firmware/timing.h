/* SPDX-License-Identifier: MIT */
/* A video timing, in pixels and lines. */
#pragma once

#include "paneld/util/base.h"

#define RATE_MAX_HZ 10000

typedef struct TimingAxis {
    uint32_t active, front_porch, sync, total;
    bool sync_positive;
} TimingAxis;

typedef struct Timing {
    uint32_t clock_khz;
    TimingAxis h, v;
} Timing;

double timing_hz(const Timing *timing);

/* The rate as users see it, with two decimals. */
double rate_round(double hz);

/* Whether two rates name one mode. Desktops round, and drivers adjust the clock a little. */
bool rate_same(double a_hz, double b_hz);
