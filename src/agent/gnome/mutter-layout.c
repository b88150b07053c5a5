/* SPDX-License-Identifier: MIT */
#include "gnome/mutter-layout.h"

#include <errno.h>

#define APPLY_TEMPORARILY 1U /* not saved, and without a "keep these settings?" dialog */

/* The positions of the fields in GetCurrentState's structs. */
enum {
    STATE_SERIAL,
    STATE_MONITORS,
    STATE_LOGICAL_MONITORS,
    STATE_PROPERTIES
};
enum {
    MONITOR_SPEC,
    MONITOR_MODES,
    MONITOR_PROPERTIES
};
enum {
    MODE_ID,
    MODE_WIDTH,
    MODE_HEIGHT,
    MODE_HZ,
    MODE_PROPERTIES = 6
};
enum {
    LOGICAL_X,
    LOGICAL_Y,
    LOGICAL_SCALE,
    LOGICAL_TRANSFORM,
    LOGICAL_PRIMARY,
    LOGICAL_SPECS
};

static double number_at(const json_object *array, size_t index) {
    return json_object_get_double(json_element(array, index));
}

static const char *text_at(const json_object *array, size_t index) {
    return json_object_get_string(json_element(array, index));
}

static const char *connector_of(const json_object *monitor) {
    return text_at(json_element(monitor, MONITOR_SPEC), 0);
}

static const json_object *find_monitor(const json_object *state, const char *connector) {
    JSON_FOREACH(monitor, json_element(state, STATE_MONITORS))
        if (streq(connector_of(monitor), connector))
            return monitor;
    return NULL;
}

/* NULL for a monitor that is off. */
static const json_object *current_mode(const json_object *monitor) {
    JSON_FOREACH(mode, json_element(monitor, MONITOR_MODES))
        if (json_flag(json_element(mode, MODE_PROPERTIES), "is-current"))
            return mode;
    return NULL;
}

static bool is_variable(const json_object *mode) {
    return streq(json_text(json_element(mode, MODE_PROPERTIES), "refresh-rate-mode"), "variable");
}

static bool is_mirrored(const json_object *state, const char *connector) {
    JSON_FOREACH(logical, json_element(state, STATE_LOGICAL_MONITORS))
        JSON_FOREACH(spec, json_element(logical, LOGICAL_SPECS))
            if (streq(text_at(spec, 0), connector))
                return json_length(json_element(logical, LOGICAL_SPECS)) > 1;
    return false;
}

void layout_view(const json_object *state, View *ret) {
    JSON_FOREACH(monitor, json_element(state, STATE_MONITORS))
        view_add(ret, connector_of(monitor), number_at(current_mode(monitor), MODE_HZ),
                 is_variable(current_mode(monitor)));
    for (ViewOutput *output = ret->outputs; output < ret->outputs + ret->count; output++)
        output->is_mirrored = is_mirrored(state, output->name);
}

static bool differ_at(const json_object *a, const json_object *b, size_t index) {
    return !json_object_equal(json_element(a, index), json_element(b, index));
}

bool layout_was_edited(const json_object *before, const json_object *after) {
    return json_length(json_element(before, STATE_MONITORS)) ==
               json_length(json_element(after, STATE_MONITORS)) &&
           (differ_at(before, after, STATE_MONITORS) ||
            differ_at(before, after, STATE_LOGICAL_MONITORS));
}

static bool differ_only_in_rate(const json_object *a, const json_object *b) {
    const json_object *a_properties = json_element(a, MODE_PROPERTIES);
    const json_object *b_properties = json_element(b, MODE_PROPERTIES);

    return number_at(a, MODE_WIDTH) == number_at(b, MODE_WIDTH) &&
           number_at(a, MODE_HEIGHT) == number_at(b, MODE_HEIGHT) &&
           json_flag(a_properties, "is-interlaced") == json_flag(b_properties, "is-interlaced") &&
           is_variable(a) == is_variable(b);
}

static int append_number_if_present(sd_bus_message *call, const json_object *properties,
                                    const char *key) {
    if (!json_member(properties, key))
        return 0;
    return sd_bus_message_append(call, "{sv}", key, "u", (uint32_t)json_number(properties, key));
}

/* Ends an array, and the struct whose last field it is. */
static int close_two(sd_bus_message *call) {
    int r = sd_bus_message_close_container(call);

    return r < 0 ? r : sd_bus_message_close_container(call);
}

