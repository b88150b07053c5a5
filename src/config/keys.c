/* SPDX-License-Identifier: MIT */
#include "paneld/config/keys.h"

#include "paneld/util/text.h"
#include "paneld/util/value.h"

#define TEXT(field) TYPE_TEXT, offsetof(Settings, field), 0, 0, ""
#define BOOLEAN(field) TYPE_BOOLEAN, offsetof(Settings, field), 0, 0, ""
#define MODE(field) TYPE_REFRESH_MODE, offsetof(Settings, field), 0, 0, ""
#define SHAPE(field) TYPE_SHAPE, offsetof(Settings, field), 0, 0, ""
#define NUMBER(field, min, max, unit) TYPE_NUMBER, offsetof(Settings, field), min, max, unit

const KeyInfo key_table[KEY_COUNT] = {
    [KEY_MODEL] = {"Panel", "Model", "PANELD_MODEL", TEXT(model), "The profile's name"},
    [KEY_NOTE] = {"Panel", "Note", "PANELD_NOTE", TEXT(note),
                  "A remark that status and identify show"},
    [KEY_MIN_DUTY] = {"Panel", "MinDutyPercent", "PANELD_MIN_DUTY_PERCENT",
                      NUMBER(min_duty_percent, 0, 100, "%"),
                      "The floor, as a share of max_brightness. It wins over RatedMinDutyPercent"},
    [KEY_MAX_DUTY] = {"Panel", "MaxDutyPercent", "PANELD_MAX_DUTY_PERCENT",
                      NUMBER(max_duty_percent, 1, 100, "%"),
                      "The ceiling, as a share of max_brightness"},
    [KEY_RATED_MIN_DUTY] = {"Panel", "RatedMinDutyPercent", "PANELD_RATED_MIN_DUTY_PERCENT",
                            NUMBER(rated_min_duty_percent, 0, 100, "%"),
                            "The datasheet's lowest PWM duty, from which the floor is worked out"},
    [KEY_LOW_DUTY] = {"Panel", "LowDutyPercent", "PANELD_LOW_DUTY_PERCENT",
                      NUMBER(low_duty_percent, 0, 100, "%"),
                      "The lower floor that the datasheet allows with PWM under 1 kHz"},
    [KEY_DRIVER_MIN] = {"Panel", "DriverMinPercent", "PANELD_DRIVER_MIN_PERCENT",
                        NUMBER(driver_min_percent, 0, 50, "%"),
                        "The duty that this laptop's driver gives at level 0"},
    [KEY_CURVE] = {"Panel", "Curve", "PANELD_CURVE", SHAPE(shape),
                   "square or linear, where the driver's scale misleads"},
    [KEY_PWM_FREQUENCY] =
        {"Panel", "PwmFrequencyHz", "PANELD_PWM_FREQUENCY_HZ",
         NUMBER(pwm_frequency_hz, 20, 1e6, "Hz"),
         "The PWM frequency that the firmware uses, if you know it. It changes only the dwell"},
    [KEY_PWM_MIN] = {"Panel", "PwmMinHz", "PANELD_PWM_MIN_HZ", NUMBER(pwm_min_hz, 20, 1e6, "Hz"),
                     "The lowest PWM frequency allowed: sets the dwell without PwmFrequencyHz"},
    [KEY_PWM_MAX] = {"Panel", "PwmMaxHz", "PANELD_PWM_MAX_HZ", NUMBER(pwm_max_hz, 20, 1e6, "Hz"),
                     "The highest PWM frequency allowed"},
    [KEY_LUMINANCE] = {"Panel", "LuminanceNits", "PANELD_LUMINANCE_NITS",
                       NUMBER(luminance_nits, 1, 1e4, "nits"),
                       "Typical white luminance at full duty, in cd/m2"},
    [KEY_WATTS] = {"Panel", "BacklightWatts", "PANELD_BACKLIGHT_WATTS",
                   NUMBER(backlight_watts, 0.1, 100, "W"), "Maximum backlight power at full duty"},
    [KEY_MIN_REFRESH] = {"Panel", "MinRefreshHz", "PANELD_MIN_REFRESH_HZ",
                         NUMBER(min_refresh_hz, 20, 1000, "Hz"),
                         "The lowest frame rate. In a profile, it makes auto the default mode"},
    [KEY_MIN_CLOCK] = {"Panel", "MinPixelClockKHz", "PANELD_MIN_PIXEL_CLOCK_KHZ",
                       NUMBER(min_clock_khz, 1e4, 1e7, "kHz"),
                       "The lowest pixel clock. Without it, no unlisted rate is derived"},
    [KEY_MAX_CLOCK] = {"Panel", "MaxPixelClockKHz", "PANELD_MAX_PIXEL_CLOCK_KHZ",
                       NUMBER(max_clock_khz, 1e4, 1e7, "kHz"), "The highest pixel clock"},
    [KEY_MIN_H_TOTAL] = {"Panel", "MinHTotal", "PANELD_MIN_H_TOTAL",
                         NUMBER(min_h_total, 100, 65535, ""),
                         "The shortest line in pixels, blanking included"},
    [KEY_MIN_V_TOTAL] = {"Panel", "MinVTotal", "PANELD_MIN_V_TOTAL",
                         NUMBER(min_v_total, 100, 65535, ""),
                         "The shortest frame in lines, blanking included"},
    [KEY_MAX_FRAME_CLOCK] = {"Panel", "MaxFrameClockKHz", "PANELD_MAX_FRAME_CLOCK_KHZ",
                             NUMBER(max_frame_clock_khz, 1e4, 1e7, "kHz"),
                             "H total x V total x 60 Hz stays below this"},
    [KEY_DERIVE_FROM_RANGE] = {"Panel", "DeriveFromRange", "PANELD_DERIVE_FROM_RANGE",
                               BOOLEAN(derive_from_range),
                               "Derive a low rate inside the range that the EDID declares"},
    [KEY_RAMP] = {"Policy", "RampMs", "PANELD_RAMP_MS", NUMBER(ramp_ms, 0, 60000, "ms"),
                  "How long a change of brightness takes"},
    [KEY_AUTO_BRIGHTNESS] = {"Policy", "AutoBrightness", "PANELD_AUTO_BRIGHTNESS",
                             BOOLEAN(auto_brightness), "Follow the room's light"},
    [KEY_DIM] = {"Policy", "DimPercent", "PANELD_DIM_PERCENT", NUMBER(dim_percent, 0, 100, "%"),
                 "The dimmed brightness, as a share of the undimmed one"},
    [KEY_DIM_FADE] = {"Policy", "DimFadeMs", "PANELD_DIM_FADE_MS",
                      NUMBER(dim_fade_ms, 0, 60000, "ms"),
                      "How long a dim takes to creep in; by default as long as RampMs"},
    [KEY_IDLE_DIM] = {"Policy", "IdleDimSec", "PANELD_IDLE_DIM_SEC",
                      NUMBER(idle_dim_sec, 0, 86400, "s"),
                      "Dim after this long without input; 0 is off"},
    [KEY_IDLE_DIM_ON_BATTERY] = {"Policy", "IdleDimSecOnBattery", "PANELD_IDLE_DIM_SEC_ON_BATTERY",
                                 NUMBER(idle_dim_sec_on_battery, 0, 86400, "s"),
                                 "On battery, this wins over IdleDimSec"},
    [KEY_IDLE_DIM_ON_AC] = {"Policy", "IdleDimSecOnAC", "PANELD_IDLE_DIM_SEC_ON_AC",
                            NUMBER(idle_dim_sec_on_ac, 0, 86400, "s"),
                            "On AC, this wins over IdleDimSec"},
    [KEY_ENFORCE_FLOOR] = {"Policy", "EnforceFloor", "PANELD_ENFORCE_FLOOR", BOOLEAN(enforce_floor),
                           "Bring other programs' writes back between floor and ceiling"},
    [KEY_ALLOW_LOW_DUTY] = {"Policy", "AllowLowDuty", "PANELD_ALLOW_LOW_DUTY",
                            BOOLEAN(allow_low_duty), "Use LowDutyPercent as the floor"},
    [KEY_DARKEST_PICTURE] = {"Policy", "DarkestPicturePercent", "PANELD_DARKEST_PICTURE_PERCENT",
                             NUMBER(darkest_picture_percent, 1, 100, "%"),
                             "Under the floor, darken the picture to this share of its light; 100 is off"},
    [KEY_PICTURE_BY_GAMMA] = {"Policy", "PictureByGamma", "PANELD_PICTURE_BY_GAMMA",
                              BOOLEAN(picture_by_gamma),
                              "Darken with the compositor's gamma ramp, and not with an overlay"},
    [KEY_SEPARATE_BATTERY_LEVEL] = {"Policy", "SeparateBatteryLevel",
                                    "PANELD_SEPARATE_BATTERY_LEVEL",
                                    BOOLEAN(separate_battery_level),
                                    "Remember one level for AC and one for battery"},
    [KEY_REFRESH_MODE] = {"Policy", "RefreshMode", "PANELD_REFRESH_MODE", MODE(refresh_mode),
                          REFRESH_MODE_CHOICES},
    [KEY_SWITCH_UNDER_VRR] = {"Policy", "SwitchUnderVrr", "PANELD_SWITCH_UNDER_VRR",
                              BOOLEAN(switch_under_vrr),
                              "Let auto lower the rate of a panel that runs at a variable one"},
    [KEY_BACKLIGHT] = {"Policy", "Backlight", "PANELD_BACKLIGHT", TEXT(backlight),
                       "The backlight device's name, where paneld picks the wrong one"},
};

