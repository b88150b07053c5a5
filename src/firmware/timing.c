/* SPDX-License-Identifier: MIT */
#include "paneld/firmware/timing.h"

#include <math.h>

double timing_hz(const Timing *timing) {
    double pixels = (double)timing->h.total * timing->v.total;

    return pixels > 0 ? timing->clock_khz * 1000.0 / pixels : 0;
}

double rate_round(double hz) {
    return round(hz * 100) / 100;
}

bool rate_same(double a_hz, double b_hz) {
    return fabs(a_hz - b_hz) < 0.5;
}