static int append_monitor(sd_bus_message *call, const json_object *monitor,
                          const json_object *mode) {
    const json_object *properties = json_element(monitor, MONITOR_PROPERTIES);
    int r = mode ? sd_bus_message_open_container(call, 'r', "ssa{sv}") : -EBADMSG;

    if (r >= 0)
        r = sd_bus_message_append(call, "ss", connector_of(monitor), text_at(mode, MODE_ID));
    if (r >= 0)
        r = sd_bus_message_open_container(call, 'a', "{sv}");
    if (r >= 0 && json_flag(properties, "is-underscanning"))
        r = sd_bus_message_append(call, "{sv}", "underscanning", "b", true);
    if (r >= 0)
        r = append_number_if_present(call, properties, "color-mode");
    if (r >= 0)
        r = append_number_if_present(call, properties, "rgb-range");
    return r < 0 ? r : close_two(call);
}

static int append_logical_monitor(sd_bus_message *call, const json_object *state,
                                  const json_object *logical, const json_object *panel,
                                  const json_object *panel_mode) {
    int r = sd_bus_message_open_container(call, 'r', "iiduba(ssa{sv})");

    if (r >= 0)
        r = sd_bus_message_append(call, "iidub", (int32_t)number_at(logical, LOGICAL_X),
                                  (int32_t)number_at(logical, LOGICAL_Y),
                                  number_at(logical, LOGICAL_SCALE),
                                  (uint32_t)number_at(logical, LOGICAL_TRANSFORM),
                                  number_at(logical, LOGICAL_PRIMARY) != 0);
    if (r >= 0)
        r = sd_bus_message_open_container(call, 'a', "(ssa{sv})");
    JSON_FOREACH(spec, json_element(logical, LOGICAL_SPECS)) {
        const json_object *monitor = find_monitor(state, text_at(spec, 0));

        if (r >= 0)
            r = append_monitor(call, monitor,
                               monitor == panel ? panel_mode : current_mode(monitor));
    }
    return r < 0 ? r : close_two(call);
}

/* Appends one entry of a dictionary. A lease that is left out is ended. */
static int append_leases(sd_bus_message *call, const json_object *state) {
    int r = sd_bus_message_open_container(call, 'e', "sv");

    if (r >= 0)
        r = sd_bus_message_append(call, "s", "monitors-for-lease");
    if (r >= 0)
        r = sd_bus_message_open_container(call, 'v', "a(ssss)");
    if (r >= 0)
        r = sd_bus_message_open_container(call, 'a', "(ssss)");
    JSON_FOREACH(monitor, json_element(state, STATE_MONITORS)) {
        const json_object *spec = json_element(monitor, MONITOR_SPEC);

        if (r >= 0 && json_flag(json_element(monitor, MONITOR_PROPERTIES), "is-for-lease"))
            r = sd_bus_message_append(call, "(ssss)", text_at(spec, 0), text_at(spec, 1),
                                      text_at(spec, 2), text_at(spec, 3));
    }
    if (r >= 0)
        r = sd_bus_message_close_container(call);
    return r < 0 ? r : close_two(call);
}

/* Mutter takes only a whole layout, and switches off any monitor that is left out. */
static int append_layout(sd_bus_message *call, const json_object *state, const json_object *panel,
                         const json_object *mode) {
    const json_object *properties = json_element(state, STATE_PROPERTIES);
    int r = sd_bus_message_append(call, "uu", (uint32_t)number_at(state, STATE_SERIAL),
                                  APPLY_TEMPORARILY);

    if (r >= 0)
        r = sd_bus_message_open_container(call, 'a', "(iiduba(ssa{sv}))");
    JSON_FOREACH(logical, json_element(state, STATE_LOGICAL_MONITORS))
        if (r >= 0)
            r = append_logical_monitor(call, state, logical, panel, mode);
    if (r >= 0)
        r = sd_bus_message_close_container(call);
    if (r >= 0)
        r = sd_bus_message_open_container(call, 'a', "{sv}");
    if (r >= 0 && json_flag(properties, "supports-changing-layout-mode"))
        r = append_number_if_present(call, properties, "layout-mode");
    if (r >= 0)
        r = append_leases(call, state);
    return r < 0 ? r : sd_bus_message_close_container(call);
}

int layout_append(sd_bus_message *call, const json_object *state, const char *output, double hz,
                  sd_bus_error *error) {
    const json_object *panel = find_monitor(state, output);
    const json_object *current = current_mode(panel);
    const json_object *best = NULL;
    Nearest nearest = {.wanted_hz = hz};

    if (!current)
        return error_output_off(error, output);
    JSON_FOREACH(mode, json_element(panel, MONITOR_MODES))
        if (differ_only_in_rate(mode, current) &&
            nearest_consider(&nearest, number_at(mode, MODE_HZ)))
            best = mode;
    return best ? append_layout(call, state, panel, best) : error_not_listed(error, hz);
}
