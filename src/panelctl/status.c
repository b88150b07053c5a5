/* SPDX-License-Identifier: MIT */
/* status. */
#include "client.h"
#include "commands.h"
#include "output.h"
#include "paneld/config/keys.h"
#include "paneld/util/text.h"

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
    bool approximate = json_flag(panel, "floor_approximate");
    bool is_duty = json_number(panel, "floor_duty_percent") >= 0;

    print_field("Floor", "level %.0f (%.1f%% %s%s), %senforced on other programs",
                json_number(panel, "min_level"),
                is_duty ? json_number(panel, "floor_duty_percent") : 100 * share,
                is_duty ? "duty" : "of the maximum",
                streq(kind, "oled")  ? "; an OLED"
                : streq(kind, "aux") ? "; dimmed over AUX"
                : approximate        ? "; approximate"
                                     : "",
                streq(panel_setting(panel, "EnforceFloor"), "yes") ? "" : "not ");
    if (json_number(panel, "level") < json_number(panel, "min_level"))
        print_field("", "another program has gone under it, so the screen may be black; "
                        "'sudo panelctl config EnforceFloor yes' prevents that");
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
    if (json_flag(panel, "response_learnt"))
        print_field("Steps", "evened out by what the driver reads back");
    if (!streq(json_text(panel, "picture_code"), "off"))
        print_field("Picture", "%.4g%% of its light; %s", json_number(panel, "picture_percent"),
                    json_text(panel, "picture_status"));
    if (json_number(panel, "max_level") < max)
        print_field("Ceiling", "level %.0f", json_number(panel, "max_level"));
    if (json_flag(panel, "auto_brightness"))
        print_field("Automatic", "%s", json_text(panel, "auto_status"));
    if (*json_text(panel, "idle_status"))
        print_field("Idle", "%s", json_text(panel, "idle_status"));
    if (*panel_setting(panel, "PwmFrequencyHz"))
        print_field("PWM",
                    "at %s Hz; the firmware sets that frequency, and paneld cannot change it",
                    panel_setting(panel, "PwmFrequencyHz"));
    else if (!streq(json_text(panel, "backlight_kind"), "oled"))
        print_field("PWM", "its frequency is unknown, so a fade pauses %g ms between two writes",
                    json_number(panel, "dwell_ms"));
}

static void print_settings(const json_object *panel, bool all) {
    const char *label = "Settings";

    for (Key key = KEY_MIN_DUTY; key < KEY_COUNT; key++) {
        const json_object *setting =
            json_member(json_member(panel, "settings"), key_table[key].name);
        const char *origin = json_text(setting, "origin");
        CLEANUP_FREE char *line =
            xasprintf("%s=%s", key_table[key].name, json_text(setting, "value"));

        /* A value that is derived from another key has an origin that starts with "from". */
        if (all || (setting && !streq(origin, "default") && !text_after(origin, "from "))) {
            print_field(label, "%-24s %s", line, setting ? origin : "not set");
            label = "";
        }
    }
}

static void print_panel(const json_object *panel, bool all) {
    CLEANUP_FREE char *rates = format_rates(json_member(panel, "refresh_rates"));
    CLEANUP_FREE char *rate = format_rate(panel);

    print_identity(panel);
    print_brightness(panel);
    print_field("Power", "%s", json_text(panel, "power_status"));
    JSON_FOREACH(holder, json_member(panel, "holders"))
        print_field("Held by", "%s", json_object_get_string(holder));
    print_field("Refresh", "%s, mode %s (allowed: %s)", rate, json_text(panel, "refresh_mode"),
                rates);
    print_field("", "%s", json_text(panel, "refresh_status"));
    if (*json_text(panel, "refresh_switch"))
        print_field(
            "", streq(json_text(panel, "refresh_switch"), "blanks")
                    ? "a switch blanks the screen for a moment"
                    : "a switch should not blank the screen: the firmware declares seamless DRRS");
    if (*json_text(panel, "desktop"))
        print_field("Agent", "paneld-agent runs, and speaks to %s", json_text(panel, "desktop"));
    else
        print_field("Agent",
                    "none; under a desktop, start paneld-agent so that the rate can change");
    JSON_FOREACH(warning, json_member(panel, "warnings"))
        print_field("Warning", "%s", json_object_get_string(warning));
    print_settings(panel, all);
}

int command_status(const Options *options) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    CLEANUP(json_object_putp) json_object *result = json_object_new_object();
    CLEANUP(json_object_putp) json_object *found = NULL;
    CLEANUP_BUS sd_bus *bus = NULL;

    if (client_connect(&bus) != EXIT_SUCCESS || options_check_panels(options) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    found = client_list(bus, &error);
    if (!found)
        return client_fail(&error, 0);

    json_object *panels = json_object_new_array();
    json_object_object_add(result, "panels", panels);
    json_object_object_add(result, "edited_files", client_list_edited_files(bus));
    JSON_FOREACH(panel, found)
        if (options_select(options, json_text(panel, "connector")))
            json_object_array_add(panels, json_object_get(panel));

    if (options->json) {
        print_json(result);
        return EXIT_SUCCESS;
    }
    if (json_length(panels) == 0)
        print_line("No internal panel was found. 'panelctl doctor' says more.");
    JSON_FOREACH(panel, panels)
        print_panel(panel, options->all);
    JSON_FOREACH(path, json_member(result, "edited_files"))
        print_line("%s has changed since paneld read it; run 'panelctl reload'.",
                   json_object_get_string(path));
    return EXIT_SUCCESS;
}
