/* SPDX-License-Identifier: MIT */
/* What calibrate has found, and the profile that it becomes. */
#pragma once

#include "lease.h"

#define CALIBRATION_DARKEST 10 /* the DarkestPicturePercent that is offered */

typedef enum Verdict {
    VERDICT_UNTRIED,
    VERDICT_GOOD,
    VERDICT_BAD,
} Verdict;

typedef struct Calibration {
    uint32_t max_brightness, ceiling;
    uint32_t lit, floor; /* the lowest level that is lit, and the lowest that is steady too */
    Verdict low_rate, darkening;
} Calibration;

/* Where the profile goes. The caller frees it. */
char *calibration_path(const LeaseClient *lease, const Options *options);

/* Returns the profile's text, which the caller frees. It keeps each key of an earlier profile that
 * has not been decided anew. NULL, after an error, if it would not apply to this panel. */
char *calibration_format(const Calibration *c, const LeaseClient *lease, const Options *options);

/* These return an exit status. An earlier file at path is kept as PATH.old. */
int calibration_write(const char *path, const char *text);

/* Has the daemon read the installed profile. */
int calibration_activate(const Calibration *c, LeaseClient *lease);
