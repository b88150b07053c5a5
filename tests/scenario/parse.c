/* SPDX-License-Identifier: MIT */
#include "parse.h"

#include <math.h>
#include <stdio.h>

char *parse_word(char **rest) {
    return strtok_r(NULL, " \t\r\n", rest);
}

static bool parse_number(const char *text, double low, double high, double *ret) {
    char *end = NULL;

    *ret = text ? strtod(text, &end) : 0;
    return end != text && !*end && *ret >= low && *ret <= high;
}

bool parse_seconds(const char *text, usec_t *ret) {
    double seconds = 0;
    bool is_number = parse_number(text, 0, 1e9, &seconds);

    *ret = is_number ? (usec_t)llround(seconds * USEC_PER_SEC) : 0;
    return is_number;
}

EventKind parse_kind(const char *name) {
    EventKind kind = 0;

    while (kind < EVENT_KIND_COUNT && !streq(name, event_forms[kind].name))
        kind++;
    return kind;
}

const Field *field_find(const Field *fields, const char *name) {
    for (const Field *field = fields; field && field->name; field++)
        if (streq(field->name, name))
            return field;
    return NULL;
}

static bool parse_pairs(const Field *field, const char *text, void *value) {
    CLEANUP_FREE char *copy = xstrdup(text);
    LightCurve *curve = value;
    State *state = value;

    *(field->type == FIELD_CURVE ? &curve->count : &state->replaced_count) = 0;
    for (char *rest = *copy ? copy : NULL; rest;) {
        char *second = strsep(&rest, ","), *first = strsep(&second, ":");
        LightPoint point = {0};

        if (!parse_number(second, 0, field->type == FIELD_CURVE ? 100 : 10000, &point.percent))
            return false;
        if (field->type == FIELD_REPLACED)
            state_set_replaced_hz(state, first, point.percent);
        else if (curve->count < LIGHT_POINTS_MAX && parse_number(first, 0, LUX_MAX, &point.lux))
            curve->points[curve->count++] = point;
        else
            return false;
    }
    return true;
}

bool field_parse(const Field *field, const char *text, void *object) {
    void *value = (char *)object + field->offset;
    double number = 0;

    switch (field->type) {
    case FIELD_BOOL:
        *(bool *)value = streq(text, "yes");
        return streq(text, "yes") || streq(text, "no");
    case FIELD_U32:
        if (!parse_number(text, 0, UINT32_MAX, &number))
            return false;
        *(uint32_t *)value = (uint32_t)number;
        return true;
    case FIELD_NUMBER:
        return parse_number(text, -100, 2.0 * INT32_MAX, value);
    case FIELD_SECONDS:
        return parse_seconds(text, value);
    case FIELD_ENUM:
        for (unsigned i = 0; field->words[i]; i++) {
            *(unsigned *)value = i;
            if (streq(field->words[i], text))
                return true;
        }
        return false;
    case FIELD_OWNER:
        return snprintf(value, STATE_OWNER_SIZE, "%s", text) < STATE_OWNER_SIZE;
    case FIELD_RESPONSE:
        return response_parse(text, value);
    default:
        return parse_pairs(field, text, value);
    }
}
