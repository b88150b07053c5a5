/* SPDX-License-Identifier: MIT */
#include "paneld/config/keys.h"

#include "paneld/util/text.h"
#include "paneld/util/value.h"

#define ROW(id, member, section, name, udev, type, fallback, least, most, unit, follows, help) \
    [KEY_##id] = { \
        section, name, "PANELD_" udev, TYPE_##type, KEY_##follows, offsetof(Settings, member), \
        least,   most, unit,           help},
#define POLICY_ROW(id, field, ...) ROW(id, policy.field, __VA_ARGS__)

const KeyInfo key_table[KEY_COUNT] = {LIMIT_KEYS(ROW) POLICY_KEYS(POLICY_ROW)};

static const size_t type_sizes[] = {
    [TYPE_TEXT] = SETTING_TEXT_SIZE, [TYPE_NUMBER] = sizeof(double),
    [TYPE_BOOLEAN] = sizeof(bool),   [TYPE_MODE] = sizeof(RefreshMode),
    [TYPE_SHAPE] = sizeof(Shape),
};

static const char *const shape_names[] = {
    [SHAPE_BY_DEVICE] = "", [SHAPE_SQUARE] = "square", [SHAPE_LINEAR] = "linear", NULL};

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
    if (info->type == TYPE_MODE)
        return xstrdup(refresh_mode_name(*(const RefreshMode *)field));

    double value = *(const double *)field;
    bool may_be_zero = streq(info->section, "Policy") && info->min == 0;
    bool unknown = value == 0 && settings->sources[key] == SOURCE_DEFAULT && !may_be_zero;
    return unknown ? xstrdup("") : xasprintf("%.10g", value);
}

void key_list_choices(Key key, StrList *ret) {
    CLEANUP_FREE char *usual = key_format(key, &settings_default);
    KeyType type = key_table[key].type;
    const char *const *words = type == TYPE_BOOLEAN ? (const char *const[]){"yes", "no", NULL}
                               : type == TYPE_MODE  ? refresh_mode_names
                               : type == TYPE_SHAPE ? &shape_names[SHAPE_SQUARE]
                                                    : (const char *const[]){usual, NULL};

    for (; *words && **words; words++)
        strlist_add(ret, "%s", *words);
}

void key_copy(Key key, const Settings *from, Settings *to) {
    const KeyInfo *info = &key_table[key];

    memcpy((char *)to + info->offset, (const char *)from + info->offset, type_sizes[info->type]);
}

void keys_follow(Settings *settings) {
    for (Key key = 0; key < KEY_COUNT; key++) {
        const KeyInfo *info = &key_table[key];

        if (info->follows != KEY_COUNT && settings->sources[key] == SOURCE_DEFAULT)
            memcpy((char *)settings + info->offset,
                   (char *)settings + key_table[info->follows].offset, type_sizes[info->type]);
    }
}