static const size_t type_sizes[] = {
    [TYPE_TEXT] = SETTING_TEXT_SIZE, [TYPE_NUMBER] = sizeof(double),
    [TYPE_BOOLEAN] = sizeof(bool),   [TYPE_REFRESH_MODE] = sizeof(RefreshMode),
    [TYPE_SHAPE] = sizeof(Shape),
};

static const char *const shape_names[] = {
    [SHAPE_BY_DEVICE] = "", [SHAPE_SQUARE] = "square", [SHAPE_LINEAR] = "linear"};

bool boolean_parse(const char *text, bool *ret) {
    static const char *const words[] = {"no", "yes", "false", "true", "off",
                                        "on", "0",   "1",     "n",    "y"};

    for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
        if (strcaseeq(text, words[i])) {
            *ret = i % 2;
            return true;
        }
    }
    return false;
}

static bool in_range(const KeyInfo *info, double value) {
    return value >= info->min && value <= info->max;
}

/* Takes the key's own unit, or that unit with another prefix or name. Returns 0 for any other. */
static double unit_factor(const char *written, const char *unit) {
    static const struct {
        const char *written, *unit;
        double factor;
    } scaled[] = {{"kHz", "Hz", 1e3},   {"MHz", "kHz", 1e3},  {"s", "ms", 1e3},
                  {"min", "s", 60},     {"nit", "nits", 1},   {"cd/m2", "nits", 1},
                  {"cd/m²", "nits", 1}, {"cd/m^2", "nits", 1}};

    if (!*written || strcaseeq(written, unit))
        return 1;
    for (size_t i = 0; i < ARRAY_SIZE(scaled); i++)
        if (strcaseeq(written, scaled[i].written) && streq(unit, scaled[i].unit))
            return scaled[i].factor;
    return 0;
}

