/* SPDX-License-Identifier: MIT */
#include "panel-json.h"

#include <ctype.h>
#include <math.h>

#include "paneld/util/text.h"

static char *snake_case(const char *name) {
    char *snake = xcalloc(strlen(name) + 1, 2);

    for (char *out = snake; *name; name++) {
        if (isupper((uint8_t)*name) && out > snake)
            *out++ = '_';
        *out++ = (char)tolower((uint8_t)*name);
    }
    return snake;
}

bool panel_rate_is_pending(const json_object *panel) {
    return json_flag(panel, "refresh_pending");
}

bool panel_lacks_sensor(const json_object *panel) {
    const char *code = json_text(panel, "auto_code");

    return streq(code, "no-proxy") || streq(code, "no-sensor");
}

const char *panel_setting(const json_object *panel, const char *key) {
    return json_text(json_member(json_member(panel, "settings"), key), "value");
}

static json_object *settings_by_key(const json_object *triples) {
    json_object *settings = json_object_new_object();

    JSON_FOREACH(triple, triples) {
        json_object *setting = json_object_new_object();

        json_object_object_add(setting, "value", json_object_get(json_element(triple, 1)));
        json_object_object_add(setting, "origin", json_object_get(json_element(triple, 2)));
        json_object_object_add(settings, json_object_get_string(json_element(triple, 0)), setting);
    }
    return settings;
}

Curve panel_curve(const json_object *panel) {
    Curve curve = {
        .floor = (uint32_t)json_number(panel, "min_level"),
        .ceiling = (uint32_t)json_number(panel, "max_level"),
        .linear = json_flag(panel, "linear"),
    };

    if (*panel_setting(panel, "DarkestPicturePercent"))
        curve_deepen(&curve, strtod(panel_setting(panel, "DarkestPicturePercent"), NULL),
                     100 * panel_dimmest_share(panel),
                     (uint32_t)json_number(panel, "max_brightness"));
    return curve;
}

double panel_dimmest_share(const json_object *panel) {
    return strtod(panel_setting(panel, "DriverMinPercent"), NULL) / 100;
}

/* The figure at full brightness, scaled by the backlight's share of that. */
static json_object *estimate(const json_object *panel, const char *key, double factor,
                             double resolution) {
    double full = factor * strtod(panel_setting(panel, key), NULL);
    double max = json_number(panel, "max_brightness"), least = panel_dimmest_share(panel);

    if (full <= 0 || max <= 0)
        return NULL;

    double share = least + (1 - least) * json_number(panel, "even_level") / max;
    return json_new_number(round(full * share * resolution) / resolution);
}

json_object *panel_from_properties(const char *path, json_object *properties) {
    json_object *panel = json_object_new_object();
    CLEANUP_FREE char *product = xasprintf("0x%04X", (unsigned)json_number(properties, "Product"));

    json_object_object_add(panel, "path", json_new_text(path));
    json_object_object_foreach(properties, name, value) {
        CLEANUP_FREE char *key = snake_case(name);

        json_object_object_add(
            panel, key, streq(key, "settings") ? settings_by_key(value) : json_object_get(value));
    }
    /* As identify has them. */
    json_object_object_add(panel, "product", json_new_text(product));
    if (!*json_text(panel, "profile"))
        json_object_object_add(panel, "profile", NULL);
    json_object_object_add(
        panel, "nits",
        estimate(panel, "LuminanceNits", json_number(panel, "picture_percent") / 100, 10));
    json_object_object_add(panel, "watts", estimate(panel, "BacklightWatts", 1, 100));
    return panel;
}
