/* SPDX-License-Identifier: MIT */
#include "paneld/linux/json.h"

#include <stdio.h>

#include "paneld/util/text.h"

json_object *json_new_number(double value) {
    char text[32];

    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof(text), "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    return json_object_new_double_s(value, text);
}

json_object *json_new_text(const char *text) {
    CLEANUP_FREE char *escaped = text ? text_escape(text) : NULL;

    return escaped ? json_object_new_string(escaped) : NULL;
}

json_object *json_new_texts(const StrList *texts) {
    json_object *array = json_object_new_array();

    for (size_t i = 0; i < texts->count; i++)
        json_object_array_add(array, json_new_text(texts->items[i]));
    return array;
}

static json_object *read_basic(sd_bus_message *message, char type) {
    union {
        uint8_t y;
        int16_t n;
        uint16_t q;
        int32_t i;
        uint32_t u;
        int64_t x;
        uint64_t t;
        double d;
        const char *s;
    } v = {0};

    if (sd_bus_message_read_basic(message, type, &v) <= 0)
        return NULL;
    switch (type) {
    case 'b':
        return json_object_new_boolean(v.i);
    case 'y':
        return json_object_new_int(v.y);
    case 'n':
        return json_object_new_int(v.n);
    case 'q':
        return json_object_new_int(v.q);
    case 'i':
    case 'h':
        return json_object_new_int(v.i);
    case 'u':
        return json_object_new_int64(v.u);
    case 'x':
        return json_object_new_int64(v.x);
    case 't':
        return json_object_new_uint64(v.t);
    case 'd':
        return json_new_number(v.d);
    default:
        return json_object_new_string(v.s);
    }
}

static json_object *object_from_pairs(const json_object *pairs) {
    json_object *object = json_object_new_object();

    JSON_FOREACH(pair, pairs)
        json_object_object_add(object, json_object_get_string(json_element(pair, 0)),
                               json_object_get(json_element(pair, 1)));
    return object;
}

/* sd-bus limits the depth of a message, and so of this recursion. */
/* NOLINTNEXTLINE(misc-no-recursion) */
json_object *json_from_message(sd_bus_message *message) {
    CLEANUP(json_object_putp) json_object *array = json_object_new_array();
    const char *contents = NULL;
    char type = 0;

    while (sd_bus_message_peek_type(message, &type, &contents) > 0) {
        CLEANUP(json_object_putp) json_object *inside = NULL;
        json_object *value = NULL;

        if (!contents)
            value = read_basic(message, type);
        else if (sd_bus_message_enter_container(message, type, contents) <= 0 ||
                 !(inside = json_from_message(message)) ||
                 sd_bus_message_exit_container(message) < 0)
            return NULL;
        else if (type == 'a' && *contents == '{')
            value = object_from_pairs(inside);
        else
            value = json_object_get(type == 'v' ? json_element(inside, 0) : inside);
        if (!value)
            return NULL;
        json_object_array_add(array, value);
    }
    return json_object_get(array);
}

json_object *json_member(const json_object *object, const char *key) {
    return json_object_object_get(object, key);
}

json_object *json_pick(const json_object *object, const char *const *keys) {
    json_object *part = json_object_new_object();

    for (; *keys; keys++)
        json_object_object_add(part, *keys, json_object_get(json_member(object, *keys)));
    return part;
}

size_t json_length(const json_object *array) {
    return json_object_is_type(array, json_type_array) ? json_object_array_length(array) : 0;
}

json_object *json_element(const json_object *array, size_t index) {
    return index < json_length(array) ? json_object_array_get_idx(array, index) : NULL;
}

const char *json_text(const json_object *object, const char *key) {
    const char *text = json_object_get_string(json_member(object, key));

    return text ? text : "";
}

double json_number(const json_object *object, const char *key) {
    return json_object_get_double(json_member(object, key));
}

bool json_flag(const json_object *object, const char *key) {
    return json_object_get_boolean(json_member(object, key));
}
