/* SPDX-License-Identifier: MIT */
#include "paneld/limits/rates.h"

#include <math.h>
#include <stdio.h>

#define LISTED_TOLERANCE_HZ 0.5 /* a listed rate may be this far under MinRefreshHz */
#define LEAST_DROP_HZ 2.0       /* a smaller drop is not worth a mode change */
#define CLOCK_ONLY_SLACK_HZ 1.0 /* this near MinRefreshHz, the porch stays as it is */
#define TRIAL_FROM_HZ 30.0      /* under this, a listed rate is meant for films */
#define FRAME_CLOCK_HZ 60.0
#define CLOCK_STEP_KHZ 10 /* an EDID's resolution */
#define V_BLANK_MAX 4095  /* an EDID's field width */

Key rates_missing_limit(const Settings *s) {
    return s->min_clock_khz == 0         ? KEY_MIN_CLOCK
           : s->max_clock_khz == 0       ? KEY_MAX_CLOCK
           : s->min_h_total == 0         ? KEY_MIN_H_TOTAL
           : s->min_v_total == 0         ? KEY_MIN_V_TOTAL
           : s->max_frame_clock_khz == 0 ? KEY_MAX_FRAME_CLOCK
                                         : KEY_COUNT;
}

static bool keeps_limits(const Timing *t, const Settings *s) {
    double frame_clock_khz = FRAME_CLOCK_HZ * t->h.total * t->v.total / 1000;

    return timing_hz(t) >= s->min_refresh_hz && t->clock_khz >= s->min_clock_khz &&
           (s->max_clock_khz == 0 || t->clock_khz <= s->max_clock_khz) &&
           t->h.total >= s->min_h_total && t->v.total >= s->min_v_total &&
           (s->max_frame_clock_khz == 0 || frame_clock_khz < s->max_frame_clock_khz) &&
           t->v.total - t->v.active <= V_BLANK_MAX;
}

/* Only a timing that differs in its clock alone can spare i915 the blanking, so that comes
 * first. The front porch grows only where the clock's minimum leaves the rate too high. */
static bool derive(const Timing *native, const Settings *s, Timing *ret) {
    double clock_khz = s->min_refresh_hz * native->h.total * native->v.total / 1000;
    Timing t = *native;

    clock_khz = ceil(fmax(clock_khz, s->min_clock_khz) / CLOCK_STEP_KHZ) * CLOCK_STEP_KHZ;
    if (clock_khz > native->clock_khz)
        return false;
    t.clock_khz = (uint32_t)clock_khz;
    if (!keeps_limits(&t, s))
        return false;

    bool lengthen = timing_hz(&t) > s->min_refresh_hz + CLOCK_ONLY_SLACK_HZ;
    do {
        *ret = t;
        t.v.front_porch++;
        t.v.total++;
    } while (lengthen && keeps_limits(&t, s));
    return true;
}

/* As adaptive sync does it: the clock and the lines stay, and the vertical front porch grows. */
static bool derive_from_range(const Edid *edid, const Settings *s, Timing *ret) {
    const Timing *native = &edid->timings[0];
    double hz = fmax(edid->facts.range_min_hz, s->min_refresh_hz);

    if (edid->facts.range_min_hz == 0 || edid->timing_count == 0)
        return false;

    double lines = fmin(floor(native->clock_khz * 1000.0 / native->h.total / hz),
                        native->v.active + V_BLANK_MAX);
    if (lines <= native->v.total)
        return false;
    *ret = *native;
    ret->v.total = (uint32_t)lines;
    ret->v.front_porch += ret->v.total - native->v.total;
    return timing_hz(ret) <= timing_hz(native) - LEAST_DROP_HZ && keeps_limits(ret, s);
}

bool rates_could_use_range(const Edid *edid, const Settings *settings) {
    Timing timing;

    return !settings->derive_from_range && derive_from_range(edid, settings, &timing);
}

static const char *why_not_derived(const Edid *edid, const Settings *s) {
    if (rates_could_use_range(edid, s))
        return "DeriveFromRange, which would make one inside its declared range, is off";
    if (rates_missing_limit(s) == KEY_COUNT)
        return "the profile's timing limits leave no room for one";
    return s->derive_from_range ? "it declares no range that goes lower"
                                : "no profile gives timing limits to derive one from";
}

