/* SPDX-License-Identifier: MIT */
#include "paneld/limits/limits.h"

#include <math.h>

#define LOW_DUTY_BELOW_HZ 1000
#define SUSPECT_FLOOR_PERCENT 0.1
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

static bool is_set(const Settings *s, Key key) {
    return s->sources[key] != SOURCE_DEFAULT;
}

/* A rated floor is real duty. Any other is a share of max_brightness, as its author tried it. */
static bool floor_is_rated(const Settings *s) {
    return is_set(s, KEY_RATED_MIN_DUTY) && !is_set(s, KEY_MIN_DUTY);
}

static double floor_as_written(const Settings *s) {
    if (s->allow_low_duty && !why_no_low_duty(s))
        return s->low_duty_percent;
    return floor_is_rated(s) ? s->rated_min_duty_percent : s->min_duty_percent;
}

static double floor_duty(const Settings *s) {
    double written = floor_as_written(s);

    return floor_is_rated(s) ? written
                             : s->driver_min_percent + (1 - s->driver_min_percent / 100) * written;
}

static double floor_share(const Settings *s, const Drive *drive) {
    double written = floor_as_written(s), gain = drive->gain > 0 ? drive->gain : 1;

    if (!floor_is_rated(s) || !is_set(s, KEY_DRIVER_MIN))
        return written;
    return CLAMP((written - s->driver_min_percent) / (1 - s->driver_min_percent / 100) / gain, 0,
                 100);
}

/* Where the duty at a reading of 0 is unknown, it is taken to be 0. */
static void resolve_readings(const Settings *s, const Machine *machine, const Drive *drive,
                             Limits *ret) {
    double zero = is_set(s, KEY_DRIVER_MIN) ? s->driver_min_percent : drive->zero_percent;
    bool is_pwm = drive->kind <= LIGHT_PWM;

    ret->reads_back = machine->reads_back && s->shape == SHAPE_BY_DEVICE;
    ret->zero_percent = is_pwm && (zero > 0 || is_set(s, KEY_DRIVER_MIN)) ? zero : -1;
    ret->full_reading =
        drive->full_reading > 0 ? drive->full_reading : machine->scale.max_brightness;
    ret->least_reading =
        is_pwm && floor_is_rated(s)
            ? floor(fmax(floor_as_written(s) - zero, 0) / (100 - zero) * ret->full_reading)
            : 0;
}

static void resolve_range(const Settings *s, const Edid *edid, const Machine *machine,
                          Limits *ret) {
    Drive drive = machine_drive(machine, edid);
    bool has_floor = (is_set(s, KEY_MIN_DUTY) || floor_is_rated(s)) && floor_as_written(s) > 0;

    resolve_readings(s, machine, &drive, ret);
    ret->kind = drive.kind;
    ret->scale = machine->scale;
    ret->scale.shape = s->shape;
    ret->scale.least_step = machine_least_step(machine);
    ret->floor_percent = floor_share(s, &drive);
    ret->floor_is_rated = floor_is_rated(s);
    ret->duty_is_known =
        is_set(s, KEY_DRIVER_MIN) && !machine->scale.perceptual && drive.kind <= LIGHT_PWM;
    ret->ceiling_percent = s->max_duty_percent >= ret->floor_percent ? s->max_duty_percent : 100;
    ret->enforce_floor = is_set(s, KEY_ENFORCE_FLOOR) ? s->policy.enforce_floor
                                                      : has_floor || is_set(s, KEY_MAX_DUTY);
}

