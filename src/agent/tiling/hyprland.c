/* SPDX-License-Identifier: MIT */
/* Hyprland, through hyprctl's socket. The wlroots protocol would override the user's rules.
 *
 * A mode is set by adding a rule for the panel, which hides the one that applied before. Rules
 * cannot be read, so the new one restates what can be seen of their effect. */
#include <errno.h>
#include <math.h>

#include "idle/idle-wayland.h"
#include "paneld/linux/json.h"
#include "paneld/util/text.h"
#include "picture/shade.h"
#include "tiling/compositor.h"

#define SCALE_UNIT 120 /* scales are multiples of 1/120 */

typedef struct Rule {
    const json_object *monitor;
    const char *mirror; /* the name of the monitor that it copies, or NULL */
    double hz;
    bool lua;
    bool pinned; /* to its present position; otherwise that is left open */
} Rule;

static int ask(Desktop *desktop, const char *request, Buffer *ret) {
    return compositor_call(desktop, request, strlen(request), NULL, ret);
}

static int read_monitors(Desktop *desktop, json_object **ret) {
    CLEANUP(buffer_clear) Buffer reply = {0};
    int r = ask(desktop, "j/monitors all", &reply);

    if (r < 0)
        return r;
    *ret = json_tokener_parse(reply.data);
    return json_object_is_type(*ret, json_type_array) ? 0 : -EBADMSG;
}

static const json_object *find_monitor(const json_object *monitors, const char *key,
                                       const char *value) {
    JSON_FOREACH(monitor, monitors)
        if (streq(json_text(monitor, key), value) && !json_flag(monitor, "disabled"))
            return monitor;
    return NULL;
}

static double listed_hz(const json_object *monitor, double hz) {
    CLEANUP_FREE char *size =
        xasprintf("%.0fx%.0f@", json_number(monitor, "width"), json_number(monitor, "height"));
    Nearest nearest = {.wanted_hz = hz};

    JSON_FOREACH(mode, json_member(monitor, "availableModes")) {
        const char *rate = text_after(json_object_get_string(mode), size);

        if (rate)
            nearest_consider(&nearest, strtod(rate, NULL));
    }
    return nearest.best_hz;
}

static int hyprland_read(Desktop *desktop, View *ret) {
    CLEANUP(json_object_putp) json_object *monitors = NULL;
    int r = read_monitors(desktop, &monitors);

    JSON_FOREACH(monitor, monitors) {
        double hz = json_flag(monitor, "disabled") ? 0 : json_number(monitor, "refreshRate");

        view_add(ret, json_text(monitor, "name"), hz, json_flag(monitor, "vrr"));
        if (hz > 0 && listed_hz(monitor, hz) == 0)
            view_note_custom_mode(ret, json_text(monitor, "name"));
    }
    return r;
}

/* Older versions print two decimals, and warn of a scale that leaves a fraction of a pixel. */
static double exact_scale(const json_object *monitor) {
    double scale = json_number(monitor, "scale");
    const double near[] = {floor(scale * SCALE_UNIT), ceil(scale * SCALE_UNIT)};

    for (size_t i = 0; i < ARRAY_SIZE(near); i++)
        if (fabs(near[i] / SCALE_UNIT - scale) < 0.0051 &&
            fmod(json_number(monitor, "width") * SCALE_UNIT, near[i]) == 0 &&
            fmod(json_number(monitor, "height") * SCALE_UNIT, near[i]) == 0)
            return near[i] / SCALE_UNIT;
    return scale;
}

static void append_word(char **text, const Rule *rule, const char *key, const char *word) {
    if (word && is_plain_word(word))
        text_append(text, rule->lua ? ",%s=\"%s\"" : ",%s,%s", key, word);
}

static void append_number(char **text, const Rule *rule, const char *key, double value,
                          double usual) {
    if (value > 0 && value != usual && isfinite(value))
        text_append(text, rule->lua ? ",%s=%g" : ",%s,%g", key, value);
}

/* hl.monitor() keeps the other settings of a rule that names the panel already. "keyword" replaces
 * the whole rule. */
