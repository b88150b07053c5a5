/* SPDX-License-Identifier: MIT */
/* A panel's object: its properties, and the signals that tell of their changes. */
#include "paneld/config/keys.h"
#include "paneld/core/text.h"
#include "paneld/daemon/panel.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/log.h"

#define GETTER(name) \
    static int name(UNUSED sd_bus *bus, UNUSED const char *path, UNUSED const char *interface, \
                    UNUSED const char *property, sd_bus_message *reply, void *userdata, \
                    UNUSED sd_bus_error *error)

static int append_escaped(sd_bus_message *reply, const char *text) {
    CLEANUP_FREE char *escaped = text_escape(text);

    return sd_bus_message_append(reply, "s", escaped);
}

/* userdata is a StrList. */
GETTER(property_strings) {
    const StrList *list = userdata;
    int r = sd_bus_message_open_container(reply, 'a', "s");

    for (size_t i = 0; i < list->count && r >= 0; i++)
        r = append_escaped(reply, list->items[i]);
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

GETTER(property_names) {
    const Panel *panel = userdata;

    return property_strings(bus, path, interface, property, reply, &panel->connector->edid.names,
                            error);
}

GETTER(property_rates) {
    const Rates *rates = userdata;

    return sd_bus_message_append_array(reply, 'd', rates->allowed_hz,
                                       rates->allowed_count * sizeof(double));
}

GETTER(property_settings) {
    const Config *config = userdata;
    int r = sd_bus_message_open_container(reply, 'a', "(sss)");

    for (Key key = 0; key < KEY_COUNT && r >= 0; key++) {
        CLEANUP_FREE char *value = key_format(key, &config->settings);
        CLEANUP_FREE char *origin =
            text_escape(config->origins[key] ? config->origins[key] : "default");

        if (*value)
            r = sd_bus_message_append(reply, "(sss)", key_table[key].name, value, origin);
    }
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

#define CONSTANT(name, type, field) \
    SD_BUS_PROPERTY(name, type, NULL, offsetof(Panel, object.field), SD_BUS_VTABLE_PROPERTY_CONST)
#define CHANGING(name, type, field) COMPUTED(name, type, NULL, object.field)
#define COMPUTED(name, type, getter, field) \
    SD_BUS_PROPERTY(name, type, getter, offsetof(Panel, field), SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE)
#define METHOD(name, handler, ...) \
    SD_BUS_METHOD_WITH_ARGS(name, SD_BUS_ARGS(__VA_ARGS__), SD_BUS_NO_RESULT, handler, \
                            SD_BUS_VTABLE_UNPRIVILEGED)

static const sd_bus_vtable panel_vtable[] = {
    SD_BUS_VTABLE_START(0),
    METHOD("SetBrightness", method_set_brightness, "d", percent),
    METHOD("FadeBrightness", method_fade_brightness, "d", percent, "u", ms),
    METHOD("StepBrightness", method_step_brightness, "i", steps),
    METHOD("AdjustBrightness", method_adjust_brightness, "d", delta, "i", ms),
    METHOD("SetRefreshMode", method_set_refresh_mode, "s", mode),

    CONSTANT("Connector", "s", connector),
    CONSTANT("Vendor", "s", vendor),
    CONSTANT("Product", "q", product),
    SD_BUS_PROPERTY("Names", "as", property_names, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    CONSTANT("Width", "u", width),
    CONSTANT("Height", "u", height),
    CHANGING("Profile", "s", profile),

    CHANGING("Backlight", "s", backlight),
    CHANGING("BacklightReason", "s", backlight_reason),
    CHANGING("BacklightStatus", "s", backlight_status),
    CHANGING("Brightness", "d", brightness),
    CHANGING("Level", "u", level),
    SD_BUS_PROPERTY("AppliedLevel", "u", NULL, offsetof(Panel, brightness.dimmer.applied), 0),
    CHANGING("MinLevel", "u", min_level),
    CHANGING("MaxLevel", "u", max_level),
    CHANGING("MaxBrightness", "u", max_brightness),
    CHANGING("Linear", "b", linear),
    CHANGING("FloorApproximate", "b", floor_approximate),
    CHANGING("DwellMs", "d", dwell_ms),

    CHANGING("OnBattery", "b", on_battery),
    CHANGING("RefreshMode", "s", refresh_mode),
    CHANGING("RefreshStatus", "s", refresh_status),
    CHANGING("RefreshPending", "b", refresh_pending),
    CHANGING("RefreshHz", "d", refresh_hz),
    COMPUTED("RefreshRates", "ad", property_rates, limits.rates),
    CHANGING("Desktop", "s", desktop),

    COMPUTED("Settings", "a(sss)", property_settings, config),
    COMPUTED("Warnings", "as", property_strings, config.warnings),
    SD_BUS_VTABLE_END,
};

typedef struct Changes {
    char *names[ARRAY_SIZE(panel_vtable)];
    size_t count;
} Changes;

static void note(Changes *changes, const char *name, bool changed) {
    if (changed)
        changes->names[changes->count++] = (char *)name;
}

static bool update_text(char **field, const char *value) {
    value = value ? value : "";
    return !streq(*field, value) && string_replace(field, xstrdup(value));
}

#define UPDATE(field, value) ((field) != (value) && ((field) = (value), true))

static void update_brightness(Panel *panel, Changes *c) {
    const Brightness *b = &panel->brightness;
    const Dimmer *d = &b->dimmer;
    PanelObject *o = &panel->object;
    CLEANUP_FREE char *status = brightness_status(panel);

    /* While writes fail, the target is a wish, and clients are shown what is on the screen. */
    uint32_t level = b->error < 0 ? d->applied : d->ramp.to;
    double percent = b->error < 0 ? curve_percent(&d->curve, level) : d->percent;
    uint32_t max_brightness = b->backlight ? b->backlight->max_brightness : 0;
    double dwell_ms = (double)panel->limits.dwell_us / (double)USEC_PER_MSEC;

    note(c, "Backlight", update_text(&o->backlight, b->backlight ? b->backlight->name : NULL));
    note(c, "BacklightReason", update_text(&o->backlight_reason, b->reason));
    note(c, "BacklightStatus", update_text(&o->backlight_status, status));
    note(c, "Brightness", UPDATE(o->brightness, percent));
    note(c, "Level", UPDATE(o->level, level));
    note(c, "MinLevel", UPDATE(o->min_level, d->curve.floor));
    note(c, "MaxLevel", UPDATE(o->max_level, d->curve.ceiling));
    note(c, "MaxBrightness", UPDATE(o->max_brightness, max_brightness));
    note(c, "Linear", UPDATE(o->linear, d->curve.linear));
    note(c, "FloorApproximate", UPDATE(o->floor_approximate, b->approximate));
    note(c, "DwellMs", UPDATE(o->dwell_ms, dwell_ms));
}

static void update_rate(Panel *panel, Changes *c) {
    const Rate *rate = &panel->rate;
    PanelObject *o = &panel->object;
    bool pending = false;
    CLEANUP_FREE char *status = rate_describe(panel, &pending);

    note(c, "OnBattery", UPDATE(o->on_battery, panel->manager->power.on_battery));
    note(c, "RefreshMode", update_text(&o->refresh_mode, refresh_mode_name(rate->policy.mode)));
    note(c, "RefreshStatus", update_text(&o->refresh_status, status));
    note(c, "RefreshPending", UPDATE(o->refresh_pending, pending));
    note(c, "RefreshHz", UPDATE(o->refresh_hz, rate->policy.current_hz));
    note(c, "Desktop", update_text(&o->desktop, rate->desktop));
}

static void update_config(Panel *panel, Changes *c) {
    const Config *config = &panel->config;
    PanelObject *o = &panel->object;
    CLEANUP_FREE char *digest = strlist_join(&config->warnings, "\n");

    for (Key key = 0; key < KEY_COUNT; key++) {
        CLEANUP_FREE char *value = key_format(key, &config->settings);

        text_append(&digest, "\n%s %s", value, config->origins[key] ? config->origins[key] : "");
    }

    bool changed = update_text(&o->config_digest, digest);
    note(c, "Profile", update_text(&o->profile, config->settings.model));
    note(c, "RefreshRates", changed);
    note(c, "Settings", changed);
    note(c, "Warnings", changed);
}

static void emit(const Panel *panel, Changes *changes) {
    if (changes->count > 0)
        sd_bus_emit_properties_changed_strv(panel->manager->bus, panel->object.path,
                                            PANEL_INTERFACE, changes->names);
}

void bus_panel_announce(Panel *panel) {
    Changes changes = {0};

    if (!panel->object.slot)
        return;
    update_brightness(panel, &changes);
    update_rate(panel, &changes);
    emit(panel, &changes);
}

void bus_panel_publish(Panel *panel) {
    const Edid *edid = &panel->connector->edid;
    PanelObject *o = &panel->object;
    Changes changes = {0};

    update_config(panel, &changes);
    update_brightness(panel, &changes);
    update_rate(panel, &changes);
    if (o->slot) {
        emit(panel, &changes);
        return;
    }

    string_replace(&o->path, xasprintf(MANAGER_PATH "/panel%u", panel->number));
    update_text(&o->connector, panel->connector->name);
    update_text(&o->vendor, edid->vendor);
    o->product = edid->product;
    o->width = edid->width;
    o->height = edid->height;

    int r = sd_bus_add_object_vtable(panel->manager->bus, &o->slot, o->path, PANEL_INTERFACE,
                                     panel_vtable, panel);
    if (r >= 0)
        r = sd_bus_emit_object_added(panel->manager->bus, o->path);
    if (r < 0)
        log_errno(r, "Cannot put %s on the bus", o->path);
}

void bus_panel_withdraw(Panel *panel) {
    PanelObject *o = &panel->object;
    char *texts[] = {o->path,           o->connector,        o->vendor,           o->profile,
                     o->backlight,      o->backlight_reason, o->backlight_status, o->refresh_mode,
                     o->refresh_status, o->desktop,          o->config_digest};

    if (o->slot)
        sd_bus_emit_object_removed(panel->manager->bus, o->path);
    sd_bus_slot_unref(o->slot);
    for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
        free(texts[i]);
    *o = (PanelObject){0};
}
