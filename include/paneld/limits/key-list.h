/* SPDX-License-Identifier: MIT */
/*
 * Every key of [Panel] and [Policy], declared once. The enum, the structs, the defaults, parsing,
 * udev's names, status, completion and the log of events all come from these rows.
 *
 *   X(ID, field, section, name, udev name, type, default, least, most, unit, follows, help)
 *
 * A number that is 0 and has no default is unknown. A key that is not set has the value of the one
 * that it follows, or of none with COUNT.
 */
#pragma once

/* clang-format off */

/* From these the daemon works out a panel's range and rates. */
#define LIMIT_KEYS(X) \
    X(MODEL, model, "Panel", "Model", \
      "MODEL", TEXT, "", 0, 0, "", COUNT, \
      "The profile's name") \
    X(NOTE, note, "Panel", "Note", \
      "NOTE", TEXT, "", 0, 0, "", COUNT, \
      "A remark that status and identify show") \
    X(MIN_DUTY, min_duty_percent, "Panel", "MinDutyPercent", \
      "MIN_DUTY_PERCENT", NUMBER, 1, 0, 100, "%", COUNT, \
      "The floor, as a share of max_brightness. It wins over RatedMinDutyPercent") \
    X(MAX_DUTY, max_duty_percent, "Panel", "MaxDutyPercent", \
      "MAX_DUTY_PERCENT", NUMBER, 100, 1, 100, "%", COUNT, \
      "The ceiling, as a share of max_brightness") \
    X(RATED_MIN_DUTY, rated_min_duty_percent, "Panel", "RatedMinDutyPercent", \
      "RATED_MIN_DUTY_PERCENT", NUMBER, 0, 0, 100, "%", COUNT, \
      "The datasheet's lowest PWM duty, from which the floor is worked out") \
    X(LOW_DUTY, low_duty_percent, "Panel", "LowDutyPercent", \
      "LOW_DUTY_PERCENT", NUMBER, 0, 0, 100, "%", COUNT, \
      "The lower floor that the datasheet allows with PWM under 1 kHz") \
    X(DRIVER_MIN, driver_min_percent, "Panel", "DriverMinPercent", \
      "DRIVER_MIN_PERCENT", NUMBER, 0, 0, 50, "%", COUNT, \
      "The duty that this laptop's driver gives at level 0") \
    X(CURVE, shape, "Panel", "Curve", \
      "CURVE", SHAPE, 0, 0, 0, "", COUNT, \
      "The shape of the scale: square or linear, where the driver's scale misleads") \
    X(PWM_FREQUENCY, pwm_frequency_hz, "Panel", "PwmFrequencyHz", \
      "PWM_FREQUENCY_HZ", NUMBER, 0, 20, 1e6, "Hz", COUNT, \
      "The PWM frequency that the firmware uses, if you know it. It changes only the dwell") \
    X(PWM_MIN, pwm_min_hz, "Panel", "PwmMinHz", \
      "PWM_MIN_HZ", NUMBER, 200, 20, 1e6, "Hz", COUNT, \
      "The lowest PWM frequency allowed: sets the dwell without PwmFrequencyHz") \
    X(PWM_MAX, pwm_max_hz, "Panel", "PwmMaxHz", \
      "PWM_MAX_HZ", NUMBER, 0, 20, 1e6, "Hz", COUNT, \
      "The highest PWM frequency allowed") \
    X(LUMINANCE, luminance_nits, "Panel", "LuminanceNits", \
      "LUMINANCE_NITS", NUMBER, 0, 1, 1e4, "nits", COUNT, \
      "Typical white luminance at full duty, in cd/m2") \
    X(WATTS, backlight_watts, "Panel", "BacklightWatts", \
      "BACKLIGHT_WATTS", NUMBER, 0, 0.1, 100, "W", COUNT, \
      "Maximum backlight power at full duty") \
    X(MIN_REFRESH, min_refresh_hz, "Panel", "MinRefreshHz", \
      "MIN_REFRESH_HZ", NUMBER, 48, 20, 1000, "Hz", COUNT, \
      "The lowest frame rate. In a profile, it makes auto the default mode") \
    X(MIN_CLOCK, min_clock_khz, "Panel", "MinPixelClockKHz", \
      "MIN_PIXEL_CLOCK_KHZ", NUMBER, 0, 1e4, 1e7, "kHz", COUNT, \
      "The lowest pixel clock. Without it, no unlisted rate is derived") \
    X(MAX_CLOCK, max_clock_khz, "Panel", "MaxPixelClockKHz", \
      "MAX_PIXEL_CLOCK_KHZ", NUMBER, 0, 1e4, 1e7, "kHz", COUNT, \
      "The highest pixel clock") \
    X(MIN_H_TOTAL, min_h_total, "Panel", "MinHTotal", \
      "MIN_H_TOTAL", NUMBER, 0, 100, 65535, "", COUNT, \
      "The shortest line in pixels, blanking included") \
    X(MIN_V_TOTAL, min_v_total, "Panel", "MinVTotal", \
      "MIN_V_TOTAL", NUMBER, 0, 100, 65535, "", COUNT, \
      "The shortest frame in lines, blanking included") \
    X(MAX_FRAME_CLOCK, max_frame_clock_khz, "Panel", "MaxFrameClockKHz", \
      "MAX_FRAME_CLOCK_KHZ", NUMBER, 0, 1e4, 1e7, "kHz", COUNT, \
      "H total x V total x 60 Hz stays below this") \
    X(DERIVE_FROM_RANGE, derive_from_range, "Panel", "DeriveFromRange", \
      "DERIVE_FROM_RANGE", BOOLEAN, 0, 0, 0, "", COUNT, \
      "Derive a low rate inside the range that the EDID declares") \
    X(ALLOW_LOW_DUTY, allow_low_duty, "Policy", "AllowLowDuty", \
      "ALLOW_LOW_DUTY", BOOLEAN, 0, 0, 0, "", COUNT, \
      "Use LowDutyPercent as the floor") \
    X(DARKEST_PICTURE, darkest_picture_percent, "Policy", "DarkestPicturePercent", \
      "DARKEST_PICTURE_PERCENT", NUMBER, 100, 1, 100, "%", COUNT, \
      "Under the floor, darken the picture to this share of its light; 100 is off") \
    X(PICTURE_BY_GAMMA, picture_by_gamma, "Policy", "PictureByGamma", \
      "PICTURE_BY_GAMMA", BOOLEAN, 0, 0, 0, "", COUNT, \
      "Darken with the compositor's gamma ramp, and not with an overlay") \
    X(REFRESH_ON_BATTERY, refresh_hz_on_battery, "Policy", "RefreshHzOnBattery", \
      "REFRESH_HZ_ON_BATTERY", NUMBER, 0, 20, 1000, "Hz", COUNT, \
      "The rate that auto uses on battery: the nearest that is allowed. By default the low rate") \
    X(REFRESH_ON_SAVER, refresh_hz_on_saver, "Policy", "RefreshHzOnSaver", \
      "REFRESH_HZ_ON_SAVER", NUMBER, 0, 20, 1000, "Hz", REFRESH_ON_BATTERY, \
      "The same for the saver; by default the battery's") \
    X(BACKLIGHT, backlight, "Policy", "Backlight", \
      "BACKLIGHT", TEXT, "", 0, 0, "", COUNT, \
      "The backlight device's name, where paneld picks the wrong one")

