/* SPDX-License-Identifier: MIT */
#include "paneld/core/daylight.h"

#include <math.h>

#define BAND 0.75 /* in log(1 + lux): a little over twice or half the light */

/* A rise need not be unbroken, since some sensors drop readings to 0. A fall must be. */
#define WINDOW (4 * USEC_PER_SEC)

/* Here a screen is hard to read already, and brightening at a mere flash dazzles nobody. */
#define OUTDOORS_LUX 5000

bool daylight_differs(double a_lux, double b_lux) {
    return fabs(log1p(a_lux) - log1p(b_lux)) > BAND;
}

static double band_top(const Daylight *d) {
    return expm1(log1p(d->assumed_lux) + BAND);
}

static void watch_for_dark(Daylight *d, usec_t now) {
    bool dark = d->count > 0 && d->readings[0].lux < d->assumed_lux &&
                daylight_differs(d->readings[0].lux, d->assumed_lux);

    d->dark_since = dark ? MIN(d->dark_since, now) : USEC_NEVER;
}

void daylight_assume(Daylight *d, usec_t now, double lux) {
    d->assumed_lux = lux;
    d->count = MIN(d->count, 1);
    d->dark_since = USEC_NEVER;
    watch_for_dark(d, now);
}

void daylight_read(Daylight *d, usec_t now, double lux) {
    /* A fast sensor's readings are thinned out, so that they still span the window. */
    if (d->count < 2 || now - d->readings[1].at >= WINDOW / (ARRAY_SIZE(d->readings) / 2 - 2)) {
        d->count = MIN(d->count + 1, ARRAY_SIZE(d->readings));
        memmove(d->readings + 1, d->readings, (d->count - 1) * sizeof(Reading));
        d->readings[0].at = now;
    }
    d->readings[0].lux = lux;
    watch_for_dark(d, now);
}

void daylight_interrupt(Daylight *d) {
    d->count = 0;
    d->dark_since = USEC_NEVER;
}

/* For how much of the window the light was at least that. */
static usec_t time_at(const Daylight *d, usec_t now, double lux) {
    usec_t start = now - MIN(now, WINDOW), end = now, total = 0;

    for (size_t i = 0; i < d->count && end > start; end = d->readings[i++].at)
        if (d->readings[i].lux >= lux)
            total += end - MAX(d->readings[i].at, start);
    return total;
}

/* The most light that lasted so long, or else the least there was. */
static double lasting(const Daylight *d, usec_t now, usec_t duration) {
    double least = d->readings[0].lux, best = -1;

    for (size_t i = 0; i < d->count; i++) {
        least = fmin(least, d->readings[i].lux);
        if (d->readings[i].lux > best && time_at(d, now, d->readings[i].lux) >= duration)
            best = d->readings[i].lux;
    }
    return best >= 0 ? best : least;
}

double daylight_recent(const Daylight *d, usec_t now) {
    return lasting(d, now, DAYLIGHT_RISE_HOLD);
}

usec_t daylight_deadline(const Daylight *d, usec_t now) {
    if (d->count == 0 || d->assumed_lux < 0)
        return USEC_NEVER;
    if (d->dark_since != USEC_NEVER)
        return d->dark_since + DAYLIGHT_FALL_HOLD;
    if (d->readings[0].lux < band_top(d))
        return USEC_NEVER;
    if (d->assumed_lux >= OUTDOORS_LUX)
        return now;

    usec_t lacking = DAYLIGHT_RISE_HOLD - MIN(time_at(d, now, band_top(d)), DAYLIGHT_RISE_HOLD);
    return now + (lacking > 0 ? MAX(lacking, 50 * USEC_PER_MSEC) : 0);
}

bool daylight_changed(Daylight *d, usec_t now) {
    if (daylight_deadline(d, now) > now)
        return false;

    if (d->dark_since != USEC_NEVER) /* erring on the bright side */
        d->assumed_lux = lasting(d, now, WINDOW / 4);
    else
        d->assumed_lux =
            d->assumed_lux >= OUTDOORS_LUX ? d->readings[0].lux : daylight_recent(d, now);
    d->dark_since = USEC_NEVER;
    watch_for_dark(d, now);
    return true;
}
