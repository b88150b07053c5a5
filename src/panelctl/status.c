/* SPDX-License-Identifier: MIT */
/* status and monitor. */
#include <stdio.h>

#include "paneld/config/keys.h"
#include "paneld/core/text.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/loop.h"
#include "paneld/panelctl/client.h"
#include "paneld/panelctl/commands.h"
#include "paneld/panelctl/output.h"

static void print_identity(const json_object *panel) {
    CLEANUP_FREE char *names = xstrdup("");

    JSON_FOREACH(name, json_member(panel, "names"))
        text_append(&names, ", \"%s\"", json_object_get_string(name));
    print_line("%s", json_text(panel, "connector"));
    if (*json_text(panel, "vendor"))
        print_field("Panel", "%s %s%s, %.0fx%.0f", json_text(panel, "vendor"),
                    json_text(panel, "product"), names, json_number(panel, "width"),
                    json_number(panel, "height"));
    else
        print_field("Panel", "unknown");
    print_field("Profile", "%s",
                json_member(panel, "profile") ? json_text(panel, "profile")
                                              : "none; the defaults apply");
    if (*panel_setting(panel, "Note"))
        print_field("Note", "%s", panel_setting(panel, "Note"));
}

static void print_floor(const json_object *panel) {
    const char *kind = json_text(panel, "backlight_kind");
    double share = json_number(panel, "min_level") / json_number(panel, "max_brightness");
    double least = panel_dimmest_share(panel);
    bool approximate = json_flag(panel, "floor_approximate");
    bool is_duty = !approximate && *panel_setting(panel, "DriverMinPercent");

    print_field("Floor", "level %.0f (%.1f%% %s%s), %senforced on other programs",
                json_number(panel, "min_level"),
                100 * (is_duty ? least + (1 - least) * share : share),
                is_duty ? "duty" : "of the maximum",
                streq(kind, "oled")  ? "; an OLED"
                : streq(kind, "aux") ? "; dimmed over AUX"
                : approximate        ? "; approximate"
                                     : "",
                streq(panel_setting(panel, "EnforceFloor"), "yes") ? "" : "not ");
}

static void print_brightness(const json_object *panel) {
    CLEANUP_FREE char *estimates = xstrdup("");
    double max = json_number(panel, "max_brightness");

    if (max == 0) {
        print_field("Backlight", "none; 'panelctl doctor' says why");
        return;
    }
    if (json_member(panel, "nits"))
        text_append(&estimates, ", about %.0f nits", json_number(panel, "nits"));
    if (json_member(panel, "watts"))
        text_append(&estimates, ", about %.2f W", json_number(panel, "watts"));
    print_field("Backlight", "%s, since %s", json_text(panel, "backlight"),
                json_text(panel, "backlight_reason"));
    if (*json_text(panel, "backlight_status"))
        print_field("", "%s", json_text(panel, "backlight_status"));
    print_field("Brightness", "%.4g%%%s (level %.0f of %.0f%s)", json_number(panel, "brightness"),
                json_flag(panel, "dimmed") ? ", dimmed" : "", json_number(panel, "level"), max,
                estimates);
    print_floor(panel);
    if (json_number(panel, "max_level") < max)
        print_field("Ceiling", "level %.0f", json_number(panel, "max_level"));
    if (json_flag(panel, "auto_brightness"))
        print_field("Automatic", "%s", json_text(panel, "auto_status"));
    if (*json_text(panel, "idle_status"))
        print_field("Idle", "%s", json_text(panel, "idle_status"));
    print_field("Dwell", "%g ms", json_number(panel, "dwell_ms"));
}

static char *format_rate(const json_object *panel) {
    double hz = json_number(panel, "refresh_hz");

    return hz > 0 ? xasprintf("%.2f Hz", hz) : xstrdup("rate not read");
}

