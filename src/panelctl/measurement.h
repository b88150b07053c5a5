/* SPDX-License-Identifier: MIT */
/* What measure has found, in words or as JSON. */
#pragma once

#include "paneld/measure/estimate.h"

typedef struct Measurement {
    Findings findings;
    double duty;    /* at which the user has the backlight */
    double full_wh; /* of the batteries; 0 if unknown */

    double low_hz;            /* by its mode; 0 if the rates were not compared */
    const char *why_no_rates; /* in that case */
    double counted_hz[2];     /* at the top rate, and at the low one; 0 if not counted */
    const char *why_not_counted;
} Measurement;

void measurement_print(const Measurement *m, bool json);
