/* SPDX-License-Identifier: MIT */
/*
 * Tells a held key from a program that undoes each correction. The key writes on and on, and the
 * program falls silent once it has won. So a correction waits for ever more quiet: the key is
 * always corrected in the end, and only the program uses up the strikes.
 */
#pragma once

#include "paneld/util/base.h"

typedef struct Fight {
    bool correcting; /* the next write undoes another program's */
    unsigned strikes;
    usec_t corrected_at;
} Fight;

/* Takes in a write that needs correcting. Returns false if it is time to give up. */
bool fight_on(Fight *fight, usec_t now);
bool fight_is_lost(const Fight *fight);

/* Takes in one that does not. */
void fight_pause(Fight *fight, usec_t now);

/* How long the other program must have been silent before the correction. */
usec_t fight_patience(const Fight *fight);
void fight_wrote(Fight *fight, usec_t now);
