/* SPDX-License-Identifier: MIT */
/*
 * Keeps apart the level that a person chose, which alone is saved, and the one that belongs on the
 * screen now. Levels in percent are doubles; those in sysfs units are integers, and called raw.
 */
#pragma once

#include "paneld/limits/curve.h"

typedef struct LevelRules {
    Curve curve;
    bool enforce; /* the range holds for other programs too */
    double dim_percent;
} LevelRules;

/* Another program's write that is no choice, and stays until something else is asked for. */
typedef struct Passing {
    bool present;
    uint32_t raw;
    bool tolerated; /* even where the range is enforced */
    bool in_dim;    /* it ends with the dim */
} Passing;

/* It was a desktop's idle dim, if darkness or idleness follows within a minute. */
typedef struct Decrease {
    usec_t at;
    double saved_before;
} Decrease;

typedef struct Level {
    LevelRules rules;
    double chosen;
    double automatic; /* stands in for chosen until the next choice; negative if there is none */
    Passing passing;
    bool dimmed;
    bool foreign; /* another program had the last word */

    double saved; /* for the next boot: chosen, or the level before an idle dim */
    bool save_due;
    Decrease decreases[4]; /* oldest first */
    size_t decrease_count;
} Level;

/* The brightness as clients see it, which a dim does not lower. */
double level_percent(const Level *level);

/* What belongs on the screen. Only a passing level can put it outside the range. */
uint32_t level_shown(const Level *level);

/* A person's request. */
void level_choose(Level *level, double percent);

/* A choice from earlier, which is saved already. */
void level_recall(Level *level, double percent);
void level_automate(Level *level, double percent);

/* Automatic brightness was turned off: its last level is the choice. */
void level_keep_automatic(Level *level);
void level_dim(Level *level, bool dimmed);

/* Another program's write, made while the screen was lit or dark. */
void level_observe(Level *level, usec_t now, uint32_t raw, bool lit);

/* Leaves another program's write as it is, and takes it for no choice. */
void level_tolerate(Level *level, uint32_t raw);

/* What has been seen of the screen and the session. */
void level_screen_lit(Level *level, usec_t now);
void level_screen_dark(Level *level);
void level_session_idle(Level *level);

/* When to look at the screen next, to tell an idle dim from a choice; or USEC_NEVER. */
usec_t level_watch_at(const Level *level, usec_t looked_at);

/* Returns true once for each new value to save. */
bool level_take_saved(Level *level, double *ret);
