/* SPDX-License-Identifier: MIT */
#include "paneld/core/limits.h"

#include <math.h>

#define LOW_DUTY_BELOW_HZ 1000
#define DWELL_PERIODS 5
#define DWELL_MIN_US 1000

/* Returns NULL if AllowLowDuty may lower the floor. */
static const char *why_no_low_duty(const Settings *s) {
    if (s->low_duty_percent == 0)
        return "the panel's profile allows no low duty";
    if (s->pwm_frequency_hz == 0 || s->pwm_frequency_hz >= LOW_DUTY_BELOW_HZ)
        return "it needs a PwmFrequencyHz under 1000";
    if (s->sources[KEY_MIN_DUTY] == SOURCE_OVERRIDE)
        return "MinDutyPercent is overridden";
    return NULL;
}

static double floor_percent(const Settings *s) {
    return s->allow_low_duty && !why_no_low_duty(s) ? s->low_duty_percent : s->min_duty_percent;
}

void limits_resolve(const Settings *s, const Edid *edid, Limits *ret) {
    double pwm_hz = s->pwm_frequency_hz > 0 ? s->pwm_frequency_hz : s->pwm_min_hz;

    ret->floor_percent = floor_percent(s);
    ret->ceiling_percent = s->max_duty_percent >= ret->floor_percent ? s->max_duty_percent : 100;
    ret->enforce_floor =
        s->sources[KEY_ENFORCE_FLOOR] != SOURCE_DEFAULT
            ? s->enforce_floor
            : (s->sources[KEY_MIN_DUTY] != SOURCE_DEFAULT && ret->floor_percent > 0) ||
                  s->sources[KEY_MAX_DUTY] != SOURCE_DEFAULT;
    ret->dwell_us = (usec_t)fmax(DWELL_MIN_US, ceil(DWELL_PERIODS * 1e6 / pwm_hz));
    ret->ramp_us = (usec_t)(s->ramp_ms * (double)USEC_PER_MSEC);
    ret->idle_dim_sec = (uint32_t)ceil(s->idle_dim_sec);
    ret->switch_under_vrr = s->switch_under_vrr;
    ret->dim_percent = s->dim_percent;

    /* Some panels flicker at a rate that they list, so only a profile turns auto on. */
    rates_find(edid, s, &ret->rates);
    ret->refresh_mode_is_set = s->sources[KEY_REFRESH_MODE] != SOURCE_DEFAULT;
    if (ret->refresh_mode_is_set)
        ret->refresh_mode = s->refresh_mode;
    else if (*s->model && s->sources[KEY_MIN_REFRESH] != SOURCE_DEFAULT && ret->rates.low_hz > 0)
        ret->refresh_mode = REFRESH_AUTO;
    else
        ret->refresh_mode = REFRESH_UNMANAGED;
}

static const char *origin(char *const origins[KEY_COUNT], Key key) {
    return origins[key] ? origins[key] : "default";
}

static void check_datasheet(const Settings *s, const Settings *sheet,
                            char *const origins[KEY_COUNT], StrList *warnings) {
    double pwm_hz = s->pwm_frequency_hz > 0 ? s->pwm_frequency_hz : s->pwm_min_hz;
    Key pwm_key = s->pwm_frequency_hz > 0 ? KEY_PWM_FREQUENCY : KEY_PWM_MIN;
    bool low_duty = sheet->low_duty_percent > 0 && s->pwm_frequency_hz > 0 &&
                    s->pwm_frequency_hz < LOW_DUTY_BELOW_HZ;
    const struct {
        Key key, limit_key;
        const char *what;
        double value, limit;
        bool is_maximum;
    } rules[] = {
        {KEY_MIN_DUTY, KEY_MIN_DUTY, "the floor in percent", floor_percent(s),
         low_duty ? sheet->low_duty_percent : sheet->min_duty_percent, false},
        {KEY_MAX_DUTY, KEY_MAX_DUTY, "the ceiling in percent", s->max_duty_percent,
         sheet->max_duty_percent, true},
        {pwm_key, KEY_PWM_MIN, "the PWM frequency", pwm_hz, sheet->pwm_min_hz, false},
        {pwm_key, KEY_PWM_MAX, "the PWM frequency", pwm_hz, sheet->pwm_max_hz, true},
        {KEY_MIN_REFRESH, KEY_MIN_REFRESH, "the lowest rate", s->min_refresh_hz,
         sheet->min_refresh_hz, false},
        {KEY_MIN_CLOCK, KEY_MIN_CLOCK, "the lowest pixel clock", s->min_clock_khz,
         sheet->min_clock_khz, false},
        {KEY_MAX_CLOCK, KEY_MAX_CLOCK, "the highest pixel clock", s->max_clock_khz,
         sheet->max_clock_khz, true},
        {KEY_MIN_H_TOTAL, KEY_MIN_H_TOTAL, "the lowest H total", s->min_h_total, sheet->min_h_total,
         false},
        {KEY_MIN_V_TOTAL, KEY_MIN_V_TOTAL, "the lowest V total", s->min_v_total, sheet->min_v_total,
         false},
        {KEY_MAX_FRAME_CLOCK, KEY_MAX_FRAME_CLOCK, "the highest frame clock",
         s->max_frame_clock_khz, sheet->max_frame_clock_khz, true},
    };

    for (size_t i = 0; i < ARRAY_SIZE(rules); i++) {
        bool past =
            rules[i].is_maximum ? rules[i].value > rules[i].limit : rules[i].value < rules[i].limit;

        if (past && sheet->sources[rules[i].limit_key] != SOURCE_DEFAULT)
            strlist_add(warnings, "%s: %s is %g, %s the %s datasheet's limit of %g; obeyed",
                        origin(origins, rules[i].key), rules[i].what, rules[i].value,
                        rules[i].is_maximum ? "above" : "below", sheet->model, rules[i].limit);
    }
}

void limits_check(const Settings *s, const Settings *datasheet, char *const origins[KEY_COUNT],
                  StrList *warnings) {
    const char *why = s->allow_low_duty ? why_no_low_duty(s) : NULL;

    if (why)
        strlist_add(warnings, "%s: AllowLowDuty has no effect: %s",
                    origin(origins, KEY_ALLOW_LOW_DUTY), why);
    if (s->max_duty_percent < floor_percent(s))
        strlist_add(warnings, "%s: MaxDutyPercent=%g is ignored: it is below the floor of %g (%s)",
                    origin(origins, KEY_MAX_DUTY), s->max_duty_percent, floor_percent(s),
                    origin(origins, KEY_MIN_DUTY));
    check_datasheet(s, datasheet, origins, warnings);
}