void limits_resolve(const Settings *s, const Edid *edid, const Machine *machine, Limits *ret) {
    double pwm_hz = s->pwm_frequency_hz > 0 ? s->pwm_frequency_hz : s->pwm_min_hz;

    resolve_range(s, edid, machine, ret);
    ret->dwell_us = (usec_t)fmax(DWELL_MIN_US, ceil(DWELL_PERIODS * 1e6 / pwm_hz));

    /* Some panels flicker at a rate that they list, so only a profile or a rate in a key turns auto
     * on. */
    rates_find(edid, s, &ret->rates);
    ret->refresh_mode_is_set = s->sources[KEY_REFRESH_MODE] != SOURCE_DEFAULT;

    bool is_vouched = *s->model && is_set(s, KEY_MIN_REFRESH) && ret->rates.low_hz > 0;
    bool is_named = ret->rates.battery_hz > 0 || ret->rates.saver_hz > 0;
    ret->refresh_mode = ret->refresh_mode_is_set ? s->policy.refresh_mode
                        : is_vouched || is_named ? REFRESH_AUTO
                                                 : REFRESH_UNMANAGED;
    ret->low_lacks_yes = is_named && !is_vouched && !ret->refresh_mode_is_set;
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
    Key floor_key = floor_is_rated(s) ? KEY_RATED_MIN_DUTY : KEY_MIN_DUTY;
    Key sheet_key = is_set(sheet, KEY_RATED_MIN_DUTY) ? KEY_RATED_MIN_DUTY : KEY_MIN_DUTY;
    double sheet_floor =
        sheet_key == KEY_MIN_DUTY ? sheet->min_duty_percent : sheet->rated_min_duty_percent;
    const struct {
        Key key, limit_key;
        const char *what;
        double value, limit;
        bool is_maximum;
    } rules[] = {
        {floor_key, sheet_key, "the floor in percent", floor_duty(s),
         low_duty ? sheet->low_duty_percent : sheet_floor, false},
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

        if (past && is_set(sheet, rules[i].limit_key))
            strlist_add(warnings, "%s: %s is %g, %s the %s datasheet's limit of %g; obeyed",
                        origin(origins, rules[i].key), rules[i].what, rules[i].value,
                        rules[i].is_maximum ? "above" : "below", sheet->model, rules[i].limit);
    }
}

void limits_check(const Settings *s, const Limits *limits, const Settings *datasheet,
                  char *const origins[KEY_COUNT], StrList *warnings) {
    const char *why = s->allow_low_duty ? why_no_low_duty(s) : NULL;

    if (why)
        strlist_add(warnings, "%s: AllowLowDuty has no effect: %s",
                    origin(origins, KEY_ALLOW_LOW_DUTY), why);
    if (s->max_duty_percent < limits->floor_percent)
        strlist_add(warnings, "%s: MaxDutyPercent=%g is ignored: it is below the floor of %g (%s)",
                    origin(origins, KEY_MAX_DUTY), s->max_duty_percent, limits->floor_percent,
                    origin(origins, floor_is_rated(s) ? KEY_RATED_MIN_DUTY : KEY_MIN_DUTY));
    if (floor_as_written(s) > 0 && floor_as_written(s) < SUSPECT_FLOOR_PERCENT)
        strlist_add(warnings,
                    "%s: a floor of %g %% is dark on most panels; the value is in percent, so a "
                    "twentieth is written as 5",
                    origin(origins, floor_is_rated(s) ? KEY_RATED_MIN_DUTY : KEY_MIN_DUTY),
                    floor_as_written(s));
    if (s->picture_by_gamma && s->darkest_picture_percent == 100)
        strlist_add(warnings,
                    "%s: PictureByGamma has no effect: it needs a DarkestPicturePercent under 100",
                    origin(origins, KEY_PICTURE_BY_GAMMA));
    for (Key key = KEY_REFRESH_ON_BATTERY; key <= KEY_REFRESH_ON_SAVER; key++)
        if (is_set(s, key) && limits->rates.native_hz > 0 && limits->rates.low_hz == 0)
            strlist_add(warnings, "%s: this rate has no effect, since the panel has only one: %s",
                        origin(origins, key), limits->rates.why_no_low);
    if ((is_set(s, KEY_REFRESH_ON_SAVER) || is_set(s, KEY_LIGHT_ON_SAVER)) &&
        s->policy.saver_below_percent == 0 && !s->policy.follow_power_profile)
        strlist_add(warnings,
                    "%s: the saver never begins: it needs SaverBelowPercent or FollowPowerProfile",
                    origin(origins, is_set(s, KEY_LIGHT_ON_SAVER) ? KEY_LIGHT_ON_SAVER
                                                                  : KEY_REFRESH_ON_SAVER));
    if (s->derive_from_range && limits->rates.low_hz == 0)
        strlist_add(warnings, "%s: DeriveFromRange has no effect: %s",
                    origin(origins, KEY_DERIVE_FROM_RANGE), limits->rates.why_no_low);
    check_datasheet(s, datasheet, origins, warnings);
}
