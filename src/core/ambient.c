/* SPDX-License-Identifier: MIT */
#include "paneld/core/ambient.h"

#include <math.h>

#define BRIGHTEN_TAKES (1500 * USEC_PER_MSEC)
#define DARKEN_TAKES (4 * USEC_PER_SEC)
#define GLITCH_LASTS (1500 * USEC_PER_MSEC) /* the proxy polls every 0.8 s */
#define WAKING_LASTS (6 * USEC_PER_SEC)
#define NEAR_ZERO_LUX 2
#define GLOW_LUX_MAX 20
#define GLOW_LAGS (2 * USEC_PER_SEC)

void ambient_init(Ambient *a, const LightCurve *curve) {
    *a = (Ambient){
        .curve = *curve, .daylight = {.assumed_lux = -1, .dark_since = USEC_NEVER}, .to_learn = -1};
}

static void learn(Ambient *a, usec_t now, double percent) {
    double lux = a->daylight.readings[0].lux;

    light_curve_learn(&a->curve, (LightPoint){lux, percent});
    daylight_assume(&a->daylight, now, lux);
    a->to_learn = -1;
}

/* A sensor gives a false 0 until its first poll, and for some seconds after a sleep. */
static void learn_with_doubt(Ambient *a, usec_t now, double percent) {
    const Daylight *d = &a->daylight;
    const Reading *latest = &d->readings[0];

    if (now >= a->doubt.until)
        a->doubt = (Doubt){.lux_before = -1, .curve_before = a->curve};
    a->doubt.percent = percent;
    if (d->count > 1 && daylight_differs(latest->lux, latest[1].lux)) {
        a->doubt.until = latest->at + GLITCH_LASTS;
        a->doubt.lux_before = latest[1].lux;
    } else if (latest->at == a->listening_since && latest->lux < NEAR_ZERO_LUX) {
        a->doubt.until =
            MAX(a->doubt.until,
                latest->at + (d->assumed_lux >= NEAR_ZERO_LUX ? WAKING_LASTS : GLITCH_LASTS));
    }
    learn(a, now, percent);
}

static bool was_glitch(const Ambient *a, usec_t now, double lux) {
    if (now >= a->doubt.until)
        return false;
    return a->doubt.lux_before < 0 ? daylight_differs(lux, a->daylight.assumed_lux)
                                   : !daylight_differs(lux, a->doubt.lux_before);
}

static void expect_glow(Ambient *a, usec_t now, double change_percent, usec_t duration) {
    if (now >= a->glow_until)
        a->glow_from_lux = a->daylight.assumed_lux;
    a->glow_until = now + duration + GLOW_LAGS;
    a->glow_direction = (change_percent > 0) - (change_percent < 0);
}

static bool is_glow(const Ambient *a, usec_t now, double lux) {
    double change = (lux - a->glow_from_lux) * a->glow_direction;

    return now < a->glow_until && a->glow_from_lux < GLOW_LUX_MAX && change > 0 &&
           change <= GLOW_LUX_MAX;
}

void ambient_read(Ambient *a, usec_t now, double lux) {
    if (!isfinite(lux) || lux < 0) {
        ambient_interrupt(a);
        return;
    }

    lux = fmin(lux, LUX_MAX);
    if (a->daylight.count == 0)
        a->listening_since = now;
    daylight_read(&a->daylight, now, lux);
    if (a->to_learn >= 0) {
        learn_with_doubt(a, now, a->to_learn);
    } else if (is_glow(a, now, lux)) {
        daylight_assume(&a->daylight, now, lux);
    } else if (was_glitch(a, now, lux)) {
        a->curve = a->doubt.curve_before;
        a->doubt.until = 0;
        learn(a, now, a->doubt.percent);
    }
}

void ambient_interrupt(Ambient *a) {
    daylight_interrupt(&a->daylight);
    a->doubt.until = a->glow_until = 0;
}

void ambient_correct(Ambient *a, usec_t now, double from_percent, double percent) {
    a->to_learn = percent;
    if (a->daylight.count == 0)
        return;
    learn_with_doubt(a, now, percent);
    expect_glow(a, now, percent - from_percent, 0);
}

void ambient_forget(Ambient *a) {
    a->curve = (LightCurve){0};
    a->daylight.assumed_lux = a->to_learn = -1;
    a->doubt.until = a->glow_until = 0;
}

usec_t ambient_deadline(const Ambient *a, usec_t now) {
    if (a->daylight.assumed_lux >= 0 || a->daylight.count == 0)
        return daylight_deadline(&a->daylight, now);
    return MAX(a->listening_since + DAYLIGHT_RISE_HOLD, a->weighed_at + USEC_PER_SEC);
}

/* The first light after a start is held to the same times as a change. */
static bool find_first_light(Ambient *a, usec_t now, double percent) {
    if (a->daylight.count == 0 || now < a->listening_since + DAYLIGHT_RISE_HOLD)
        return false;

    double lux = daylight_recent(&a->daylight, now);
    a->weighed_at = now;
    if (now < a->listening_since + DAYLIGHT_FALL_HOLD &&
        light_curve_percent(&a->curve, lux) < percent)
        return false;
    daylight_assume(&a->daylight, now, lux);
    return true;
}

bool ambient_advance(Ambient *a, usec_t now, double percent, AmbientMove *ret) {
    if (a->daylight.assumed_lux < 0 ? !find_first_light(a, now, percent)
                                    : !daylight_changed(&a->daylight, now))
        return false;

    ret->percent = light_curve_percent(&a->curve, a->daylight.assumed_lux);
    ret->duration = ret->percent > percent ? BRIGHTEN_TAKES : DARKEN_TAKES;
    a->glow_until = 0;
    expect_glow(a, now, ret->percent - percent, ret->duration);
    return true;
}
