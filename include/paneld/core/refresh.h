/* SPDX-License-Identifier: MIT */
/*
 * Decides which refresh rate to ask for, and when to stop asking. It does not know whether the
 * console or a desktop carries out a request.
 */
#pragma once

#include "paneld/limits/settings.h"

#define REFRESH_SETTLE (2 * USEC_PER_SEC)
#define REFRESH_TRIAL (15 * USEC_PER_SEC)

typedef enum RefreshVerdict {
    REFRESH_TRYING,
    REFRESH_REFUSED,   /* the rate cannot be had; asking again is pointless */
    REFRESH_IGNORED,   /* several requests failed, or had no effect */
    REFRESH_OVERRULED, /* someone keeps choosing another rate */
} RefreshVerdict;

typedef struct RefreshPolicy {
    RefreshMode mode;
    double native_hz, low_hz;
    bool on_battery;     /* once the adapter has settled */
    bool adapter_pulled; /* right now */
    usec_t settled_at;
    bool variable;      /* the panel runs at a variable rate, which auto leaves alone */
    usec_t trial_until; /* the low rate is on trial; 0 otherwise */
    bool undo_trial;    /* a rate that a trial replaced goes back, even where it is unmanaged */
    bool released;      /* paneld is about to go */

    double current_hz;   /* as read back; 0 if unknown */
    double replaced_hz;  /* what the low rate replaced; 0 if there is nothing to go back to */
    double inherited_hz; /* the same, under whoever had the display before */
    double usual_hz;     /* the last rate seen that was not the low one */
    double refused_hz;
    unsigned attempts, reassertions;
    usec_t retry_at, reached_at;
} RefreshPolicy;

void refresh_init(RefreshPolicy *policy, bool on_battery);
void refresh_configure(RefreshPolicy *policy, RefreshMode mode, double native_hz, double low_hz);
void refresh_set_power(RefreshPolicy *policy, usec_t now, bool on_battery);

/* A trial ends REFRESH_TRIAL after the low rate was reached, or when that has taken too long. */
void refresh_set_trial(RefreshPolicy *policy, usec_t now, bool running);

/* The display has changed hands. replaced_hz is what is remembered for its new owner. */
void refresh_hand_over(RefreshPolicy *policy, double replaced_hz);

/* Tries anew after a resume or a VT switch, if it had given up. */
void refresh_retry(RefreshPolicy *policy);

/* Takes in a rate that was read back, or 0 if it is no longer known. */
void refresh_observe(RefreshPolicy *policy, usec_t now, double hz);

/* Lets time pass. Returns when to call again, which is now if refresh_goal() is to be asked for. */
usec_t refresh_advance(RefreshPolicy *policy, usec_t now);

/* The rate that the policy wants; 0 if any will do. */
double refresh_goal(const RefreshPolicy *policy);

/* What to put back if paneld goes; 0 if the present rate is not its doing. */
double refresh_owed_hz(const RefreshPolicy *policy);
RefreshVerdict refresh_verdict(const RefreshPolicy *policy);

/* Call before each request, with the present rate observed if it can be. */
void refresh_requested(RefreshPolicy *policy, usec_t now);
void refresh_refused(RefreshPolicy *policy, double hz);