static void explain_no_low(const Edid *edid, const Settings *s, Rates *r) {
    if (r->native_hz == 0)
        snprintf(r->why_no_low, sizeof(r->why_no_low), "the panel has no EDID timing");
    else if (s->min_refresh_hz > r->native_hz - LEAST_DROP_HZ)
        snprintf(r->why_no_low, sizeof(r->why_no_low),
                 "the panel is specified for no less than %g Hz (MinRefreshHz)", s->min_refresh_hz);
    else
        snprintf(r->why_no_low, sizeof(r->why_no_low),
                 "the EDID lists no rate from %g to %.0f Hz, and %s", s->min_refresh_hz,
                 r->native_hz - LEAST_DROP_HZ, why_not_derived(edid, s));
}

static bool same_axis(const TimingAxis *a, const TimingAxis *b) {
    return a->total == b->total && a->front_porch == b->front_porch && a->sync == b->sync;
}

/* The default of MinRefreshHz is only a guess, so the next listed rate under it may be tried. */
static const Timing *find_worth_a_trial(const Edid *edid, const Settings *s, size_t allowed_count) {
    const Timing *next = &edid->timings[allowed_count];

    return s->sources[KEY_MIN_REFRESH] == SOURCE_DEFAULT && allowed_count < edid->timing_count &&
                   timing_hz(next) >= TRIAL_FROM_HZ - LISTED_TOLERANCE_HZ &&
                   timing_hz(next) <= timing_hz(&edid->timings[0]) - LEAST_DROP_HZ
               ? next
               : NULL;
}

/* The lowest that is allowed. A listed rate wins if it is nearly as low: every desktop can set it.
 */
static bool choose_low(const Edid *edid, const Settings *s, Rates *r) {
    const Timing *native = &edid->timings[0], *lowest = &edid->timings[r->allowed_count - 1];
    const Timing *untried = find_worth_a_trial(edid, s, r->allowed_count);
    double under_listed_hz = timing_hz(lowest) - LEAST_DROP_HZ;

    if (rates_missing_limit(s) == KEY_COUNT && derive(native, s, &r->low) &&
        timing_hz(&r->low) <= under_listed_hz)
        return true;
    r->low_is_from_range = s->derive_from_range && derive_from_range(edid, s, &r->low) &&
                           timing_hz(&r->low) <= under_listed_hz;
    if (r->low_is_from_range)
        return true;

    bool lists_one = timing_hz(lowest) <= timing_hz(native) - LEAST_DROP_HZ;
    r->low_needs_trial = !lists_one && untried;
    r->low_is_listed = lists_one || untried;
    r->low = r->low_needs_trial ? *untried : *lowest;
    return r->low_is_listed;
}

double rates_nearest(const Rates *r, double hz) {
    double best = r->native_hz;

    for (const double *rate = r->allowed_hz; rate < r->allowed_hz + r->allowed_count; rate++)
        if (fabs(*rate - hz) < fabs(best - hz) &&
            (!r->low_needs_trial || *rate != r->low_hz || fabs(*rate - hz) <= RATE_NAMED_WITHIN_HZ))
            best = *rate;
    return best;
}

/* To write a rate in a key is to say yes to it. */
static void choose_for_power(const Settings *s, Rates *r) {
    r->battery_hz = s->refresh_hz_on_battery > 0 ? rates_nearest(r, s->refresh_hz_on_battery) : 0;
    r->saver_hz = s->refresh_hz_on_saver > 0 ? rates_nearest(r, s->refresh_hz_on_saver) : 0;
    r->low_needs_trial &= r->battery_hz != r->low_hz && r->saver_hz != r->low_hz;
}

void rates_find(const Edid *edid, const Settings *settings, Rates *ret) {
    const Timing *native = &edid->timings[0];

    *ret = (Rates){0};
    for (size_t i = 0; i < edid->timing_count; i++) {
        double hz = timing_hz(&edid->timings[i]);

        if (i > 0 && hz < settings->min_refresh_hz - LISTED_TOLERANCE_HZ)
            break;
        ret->allowed_hz[ret->allowed_count++] = rate_round(hz);
    }
    ret->native_hz = ret->allowed_hz[0];
    if (ret->allowed_count == 0 || !choose_low(edid, settings, ret)) {
        explain_no_low(edid, settings, ret);
        return;
    }

    ret->low_hz = rate_round(timing_hz(&ret->low));
    ret->low_differs_in_clock_alone =
        same_axis(&ret->low.h, &native->h) && same_axis(&ret->low.v, &native->v);
    if (!ret->low_is_listed || ret->low_needs_trial)
        ret->allowed_hz[ret->allowed_count++] = ret->low_hz;
    choose_for_power(settings, ret);
}
