/* SPDX-License-Identifier: MIT */
#include "paneld/measure/experiment.h"

#include <math.h>

#define SHORT_RUN_SECONDS 120 /* under this, there are half as many blocks */
#define SETTLING_SECONDS 2.0
#define BLOCKS_FOR_A_SIGN_OF_LIFE 3
#define BLOCKS_NEEDED 7 /* for four unknowns, and their errors */

void experiment_plan(Experiment *e, double seconds) {
    e->block_count = seconds < SHORT_RUN_SECONDS ? BLOCKS_MAX / 2 : BLOCKS_MAX;
    e->block_seconds = seconds / (double)e->block_count;
    for (size_t i = 0; i < e->block_count; i++) {
        size_t mirrored = i >= e->block_count / 2;

        e->blocks[i].condition = (Condition){
            .low_rate = e->has_low_rate && ((i + 1) / 2 + mirrored) % 2,
            .duty = e->duties[(i + mirrored) % 2],
        };
    }
}

void experiment_clear(Experiment *e) {
    free(e->readings);
}

void experiment_begin_block(Experiment *e, double rate_at, double level_at, double stale) {
    Block *block = &e->blocks[e->begun++];

    block->rate_at = rate_at;
    block->level_at = e->sampled_at = level_at;
    e->value = stale;
}

static void add_reading(Experiment *e, double at, double watts, double weight) {
    e->readings = array_grow(e->readings, e->reading_count, sizeof(BatteryReading));
    e->readings[e->reading_count++] = (BatteryReading){e->begun - 1, at, watts, weight};
}

static uint64_t common_divisor(uint64_t a, uint64_t b) {
    while (b > 0) {
        uint64_t rest = a % b;

        a = b;
        b = rest;
    }
    return a;
}

/* A reading that is replaced so soon after the switch was still settling. */
static void take_power(Experiment *e, double at, double watts) {
    double level_at = e->blocks[e->begun - 1].level_at;

    if (e->changed_at > level_at && at < level_at + fmin(SETTLING_SECONDS, e->block_seconds / 4))
        e->reading_count--;
    add_reading(e, at, watts, 1);
    e->resolution_uw = common_divisor(e->resolution_uw, (uint64_t)llround(watts * 1e6));
}

/* Energy is known only at the moments when it changes. Two within a block give a power. */
static void take_energy(Experiment *e, double at, double watt_hours) {
    double span = at - e->changed_at;

    if (e->changed_at > e->blocks[e->begun - 1].level_at)
        add_reading(e, at - span / 2, (e->value - watt_hours) * 3600 / span, span);
}

void experiment_sample(Experiment *e, double at, double value) {
    double changed_at = (e->sampled_at + at) / 2;

    e->sampled_at = at;
    if (value == e->value)
        return;
    if (e->counts_energy)
        take_energy(e, changed_at, value);
    else
        take_power(e, changed_at, value);
    e->value = value;
    e->changed_at = changed_at;
    e->has_changed = true;
}

const char *experiment_obstacle(const Experiment *e) {
    size_t hopeful = e->block_count - e->begun;

    for (size_t i = 0; i < e->reading_count; i++)
        hopeful += i == 0 || e->readings[i].block != e->readings[i - 1].block;
    if (!e->has_changed && (e->begun >= BLOCKS_FOR_A_SIGN_OF_LIFE || hopeful < BLOCKS_NEEDED))
        return "the battery's reading has not changed at all, although the light has. It never "
               "updates, or too rarely for a run of this length";
    if (hopeful < BLOCKS_NEEDED)
        return "the battery's reading changes too rarely for a run of this length";
    return NULL;
}
