/* SPDX-License-Identifier: MIT */
/* Which refresh rates a panel may run at. */
#pragma once

#include "paneld/firmware/edid.h"
#include "paneld/limits/settings.h"

#define RATE_NAMED_WITHIN_HZ 1.0 /* people write 60 for 59.94 */

typedef struct Rates {
    double allowed_hz[EDID_TIMINGS_MAX + 1]; /* highest first */
    size_t allowed_count;
    double native_hz; /* the top rate; 0 without an EDID */
    double low_hz;    /* 0 if there is none, and then why_no_low says why */
    Timing low;
    bool low_is_listed;
    bool low_needs_trial; /* it is not used until the user has seen it, and said yes */
    bool low_is_from_range;
    bool low_differs_in_clock_alone;
    char why_no_low[160];
    double battery_hz, saver_hz; /* as the keys ask for them; 0 leaves it to the low rate */
} Rates;

void rates_find(const Edid *edid, const Settings *settings, Rates *ret);

/* The allowed rate that is nearest to hz. One that needs a trial counts only if hz names it. */
double rates_nearest(const Rates *rates, double hz);

/* The first timing limit that is unknown, or KEY_COUNT. A rate is derived only from all of them. */
Key rates_missing_limit(const Settings *s);

/* Whether DeriveFromRange would give a low rate where there is none. */
bool rates_could_use_range(const Edid *edid, const Settings *settings);
