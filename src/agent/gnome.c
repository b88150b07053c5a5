/* SPDX-License-Identifier: MIT */
/* GNOME, and other desktops built on Mutter, through org.gnome.Mutter.DisplayConfig. */
#include <errno.h>

#include "paneld/agent/desktop.h"
#include "paneld/linux/json.h"

#define MUTTER "org.gnome.Mutter.DisplayConfig"
#define MUTTER_PATH "/org/gnome/Mutter/DisplayConfig"
#define APPLY_TEMPORARILY 1U /* not saved, and without a "keep these settings?" dialog */
#define TRIES_MAX 3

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

static sd_bus *bus;
static const Listener *listener;

static double number_at(const json_object *array, size_t index) {
    return json_object_get_double(json_element(array, index));
}

static const char *text_at(const json_object *array, size_t index) {
    return json_object_get_string(json_element(array, index));
}

static const char *connector_of(const json_object *monitor) {
    return text_at(json_element(monitor, MONITOR_SPEC), 0);
}

static int read_state(json_object **ret, sd_bus_error *error) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
    int r = sd_bus_call_method(bus, MUTTER, MUTTER_PATH, MUTTER, "GetCurrentState", error, &reply,
                               NULL);

    if (r < 0)
        return r;
    *ret = json_from_message(reply);
    return *ret ? 0 : -EBADMSG;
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

static int gnome_read(Outputs *ret) {
    CLEANUP(json_object_putp) json_object *state = NULL;
    int r = read_state(&state, NULL);

    JSON_FOREACH(monitor, json_element(state, STATE_MONITORS))
        outputs_add(ret, connector_of(monitor), number_at(current_mode(monitor), MODE_HZ));
    return r;
}

static bool differ_only_in_rate(const json_object *a, const json_object *b) {
    const json_object *a_properties = json_element(a, MODE_PROPERTIES);
    const json_object *b_properties = json_element(b, MODE_PROPERTIES);

    return number_at(a, MODE_WIDTH) == number_at(b, MODE_WIDTH) &&
           number_at(a, MODE_HEIGHT) == number_at(b, MODE_HEIGHT) &&
           json_flag(a_properties, "is-interlaced") == json_flag(b_properties, "is-interlaced") &&
           streq(json_text(a_properties, "refresh-rate-mode"), "variable") ==
               streq(json_text(b_properties, "refresh-rate-mode"), "variable");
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

/* Mutter takes only a whole layout, and switches off any monitor that is left out. */
static int apply(const json_object *state, const json_object *panel, const json_object *mode,
                 sd_bus_error *error) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
    const json_object *properties = json_element(state, STATE_PROPERTIES);
    int r = sd_bus_message_new_method_call(bus, &call, MUTTER, MUTTER_PATH, MUTTER,
                                           "ApplyMonitorsConfig");

    if (r >= 0)
        r = sd_bus_message_append(call, "uu", (uint32_t)number_at(state, STATE_SERIAL),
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
        r = sd_bus_message_close_container(call);
    return r < 0 ? r : sd_bus_call(bus, call, 0, error, NULL);
}

static int try_rate(const char *output, double hz, sd_bus_error *error) {
    CLEANUP(json_object_putp) json_object *state = NULL;
    Nearest nearest = {.wanted_hz = hz};
    const json_object *best = NULL;

    int r = read_state(&state, error);
    if (r < 0)
        return r;

    const json_object *panel = find_monitor(state, output);
    const json_object *current = current_mode(panel);
    if (!current)
        return error_output_off(error, output);
    JSON_FOREACH(mode, json_element(panel, MONITOR_MODES))
        if (differ_only_in_rate(mode, current) &&
            nearest_consider(&nearest, number_at(mode, MODE_HZ)))
            best = mode;
    return best ? apply(state, panel, best, error) : error_not_listed(error, hz);
}

static int gnome_set_rate(const char *output, double hz, sd_bus_error *error) {
    int r = try_rate(output, hz, error);

    /* That is how Mutter says that the serial is stale. */
    for (int tries = 1;
         tries < TRIES_MAX && sd_bus_error_has_name(error, SD_BUS_ERROR_ACCESS_DENIED); tries++) {
        sd_bus_error_free(error);
        r = try_rate(output, hz, error);
    }
    return r;
}

static int on_monitors_changed(UNUSED sd_bus_message *signal, UNUSED void *userdata,
                               UNUSED sd_bus_error *error) {
    listener->changed();
    return 0;
}

static int on_gone(UNUSED sd_bus_message *signal, UNUSED void *userdata,
                   UNUSED sd_bus_error *error) {
    listener->gone();
    return 0;
}

static void gnome_close(void) {
    bus = sd_bus_flush_close_unref(bus);
}

static bool gnome_open(const Listener *events) {
    listener = events;
    if (sd_bus_open_user(&bus) >= 0 &&
        sd_bus_add_match(bus, NULL, BUS_MATCH_OWNER(MUTTER) ",arg2=''", on_gone, NULL) >= 0 &&
        bus_name_has_owner(bus, MUTTER) &&
        sd_bus_match_signal(bus, NULL, MUTTER, MUTTER_PATH, MUTTER, "MonitorsChanged",
                            on_monitors_changed, NULL) >= 0 &&
        sd_bus_match_signal(bus, NULL, "org.freedesktop.DBus.Local", NULL,
                            "org.freedesktop.DBus.Local", "Disconnected", on_gone, NULL) >= 0 &&
        sd_bus_attach_event(bus, listener->event, SD_EVENT_PRIORITY_NORMAL) >= 0)
        return true;
    gnome_close();
    return false;
}

const Desktop desktop_gnome = {"gnome", gnome_open, gnome_read, gnome_set_rate, gnome_close};
