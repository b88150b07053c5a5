/* SPDX-License-Identifier: MIT */
/* monitor. */
#include <math.h>
#include <stdio.h>

#include "client.h"
#include "commands.h"
#include "output.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/bus.h"
#include "paneld/linux/loop.h"
#include "paneld/util/text.h"

static char *summarize(const json_object *panel) {
    CLEANUP_FREE char *rate = format_rate(panel);
    const char *fault = json_text(panel, "backlight_status");

    return xasprintf("%s: %.4g%% (level %.0f%s%s), %s, %s, mode %s: %s",
                     json_text(panel, "connector"), json_number(panel, "brightness"),
                     json_number(panel, "level"), *fault ? "; " : "", fault,
                     json_flag(panel, "on_battery") ? "battery" : "AC", rate,
                     json_text(panel, "refresh_mode"), json_text(panel, "refresh_status"));
}

static void print_event(const Options *options, json_object *old, json_object *new) {
    json_object *panel = new ? new : old;
    CLEANUP_FREE char *before = old ? summarize(old) : NULL;
    CLEANUP_FREE char *after =
        new ? summarize(new) : xasprintf("%s: gone", json_text(old, "connector"));

    if (!options_select(options, json_text(panel, "connector")) || json_object_equal(old, new))
        return;
    if (options->json) {
        json_object_object_add(panel, "event",
                               json_object_new_string(!new  ? "removed"
                                                      : old ? "changed"
                                                            : "added"));
        print_json(panel);
        json_object_object_del(panel, "event");
    } else if (!streq(before, after)) {
        print_line("%s", after);
    }
}

static json_object *find_twin(const json_object *panels, const json_object *panel) {
    JSON_FOREACH(other, panels)
        if (streq(json_text(other, "path"), json_text(panel, "path")))
            return other;
    return NULL;
}

/* Waybar reads a tooltip as Pango markup. The daemon has escaped the control characters. */
static json_object *markup(const char *text) {
    CLEANUP_FREE char *escaped = xstrdup("");

    for (; *text; text++)
        text_append(&escaped, strchr("<>&", *text) ? "&#%d;" : "%c", *text);
    return json_object_new_string(escaped);
}

static char *describe_for_tooltip(const json_object *panel) {
    const char *fault = json_text(panel, "backlight_status");
    double hz = json_number(panel, "refresh_hz");
    char *text = xasprintf("Brightness: %.0f%%%s", round(json_number(panel, "brightness")),
                           json_flag(panel, "dimmed")            ? ", dimmed"
                           : json_flag(panel, "auto_brightness") ? ", automatic"
                                                                 : "");

    if (*fault)
        text_append(&text, " (%s)", fault);
    if (hz > 0)
        text_append(&text, "\nRefresh rate: %.0f Hz", hz);
    text_append(&text, "\nPower: %s", json_flag(panel, "on_battery") ? "battery" : "AC");
    return text;
}

/* For the first of the panels that has a backlight. Empty text hides the module. */
static json_object *waybar_line(const Options *options, const json_object *panels) {
    json_object *line = json_object_new_object();

    json_object_object_add(line, "text", json_new_text(""));
    JSON_FOREACH(panel, panels) {
        long percent = lround(json_number(panel, "brightness"));
        CLEANUP_FREE char *text = xasprintf("%ld%%", percent);
        CLEANUP_FREE char *tooltip = describe_for_tooltip(panel);

        if (!*json_text(panel, "backlight") ||
            !options_select(options, json_text(panel, "connector")))
            continue;
        json_object_object_add(line, "text", json_new_text(text));
        json_object_object_add(line, "tooltip", markup(tooltip));
        json_object_object_add(line, "percentage", json_object_new_int64(percent));
        json_object_object_add(line, "class",
                               json_new_text(json_flag(panel, "dimmed")            ? "dimmed"
                                             : json_flag(panel, "auto_brightness") ? "auto"
                                                                                   : "manual"));
        return line;
    }
    return line;
}

static void print_differences(const Options *options, const json_object *before,
                              const json_object *after) {
    if (options->waybar) {
        CLEANUP(json_object_putp) json_object *old = waybar_line(options, before);
        CLEANUP(json_object_putp) json_object *new = waybar_line(options, after);

        if (!json_object_equal(old, new))
            print_json(new);
        return;
    }

    JSON_FOREACH(panel, before)
        if (!find_twin(after, panel))
            print_event(options, panel, NULL);
    JSON_FOREACH(panel, after) {
        /* It moves with each step of a ramp, and is not announced. */
        json_object_object_del(panel, "applied_level");
        print_event(options, find_twin(before, panel), panel);
    }
}

/* Keeps running while the daemon restarts. Asking for a daemon that was stopped would start it. */
static json_object *list_if_running(sd_bus *bus) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;

    return bus_name_has_owner(bus, BUS_NAME) ? client_list(bus, &error) : NULL;
}

int command_monitor(const Options *options) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    CLEANUP(json_object_putp) json_object *panels = NULL;
    CLEANUP_BUS sd_bus *bus = NULL;

    if (client_connect(&bus) != EXIT_SUCCESS || options_check_panels(options) != EXIT_SUCCESS)
        return EXIT_FAILURE;

    int r = client_subscribe(bus);
    if (r < 0 || !(panels = client_list(bus, &error)))
        return client_fail(&error, r);
    print_differences(options, NULL, panels);

    while (fflush(stdout) == 0 && (r = bus_wait(bus, USEC_NEVER)) > 0) {
        CLEANUP(json_object_putp) json_object *before = panels;

        panels = list_if_running(bus);
        print_differences(options, before, panels);
    }
    return r < 0 ? fail(EXIT_FAILURE, "lost the system bus: %s", strerror(-r)) : EXIT_FAILURE;
}