/* These go to the policy as they are, in Setup.keys. */
#define POLICY_KEYS(X) \
    X(RAMP, ramp_ms, "Policy", "RampMs", \
      "RAMP_MS", NUMBER, 200, 0, 60000, "ms", COUNT, \
      "How long a change of brightness takes") \
    X(AUTO_BRIGHTNESS, auto_brightness, "Policy", "AutoBrightness", \
      "AUTO_BRIGHTNESS", BOOLEAN, 0, 0, 0, "", COUNT, \
      "Follow the room's light") \
    X(DIM, dim_percent, "Policy", "DimPercent", \
      "DIM_PERCENT", NUMBER, 50, 0, 100, "%", COUNT, \
      "The dimmed brightness, as a share of the undimmed one") \
    X(DIM_FADE, dim_fade_ms, "Policy", "DimFadeMs", \
      "DIM_FADE_MS", NUMBER, 0, 0, 60000, "ms", RAMP, \
      "How long a dim takes to creep in; by default as long as RampMs") \
    X(IDLE_DIM, idle_dim_sec, "Policy", "IdleDimSec", \
      "IDLE_DIM_SEC", NUMBER, 0, 0, 86400, "s", COUNT, \
      "Dim after this long without input; 0 is off") \
    X(IDLE_DIM_ON_BATTERY, idle_dim_sec_on_battery, "Policy", "IdleDimSecOnBattery", \
      "IDLE_DIM_SEC_ON_BATTERY", NUMBER, 0, 0, 86400, "s", IDLE_DIM, \
      "On battery, this wins over IdleDimSec") \
    X(IDLE_DIM_ON_AC, idle_dim_sec_on_ac, "Policy", "IdleDimSecOnAC", \
      "IDLE_DIM_SEC_ON_AC", NUMBER, 0, 0, 86400, "s", IDLE_DIM, \
      "On AC, this wins over IdleDimSec") \
    X(ENFORCE_FLOOR, enforce_floor, "Policy", "EnforceFloor", \
      "ENFORCE_FLOOR", BOOLEAN, 0, 0, 0, "", COUNT, \
      "Bring other programs' writes back between floor and ceiling") \
    X(SEPARATE_BATTERY_LEVEL, separate_battery_level, "Policy", "SeparateBatteryLevel", \
      "SEPARATE_BATTERY_LEVEL", BOOLEAN, 0, 0, 0, "", COUNT, \
      "Remember one level for AC and one for battery") \
    X(SAVER_BELOW, saver_below_percent, "Policy", "SaverBelowPercent", \
      "SAVER_BELOW_PERCENT", NUMBER, 0, 0, 100, "%", COUNT, \
      "On battery, the saver begins under this charge; 0 is never") \
    X(FOLLOW_PROFILE, follow_power_profile, "Policy", "FollowPowerProfile", \
      "FOLLOW_POWER_PROFILE", BOOLEAN, 0, 0, 0, "", COUNT, \
      "The profile power-saver means the saver, and performance means AC") \
    X(LIGHT_ON_BATTERY, light_percent_on_battery, "Policy", "LightPercentOnBattery", \
      "LIGHT_PERCENT_ON_BATTERY", NUMBER, 100, 1, 100, "%", COUNT, \
      "The share of the light that is shown on battery") \
    X(LIGHT_ON_SAVER, light_percent_on_saver, "Policy", "LightPercentOnSaver", \
      "LIGHT_PERCENT_ON_SAVER", NUMBER, 100, 1, 100, "%", LIGHT_ON_BATTERY, \
      "The same for the saver; by default the battery's") \
    X(REFRESH_MODE, refresh_mode, "Policy", "RefreshMode", \
      "REFRESH_MODE", MODE, 0, 0, 0, "", COUNT, \
      "How paneld sets the refresh rate: " REFRESH_MODE_CHOICES) \
    X(SWITCH_UNDER_VRR, switch_under_vrr, "Policy", "SwitchUnderVrr", \
      "SWITCH_UNDER_VRR", BOOLEAN, 0, 0, 0, "", COUNT, \
      "Let auto lower the rate of a panel that runs at a variable one")

/* clang-format on */