static char *parse_number(const KeyInfo *info, const char *text, double *ret) {
    Number number = {0};
    double factor =
        number_parse(text + (*text == '+'), &number) ? unit_factor(number.rest, info->unit) : 0;
    double thousands = number.as_thousands * factor;

    if (thousands > 0 && in_range(info, thousands))
        return xasprintf("the comma is ambiguous; write %.10g or %.10g", number.as_thousands,
                         number.value);
    if (factor == 0 || !in_range(info, number.value * factor))
        return xasprintf("expected a number from %.10g to %.10g%s%s", info->min, info->max,
                         *info->unit ? " " : "", info->unit);
    *ret = number.value * factor;
    return NULL;
}

static char *parse_text(const char *text, char *ret) {
    CLEANUP_FREE char *escaped = text_escape(text);

    if (strlen(escaped) >= SETTING_TEXT_SIZE)
        return xasprintf("longer than the limit of %d bytes", SETTING_TEXT_SIZE - 1);
    memcpy(ret, escaped, strlen(escaped) + 1);
    return NULL;
}

static char *parse_shape(const char *word, Shape *ret) {
    for (Shape shape = SHAPE_SQUARE; shape <= SHAPE_LINEAR; shape++) {
        if (strcaseeq(word, shape_names[shape])) {
            *ret = shape;
            return NULL;
        }
    }
    return xstrdup("expected square or linear");
}

char *key_parse(Key key, const char *text, Settings *settings) {
    const KeyInfo *info = &key_table[key];
    void *field = (char *)settings + info->offset;

    if (info->type == TYPE_TEXT)
        return parse_text(text, field);

    /* Outside text, a comment needs no space before it. */
    CLEANUP_FREE char *copy = xstrndup(text, strcspn(text, "#;"));
    const char *word = text_trim(copy);
    if (info->type == TYPE_NUMBER)
        return parse_number(info, word, field);
    if (info->type == TYPE_BOOLEAN)
        return boolean_parse(word, field) ? NULL : xstrdup("expected yes or no");
    if (info->type == TYPE_SHAPE)
        return parse_shape(word, field);
    return refresh_mode_parse(word, field) ? NULL : xstrdup("expected " REFRESH_MODE_CHOICES);
}

char *key_format(Key key, const Settings *settings) {
    const KeyInfo *info = &key_table[key];
    const void *field = (const char *)settings + info->offset;

    if (info->type == TYPE_TEXT)
        return xstrdup(field);
    if (info->type == TYPE_BOOLEAN)
        return xstrdup(*(const bool *)field ? "yes" : "no");
    if (info->type == TYPE_SHAPE)
        return xstrdup(shape_names[*(const Shape *)field]);
    if (info->type == TYPE_REFRESH_MODE)
        return xstrdup(refresh_mode_name(*(const RefreshMode *)field));

    double value = *(const double *)field;
    bool unknown = value == 0 && settings->sources[key] == SOURCE_DEFAULT;
    return unknown ? xstrdup("") : xasprintf("%.10g", value);
}

void key_copy(Key key, const Settings *from, Settings *to) {
    const KeyInfo *info = &key_table[key];

    memcpy((char *)to + info->offset, (const char *)from + info->offset, type_sizes[info->type]);
}