static void print_panel(const json_object *panel) {
    CLEANUP_FREE char *rates = format_rates(json_member(panel, "refresh_rates"));
    CLEANUP_FREE char *rate = format_rate(panel);
    const char *label = "Settings";

    print_identity(panel);
    print_brightness(panel);
    print_field("Power", "%s", json_flag(panel, "on_battery") ? "battery" : "AC");
    print_field("Refresh", "%s, mode %s (allowed: %s)", rate, json_text(panel, "refresh_mode"),
                rates);
    print_field("", "%s", json_text(panel, "refresh_status"));
    if (*json_text(panel, "refresh_switch"))
        print_field(
            "", streq(json_text(panel, "refresh_switch"), "blanks")
                    ? "a switch blanks the screen for a moment"
                    : "a switch should not blank the screen: the firmware declares seamless DRRS");
    JSON_FOREACH(warning, json_member(panel, "warnings"))
        print_field("Warning", "%s", json_object_get_string(warning));

    for (Key key = KEY_MIN_DUTY; key < KEY_COUNT; key++) {
        const json_object *setting =
            json_member(json_member(panel, "settings"), key_table[key].name);
        CLEANUP_FREE char *line =
            xasprintf("%s=%s", key_table[key].name, json_text(setting, "value"));

        if (setting) {
            print_field(label, "%-24s %s", line, json_text(setting, "origin"));
            label = "";
        }
    }
}

int command_status(const Options *options) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    CLEANUP(json_object_putp) json_object *result = json_object_new_object();
    CLEANUP_BUS sd_bus *bus = NULL;
    json_object *panel = NULL;

    if (client_connect(&bus) != EXIT_SUCCESS ||
        (options->panel && client_get_panel(bus, options->panel, &panel) != EXIT_SUCCESS))
        return EXIT_FAILURE;

    json_object *panels = panel ? json_object_new_array() : client_list(bus, &error);
    if (!panels)
        return client_fail(&error, 0);
    if (panel)
        json_object_array_add(panels, panel);
    json_object_object_add(result, "panels", panels);

    if (options->json) {
        print_json(result);
        return EXIT_SUCCESS;
    }
    if (json_length(panels) == 0)
        print_line("No internal panel was found. 'panelctl doctor' says more.");
    JSON_FOREACH(each, panels)
        print_panel(each);
    return EXIT_SUCCESS;
}

static void print_event(const Options *options, const char *event, json_object *panel) {
    CLEANUP_FREE char *rate = format_rate(panel);
    const char *fault = json_text(panel, "backlight_status");

    if (options->json) {
        json_object_object_add(panel, "event", json_object_new_string(event));
        print_json(panel);
        json_object_object_del(panel, "event");
    } else if (streq(event, "removed")) {
        print_line("%s: gone", json_text(panel, "connector"));
    } else {
        print_line("%s: %.4g%% (level %.0f%s%s), %s, %s, mode %s: %s",
                   json_text(panel, "connector"), json_number(panel, "brightness"),
                   json_number(panel, "level"), *fault ? "; " : "", fault,
                   json_flag(panel, "on_battery") ? "battery" : "AC", rate,
                   json_text(panel, "refresh_mode"), json_text(panel, "refresh_status"));
    }
}

static json_object *find_twin(const json_object *panels, const json_object *panel) {
    JSON_FOREACH(other, panels)
        if (streq(json_text(other, "path"), json_text(panel, "path")))
            return other;
    return NULL;
}

static void print_differences(const Options *options, const json_object *before,
                              const json_object *after) {
    const json_object *chosen_before = client_pick(before, options->panel);
    const json_object *chosen_after = client_pick(after, options->panel);

    JSON_FOREACH(panel, before)
        if (!find_twin(after, panel) && (!options->panel || panel == chosen_before))
            print_event(options, "removed", panel);
    JSON_FOREACH(panel, after) {
        json_object *old = find_twin(before, panel);

        /* It moves with each step of a ramp, and is not announced. */
        json_object_object_del(panel, "applied_level");
        if (!json_object_equal(old, panel) && (!options->panel || panel == chosen_after))
            print_event(options, old ? "changed" : "added", panel);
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
    CLEANUP(json_object_putp) json_object *named = NULL;
    CLEANUP_BUS sd_bus *bus = NULL;

    if (client_connect(&bus) != EXIT_SUCCESS ||
        (options->panel && client_get_panel(bus, options->panel, &named) != EXIT_SUCCESS))
        return EXIT_FAILURE;

    int r = client_subscribe(bus);
    if (r < 0 || !(panels = client_list(bus, &error)))
        return client_fail(&error, r);
    print_differences(options, NULL, panels);

    while (fflush(stdout) == 0 && (r = client_wait(bus, USEC_NEVER)) > 0) {
        CLEANUP(json_object_putp) json_object *before = panels;

        panels = list_if_running(bus);
        print_differences(options, before, panels);
    }
    return r < 0 ? fail(EXIT_FAILURE, "lost the system bus: %s", strerror(-r)) : EXIT_FAILURE;
}
