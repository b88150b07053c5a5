/* SPDX-License-Identifier: MIT */
/* What is remembered about a panel across reboots. */
#pragma once

#include "paneld/limits/settings.h"
#include "paneld/policy/preference.h"

#define STATE_DESKTOPS_MAX 8
#define STATE_OWNER_SIZE 40

typedef struct State {
    double percent, battery_percent; /* negative where none is saved */

    /* What all percentages here were of: 0 % lay span levels under max_brightness. Or both 0. */
    uint32_t max_brightness;
    double span;
    Response response; /* and this had shaped the scale */

    /* A mode chosen at run time holds until the configured mode that it overrode changes. */
    bool has_refresh_mode;
    RefreshMode refresh_mode, overridden_mode;

    /* The same for automatic brightness. */
    bool has_auto_brightness, auto_brightness, overridden_auto_brightness;
    Preference preference;

    /* The rates that the low rate replaced, oldest first: KWin keeps the low one over a logout. */
    struct {
        char owner[STATE_OWNER_SIZE]; /* "UID-desktop" */
        double hz;
    } replaced[STATE_DESKTOPS_MAX];
    size_t replaced_count;

    /* After either of these, those go back whatever the mode: the low rate may be a black screen.
     */
    bool on_trial; /* and a trial that nobody has answered also ends the mode that would use it */
    bool rate_is_leased; /* to a lease */

    double confirmed_hz; /* the low rate that a trial has ended on with a yes, or 0 */

    bool from_newer_version; /* its file must not be overwritten */
} State;

extern const State state_empty;

double state_replaced_hz(const State *state, const char *owner);

/* 0 Hz forgets the owner. */
void state_set_replaced_hz(State *state, const char *owner, double hz);
