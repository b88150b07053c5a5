/* SPDX-License-Identifier: MIT */
/*
 * What the readings of an experiment say. The draw is fitted as a constant, a drift, and a share
 * each for the duty and the rate.
 *
 * Firmware smooths its readings, and does not say how. So the fit is made for many smoothings, and
 * an interval covers the results of all that agree with the readings. Readings within a block are
 * not independent, so the errors come from how far the blocks' means scatter.
 */
#pragma once

#include "paneld/measure/experiment.h"

typedef struct Estimate {
    double watts, error_watts; /* the 95 % interval reaches that far to each side */
} Estimate;

typedef struct Findings {
    Estimate saved;     /* by the low rate, if there is one */
    Estimate backlight; /* what the full duty adds to none */
    double base_watts;  /* at the top rate, with no backlight */
} Findings;

/* Returns false if the readings are too few to tell the effects apart. */
bool estimate_findings(const Experiment *e, Findings *ret);
