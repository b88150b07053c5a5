/* SPDX-License-Identifier: MIT */
/* why: the last changes of level and rate, and their causes. */
#include <time.h>

#include "client.h"
#include "commands.h"
#include "output.h"
#include "paneld/linux/bus-names.h"

static json_object *change_from_entry(const json_object *entry) {
    json_object *change = json_object_new_object();
    int64_t ms = json_object_get_int64(json_member(entry, "Time")) / (int64_t)USEC_PER_MSEC;
    bool is_rate = json_number(entry, "Hz") > 0,
         is_on_scale = json_number(entry, "Brightness") >= 0;
    const struct {
        const char *field, *key;
        bool applies;
    } fields[] = {
        {"cause", "Cause", true},
        {"level", "Level", !is_rate},
        {"hz", "Hz", is_rate},
        {"text", "Text", true},
        {"brightness", "Brightness", is_on_scale},
        {"picture_percent", "PicturePercent", !is_rate},
    };

    json_object_object_add(change, "time", json_new_number((double)ms / 1000));
    for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
        json_object_object_add(
            change, fields[i].field,
            fields[i].applies ? json_object_get(json_member(entry, fields[i].key)) : NULL);
    return change;
}

static char *describe_value(const json_object *change) {
    double level = json_number(change, "level"), percent = json_number(change, "brightness");

    if (json_member(change, "hz"))
        return xasprintf("%.2f Hz", json_number(change, "hz"));
    if (!json_member(change, "brightness"))
        return xasprintf("level %.0f", level);
    if (json_number(change, "picture_percent") < 100)
        return xasprintf("%.0f%%, picture %.0f%%", percent, json_number(change, "picture_percent"));
    return xasprintf("%.0f%%, level %.0f", percent, level);
}

static void print_change(const json_object *change) {
    CLEANUP_FREE char *value = describe_value(change);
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
                               "GetHistory", &error, &reply, NULL);
    if (r < 0)
        return client_fail(&error, r);

    CLEANUP(json_object_putp) json_object *arguments = json_from_message(reply);
    CLEANUP(json_object_putp)
    json_object *result =
        json_pick(panel, (const char *const[]){"connector", "auto_status", "holders", NULL});
    json_object *changes = json_object_new_array();

    json_object_object_add(result, "changes", changes);
    JSON_FOREACH(entry, json_element(arguments, 0))
        json_object_array_add(changes, change_from_entry(entry));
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
        print_change(change);
    JSON_FOREACH(holder, json_member(panel, "holders"))
        print_line("%s holds the panel as on AC.", json_object_get_string(holder));
    if (json_flag(panel, "auto_brightness"))
        print_line("Automatic brightness is on: %s.", json_text(panel, "auto_status"));
    return EXIT_SUCCESS;
}
