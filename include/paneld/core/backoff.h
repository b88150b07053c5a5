/* SPDX-License-Identifier: MIT */
#pragma once

#include "paneld/util/base.h"

/* The pause after an attempt: 250 ms after the first, and at most 2 s. */
static inline usec_t backoff(unsigned attempt) {
    return 250 * USEC_PER_MSEC << MIN(attempt, 3);
}
