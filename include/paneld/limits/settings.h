/* SPDX-License-Identifier: MIT */
/* The values of all [Panel] and [Policy] keys for one panel. src/config/keys.c describes them. */
#pragma once

#include "paneld/limits/curve.h"

typedef enum RefreshMode {
    REFRESH_UNMANAGED,
    REFRESH_AUTO,
    REFRESH_LOW,
    REFRESH_NATIVE,
    REFRESH_MODE_COUNT,
} RefreshMode;

#define REFRESH_MODE_CHOICES "auto, low, native or unmanaged"

extern const char *const refresh_mode_names[REFRESH_MODE_COUNT + 1];

const char *refresh_mode_name(RefreshMode mode);
bool refresh_mode_parse(const char *name, RefreshMode *ret);

typedef enum Key {
    KEY_MODEL,
    KEY_NOTE,
    KEY_MIN_DUTY,
    KEY_MAX_DUTY,
    KEY_RATED_MIN_DUTY,
    KEY_LOW_DUTY,
    KEY_DRIVER_MIN,
    KEY_CURVE,
    KEY_PWM_FREQUENCY,
    KEY_PWM_MIN,
    KEY_PWM_MAX,
    KEY_LUMINANCE,
    KEY_WATTS,
    KEY_MIN_REFRESH,
    KEY_MIN_CLOCK,
    KEY_MAX_CLOCK,
    KEY_MIN_H_TOTAL,
    KEY_MIN_V_TOTAL,
    KEY_MAX_FRAME_CLOCK,
    KEY_DERIVE_FROM_RANGE,
    KEY_RAMP,
    KEY_AUTO_BRIGHTNESS,
    KEY_DIM,
    KEY_DIM_FADE,
    KEY_IDLE_DIM,
    KEY_IDLE_DIM_ON_BATTERY,
    KEY_IDLE_DIM_ON_AC,
    KEY_ENFORCE_FLOOR,
    KEY_ALLOW_LOW_DUTY,
    KEY_DARKEST_PICTURE,
    KEY_PICTURE_BY_GAMMA,
    KEY_SEPARATE_BATTERY_LEVEL,
    KEY_REFRESH_MODE,
    KEY_SWITCH_UNDER_VRR,
    KEY_BACKLIGHT,
    KEY_COUNT,
} Key;

typedef enum Source {
    SOURCE_DEFAULT,
    SOURCE_MACHINE, /* the EDID, the VBT or the driver */
    SOURCE_PROFILE, /* a file that names a Model */
    SOURCE_OVERRIDE,
} Source;

#define SETTING_TEXT_SIZE 512

/* A number without a default is 0 while it is unknown. */
typedef struct Settings {
    char model[SETTING_TEXT_SIZE], note[SETTING_TEXT_SIZE], backlight[SETTING_TEXT_SIZE];
    double min_duty_percent, max_duty_percent, low_duty_percent;
    double rated_min_duty_percent, driver_min_percent;
    Shape shape;
    bool derive_from_range;
    double pwm_frequency_hz, pwm_min_hz, pwm_max_hz;
    double luminance_nits, backlight_watts;
    double min_refresh_hz, min_clock_khz, max_clock_khz;
    double min_h_total, min_v_total, max_frame_clock_khz;
    double ramp_ms, dim_percent, dim_fade_ms;
    double idle_dim_sec, idle_dim_sec_on_battery, idle_dim_sec_on_ac;
    bool auto_brightness, enforce_floor, allow_low_duty, separate_battery_level, switch_under_vrr;
    double darkest_picture_percent;
    bool picture_by_gamma;
    RefreshMode refresh_mode;
    Source sources[KEY_COUNT];
} Settings;

/* For an unknown panel. */
extern const Settings settings_default;
