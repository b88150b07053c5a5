/* SPDX-License-Identifier: MIT */
/* What the unit tests share. They run in tests/data. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>

#include "paneld/util/base.h"
#include "random.h"

#define TEST(name) static void name(UNUSED void **state)
#define MS USEC_PER_MSEC
#define assert_near(a, b) assert_true(fabs((a) - (b)) < 0.005)
#define assert_contains(text, part) assert_non_null(strstr((text) ? (text) : "", part))

/* cmocka 1 and 2 have no assertion for this in common. */
#define assert_between(value, low, high) assert_true(is_between(value, low, high))

static inline bool is_between(uint64_t value, uint64_t low, uint64_t high) {
    return value >= low && value <= high;
}

/* From 1 to 2^31-1, with every magnitude as likely, and both ends often. */
static inline uint32_t random_max_brightness(uint64_t *seed) {
    uint64_t bits = random_between(seed, 1, 32);

    return bits == 32 ? INT32_MAX : (uint32_t)random_between(seed, 1, (UINT64_C(1) << bits) - 1);
}
