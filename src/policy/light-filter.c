/* SPDX-License-Identifier: MIT */
#include "paneld/policy/light-filter.h"

#include <math.h>

#include "paneld/policy/timeouts.h"

/* In log(1 + lux). The band reaches down to about half the light, and up to almost three times. */
#define BAND 0.75
#define FAR 1.05

/* In this much light a screen is hard to read, and brightening at a mere flash dazzles nobody. */
#define OUTDOORS_LUX 5000

bool light_differs(double a_lux, double b_lux) {
    return fabs(log1p(a_lux) - log1p(b_lux)) > BAND;
}

static usec_t since(usec_t before, usec_t now, bool holds) {
    return !holds ? 0 : before > 0 ? before : now;
}

static void watch_for_dark(LightFilter *f, usec_t now) {
    double fall = f->assumed_lux < 0 ? 0 : log1p(f->assumed_lux) - log1p(f->readings[0].lux);

    f->dark_since = since(f->dark_since, now, fall > BAND);
    f->much_darker_since = since(f->much_darker_since, now, fall > FAR);
}

void light_filter_assume(LightFilter *f, usec_t now, double lux) {
    f->assumed_lux = lux;
    f->dark_since = f->much_darker_since = 0;
    watch_for_dark(f, now);
}

void light_filter_read(LightFilter *f, usec_t now, double lux) {
    if (f->count == 0) {
        f->heard_since = now;
        f->dark_since = f->much_darker_since = 0;
    }
    /* A fast sensor's readings are thinned out, so that they still span the window. */
    if (f->count < 2 ||
        now - f->readings[1].at >= TIME_LIGHT_WINDOW / (ARRAY_SIZE(f->readings) / 2 - 2)) {
        f->count = MIN(f->count + 1, ARRAY_SIZE(f->readings));
        memmove(f->readings + 1, f->readings, (f->count - 1) * sizeof(LightReading));
        f->readings[0].at = now;
    }
    f->readings[0].lux = lux;
    watch_for_dark(f, now);
}

/* For how much of the window the light was at least that. */
static usec_t time_at(const LightFilter *f, usec_t now, double lux) {
    usec_t start = now - MIN(now, TIME_LIGHT_WINDOW), end = now, total = 0;

    for (size_t i = 0; i < f->count && end > start; end = f->readings[i++].at)
        if (f->readings[i].lux >= lux)
            total += end - MAX(f->readings[i].at, start);
    return total;
}

double light_filter_recent(const LightFilter *f, usec_t now) {
    /* A fall errs on the bright side. */
    usec_t duration = f->dark_since > 0 ? TIME_LIGHT_WINDOW / 4 : TIME_BRIGHTER;
    double best = -1;

    if (f->dark_since == 0 && f->assumed_lux >= OUTDOORS_LUX)
        return f->readings[0].lux;
    for (size_t i = 0; i < f->count; i++)
        if (f->readings[i].lux > best && time_at(f, now, f->readings[i].lux) >= duration)
            best = f->readings[i].lux;
    return best >= 0 ? best : f->readings[0].lux;
}

usec_t light_filter_deadline(const LightFilter *f, usec_t now, bool patient) {
    double top = expm1(log1p(f->assumed_lux) + FAR);

    if (f->much_darker_since > f->heard_since + TIME_DARKER && !patient)
        return MIN(f->much_darker_since + TIME_MUCH_DARKER, f->dark_since + TIME_DARKER);
    if (f->dark_since > 0)
        return f->dark_since + TIME_DARKER;
    if (f->readings[0].lux < top)
        return USEC_NEVER;
    if (f->assumed_lux >= OUTDOORS_LUX)
        return now;

    /* Bright readings may be leaving the window as fast as they enter it. */
    usec_t lacking = TIME_BRIGHTER - MIN(time_at(f, now, top), TIME_BRIGHTER);
    return now + (lacking > 0 ? MAX(lacking, TIME_BETWEEN_WRITES) : 0);
}