static char *format_rule(const Rule *rule) {
    const json_object *monitor = rule->monitor;
    const char *colours = json_text(monitor, "colorManagementPreset");
    char *text = xasprintf(rule->lua ? "/eval hl.monitor({output=\"%s\",mode=\"%.0fx%.0f@%.2f\""
                                     : "/keyword monitor %s,%.0fx%.0f@%.2f",
                           json_text(monitor, "name"), json_number(monitor, "width"),
                           json_number(monitor, "height"), rule->hz);

    if (rule->pinned)
        text_append(&text, rule->lua ? ",position=\"%.0fx%.0f\"" : ",%.0fx%.0f",
                    json_number(monitor, "x"), json_number(monitor, "y"));
    else if (!rule->lua)
        text_append(&text, ",auto");
    text_append(&text, rule->lua ? ",scale=\"%.8g\"" : ",%.8g", exact_scale(monitor));
    append_number(&text, rule, "transform", json_number(monitor, "transform"), 0);
    append_word(&text, rule, "mirror", rule->mirror);
    append_number(&text, rule, "bitdepth",
                  strstr(json_text(monitor, "currentFormat"), "2101010") ? 10 : 8, 8);
    append_word(&text, rule, "cm", streq(colours, "srgb") ? NULL : colours);
    append_number(&text, rule, "sdrbrightness", json_number(monitor, "sdrBrightness"), 1);
    append_number(&text, rule, "sdrsaturation", json_number(monitor, "sdrSaturation"), 1);
    if (rule->lua)
        text_append(&text, "})");
    return text;
}

static int add_rule(Desktop *desktop, const Rule *rule, sd_bus_error *error) {
    CLEANUP_FREE char *request = format_rule(rule);
    CLEANUP(buffer_clear) Buffer reply = {0};

    int r = ask(desktop, request, &reply);
    if (r < 0)
        return r;
    if (!streq(text_trim(reply.data), "ok"))
        return error_refused(error, reply.data);
    return desktop_await_rate(desktop, json_text(rule->monitor, "name"), rule->hz);
}

/* A mode that came through the wlroots protocol lies over every rule, for as long as its client
 * runs. The rule would then take effect at some later time, when nobody wants it. */
static int take_back(Desktop *desktop, Rule *rule, sd_bus_error *error) {
    rule->hz = json_number(rule->monitor, "refreshRate");
    add_rule(desktop, rule, NULL);
    return sd_bus_error_set(error, SD_BUS_ERROR_FAILED,
                            "Hyprland did not change the rate. If a program such as kanshi sets "
                            "the panel's mode, take the mode out of its configuration");
}

static bool has_any_moved(Desktop *desktop, const json_object *before) {
    CLEANUP(json_object_putp) json_object *after = NULL;

    read_monitors(desktop, &after);
    JSON_FOREACH(is, after) {
        const json_object *was = find_monitor(before, "name", json_text(is, "name"));

        if (was && (json_number(was, "x") != json_number(is, "x") ||
                    json_number(was, "y") != json_number(is, "y")))
            return true;
    }
    return false;
}

static int hyprland_set_rate(Desktop *desktop, const char *name, double hz, sd_bus_error *error) {
    CLEANUP(json_object_putp) json_object *monitors = NULL;
    CLEANUP(buffer_clear) Buffer probe = {0};

    /* Only a Hyprland that was configured in Lua takes this. */
    int r = ask(desktop, "/eval return", &probe);
    if (r >= 0)
        r = read_monitors(desktop, &monitors);
    if (r < 0)
        return r;

    Rule rule = {.monitor = find_monitor(monitors, "name", name),
                 .lua = streq(text_trim(probe.data), "ok")};
    if (!rule.monitor)
        return error_output_off(error, name);
    rule.hz = listed_hz(rule.monitor, hz);
    if (rule.hz == 0)
        return error_not_listed(error, hz);

    const json_object *source = find_monitor(monitors, "id", json_text(rule.monitor, "mirrorOf"));
    rule.mirror = source ? json_text(source, "name") : NULL;
    if (rule.mirror && !is_plain_word(rule.mirror))
        return sd_bus_error_set(error, SD_BUS_ERROR_FAILED,
                                "the panel mirrors a monitor whose name is not safe in a rule");

    /* Nothing shows whether the position was given or automatic. Try the likelier first. */
    rule.pinned = !rule.lua;
    r = add_rule(desktop, &rule, error);
    if (r == -ENOTSUP)
        return take_back(desktop, &rule, error);
    if (r < 0 || !has_any_moved(desktop, monitors))
        return r;
    rule.pinned = !rule.pinned;
    return add_rule(desktop, &rule, error);
}

static bool hyprland_open(Desktop *desktop) {
    static const Stream stream = {
        .socket = ".socket2.sock", .mark = "configreloaded>>\n", .is_busy = true};
    const char *instance = getenv("HYPRLAND_INSTANCE_SIGNATURE");
    const char *directory = getenv("XDG_RUNTIME_DIR");
    CLEANUP_FREE char *hint =
        instance && directory ? xasprintf("%s/hypr/%s/.socket.sock", directory, instance) : NULL;

    return compositor_open(desktop, hint, "hypr/*/.socket.sock", &stream);
}

const BackEnd back_end_hyprland = {
    .name = "hyprland",
    .size = sizeof(Compositor),
    .shading = &shading_wayland,
    .open = hyprland_open,
    .close = compositor_close,
    .read = hyprland_read,
    .set_rate = hyprland_set_rate,
    .watch_idle = idle_watch_wayland,
    .sync = wayland_sync,
};
