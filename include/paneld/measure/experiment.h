/* SPDX-License-Identifier: MIT */
/*
 * The plan of a power measurement, and what the battery has said during it. Times are in seconds.
 *
 * The run is cut into blocks. The light alternates with each block and the rate with every second
 * one, so that what lingers of the large effect cannot pass for the small one. The second half
 * mirrors the first, which cancels a steady drift.
 */
#pragma once

#include "paneld/util/base.h"

#define BLOCKS_MAX 16
#define EXPERIMENT_SECONDS_MIN 24
#define EXPERIMENT_SECONDS_MAX 7200

typedef struct Condition {
    bool low_rate;
    double duty; /* from 0 to 1 */
} Condition;

typedef struct Block {
    Condition condition;
    double rate_at, level_at; /* when each took effect; the level comes second */
} Block;

/* One new figure from the battery's firmware. */
typedef struct BatteryReading {
    size_t block;
    double at, watts, weight;
} BatteryReading;

typedef struct Experiment {
    /* Set these, and then call experiment_plan(). */
    bool has_low_rate;
    bool counts_energy; /* the samples are in Wh, and not in W */
    double duties[2];   /* the dimmer first */
    Condition before;

    Block blocks[BLOCKS_MAX];
    size_t block_count, begun;
    double block_seconds;

    BatteryReading *readings;
    size_t reading_count;
    double value, sampled_at, changed_at;
    bool has_changed;
    uint64_t resolution_uw; /* which divides all readings of power */
} Experiment;

void experiment_plan(Experiment *e, double seconds);
void experiment_clear(Experiment *e);

/* stale is what the battery said just before the level changed. */
void experiment_begin_block(Experiment *e, double rate_at, double level_at, double stale);

/* Call it about once a second. A value that has not changed is no new reading. */
void experiment_sample(Experiment *e, double at, double value);

/* Between blocks: why the rest of the run would be in vain, or NULL. */
const char *experiment_obstacle(const Experiment *e);
