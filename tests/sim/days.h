/* SPDX-License-Identifier: MIT */
/* Days of light, and what a faulty sensor makes of them. */
#pragma once

#include "paneld/util/base.h"

#define DAY_SECONDS (16 * 3600)

typedef struct Day {
    float lux[DAY_SECONDS];
} Day;

/* A table of seconds and lux. Returns false if it has no rows. */
bool day_read(const char *path, Day *ret);

/* Rooms and streets, for a machine that has no records. */
void day_invent(uint64_t seed, Day *ret);

/* Now and then it is covered, stuck, or silent, which is a negative reading. */
void day_sense(const Day *day, uint64_t *random, Day *ret);
