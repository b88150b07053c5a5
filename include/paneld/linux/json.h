/* SPDX-License-Identifier: MIT */
/* json-c conveniences, and D-Bus messages as JSON. The getters take NULL and missing members. */
#pragma once

#include <json.h>
#include <systemd/sd-bus.h>

#include "paneld/util/strlist.h"

DEFINE_CLEANUP(json_object *, json_object_put)

/* Returns the message's remaining arguments as an array, or NULL. A struct becomes an array, a
 * dictionary an object, and a variant its content. */
json_object *json_from_message(sd_bus_message *message);

/* Printed with no more digits than it takes to read the same number back. */
json_object *json_new_number(double value);

/* Escaped as by text_escape(). NULL gives null. */
json_object *json_new_text(const char *text);
json_object *json_new_texts(const StrList *texts);

/* A new object with these members of object. keys ends with NULL. */
json_object *json_pick(const json_object *object, const char *const *keys);

json_object *json_member(const json_object *object, const char *key);
json_object *json_element(const json_object *array, size_t index);
size_t json_length(const json_object *array);
const char *json_text(const json_object *object, const char *key); /* "" if missing */
double json_number(const json_object *object, const char *key);
bool json_flag(const json_object *object, const char *key);

#define JSON_FOREACH(item, array) \
    for (size_t item##_index = 0; item##_index < json_length(array); item##_index++) \
        for (json_object * (item) = json_element(array, item##_index), *item##_once = (item); \
             item##_once; item##_once = NULL)
