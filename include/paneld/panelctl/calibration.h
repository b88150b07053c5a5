/* SPDX-License-Identifier: MIT */
/* What calibrate has found, and the profile that it becomes. */
#pragma once

#include "paneld/panelctl/trial.h"

typedef enum Verdict {
    VERDICT_UNTRIED,
    VERDICT_GOOD,
    VERDICT_BAD,
} Verdict;

typedef struct Calibration {
    uint32_t max_brightness, floor, ceiling;
    Verdict low_rate;
} Calibration;

/* Where the profile goes. The caller frees it. */
char *calibration_path(const Trial *t, const Options *options);

/* Returns the profile's text, which the caller frees. */
char *calibration_format(const Calibration *c, const Trial *t);

/* These return an exit status. An earlier file at path is kept as PATH.old. */
int calibration_write(const char *path, const char *text);

/* Has the daemon read the installed profile, and keeps the light as it was. */
int calibration_activate(const Calibration *c, Trial *t);
