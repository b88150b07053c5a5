/* SPDX-License-Identifier: MIT */
/* Whether a person has just given input, and whether the screen has been idle for long enough. */
#pragma once

#include "idle/inhibitions.h"

typedef struct Idleness {
    Desktop *desktop;
    Hook changed;
    uint32_t ms[WATCH_COUNT];
    bool expired[WATCH_COUNT];
    const char *obstacle[WATCH_COUNT]; /* why that cannot be watched, or NULL */
    Inhibitions inhibitions;
} Idleness;

void idleness_start(Idleness *idleness, Desktop *desktop, Hook changed);
void idleness_finish(Idleness *idleness);

/* 0 stops a watch. Returns whether that time is new. */
bool idleness_watch(Idleness *idleness, Watch watch, uint32_t ms);

/* For Listener.idle. */
void idleness_hear(Idleness *idleness, Watch watch, bool expired);

bool idleness_knows_input(const Idleness *idleness);
bool idleness_calls_for_dim(const Idleness *idleness);
