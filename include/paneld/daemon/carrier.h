/* SPDX-License-Identifier: MIT */
/*
 * A desktop that animates from a level of its own, as KWin does. Told of a level after the fact, it
 * would flash back to its old one first; so it is handed each step, and does the writing.
 */
#pragma once

#include "paneld/util/base.h"

typedef struct Carrier {
    int (*take)(void *userdata, uint32_t raw); /* NULL without such a desktop */
    void *userdata;
    uint32_t raw;          /* the last that it took, or 0 if it has had its own way since */
    usec_t expected_until; /* it has yet to arrive there, and may be late */
    usec_t until; /* what sysfs holds is its doing before this; 0 while it is not writing */
} Carrier;

/* Returns whether it takes this step. Only one that is news can start it off. */
bool carrier_offer(Carrier *carrier, usec_t now, uint32_t raw, bool is_news);

/* Takes in another program's write, which is its own if it is still expected. */
void carrier_heard(Carrier *carrier, usec_t now, uint32_t raw, uint32_t max_brightness);

/* Whether raw is the last level that it took, as its coarser scale gives that back. */
bool carrier_repeats(const Carrier *carrier, uint32_t raw, uint32_t max_brightness);
