/* SPDX-License-Identifier: MIT */
/* why: the last changes of level and rate, and their causes. */
#include <time.h>

#include "paneld/limits/curve.h"
#include "paneld/linux/bus-names.h"
#include "paneld/panelctl/client.h"
#include "paneld/panelctl/commands.h"
#include "paneld/panelctl/output.h"

static json_object *change_from_struct(const json_object *fields) {
    json_object *change = json_object_new_object();
    int64_t ms = json_object_get_int64(json_element(fields, 0)) / (int64_t)USEC_PER_MSEC;
    bool is_rate = json_object_get_double(json_element(fields, 3)) > 0;

    json_object_object_add(change, "time", json_new_number((double)ms / 1000));
    json_object_object_add(change, "cause", json_object_get(json_element(fields, 1)));
    json_object_object_add(change, "level",
                           is_rate ? NULL : json_object_get(json_element(fields, 2)));
    json_object_object_add(change, "hz", is_rate ? json_object_get(json_element(fields, 3)) : NULL);
    json_object_object_add(change, "text", json_object_get(json_element(fields, 4)));
    return change;
}

static char *describe_value(const json_object *change, const Curve *curve) {
    uint32_t level = (uint32_t)json_number(change, "level");

    if (json_member(change, "hz"))
        return xasprintf("%.2f Hz", json_number(change, "hz"));
    if (!curve_contains(curve, level))
        return xasprintf("level %u", level);
    return xasprintf("%.0f%%, level %u", curve_percent(curve, level), level);
}

static void print_change(const json_object *change, const Curve *curve) {
    CLEANUP_FREE char *value = describe_value(change, curve);
    time_t seconds = (time_t)json_number(change, "time");
    char when[64] = "";
    struct tm local;

    if (localtime_r(&seconds, &local))
        strftime(when, sizeof(when), "%b %d %H:%M:%S", &local);
    print_line("%s  %-18s %s.", when, value, json_text(change, "text"));
}

int command_why(const Options *options) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
    CLEANUP(json_object_putp) json_object *panel = NULL;
    CLEANUP_BUS sd_bus *bus = NULL;

    if (client_connect(&bus) != EXIT_SUCCESS ||
        client_get_panel(bus, options->panel, &panel) != EXIT_SUCCESS)
        return EXIT_FAILURE;

    int r = sd_bus_call_method(bus, BUS_NAME, json_text(panel, "path"), PANEL_INTERFACE,
                               "GetChanges", &error, &reply, NULL);
    if (r < 0)
        return client_fail(&error, r);

    CLEANUP(json_object_putp) json_object *arguments = json_from_message(reply);
    CLEANUP(json_object_putp)
    json_object *result = json_pick(panel, (const char *const[]){"connector", "auto_status", NULL});
    json_object *changes = json_object_new_array();
    Curve curve = panel_curve(panel);

    json_object_object_add(result, "changes", changes);
    JSON_FOREACH(fields, json_element(arguments, 0))
        json_object_array_add(changes, change_from_struct(fields));
    if (options->json) {
        print_json(result);
        return EXIT_SUCCESS;
    }
    if (json_length(changes) == 0)
        print_line("Neither the level nor the rate of %s has changed since paneld started.",
                   json_text(panel, "connector"));
    else if (options->panel_count > 0)
        print_line("%s", json_text(panel, "connector"));
    JSON_FOREACH(change, changes)
        print_change(change, &curve);
    if (json_flag(panel, "auto_brightness"))
        print_line("Automatic brightness is on: %s.", json_text(panel, "auto_status"));
    return EXIT_SUCCESS;
}
