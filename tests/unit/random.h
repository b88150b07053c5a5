/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdint.h>

/* splitmix64, so that a seed gives the same run everywhere. Returns low to high, both included. */
static inline uint64_t random_between(uint64_t *seed, uint64_t low, uint64_t high) {
    uint64_t z = *seed += UINT64_C(0x9e3779b97f4a7c15);

    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return low + (z ^ z >> 31) % (high - low + 1);
}
