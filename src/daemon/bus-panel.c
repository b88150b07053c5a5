/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/bus-panel.h"

#include "paneld/config/keys.h"
#include "paneld/daemon/status.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/log.h"
#include "paneld/util/text.h"

#define GETTER(name) \
    static int name(UNUSED sd_bus *bus, UNUSED const char *path, UNUSED const char *interface, \
                    UNUSED const char *property, sd_bus_message *reply, void *userdata, \
                    UNUSED sd_bus_error *error)

static int append_escaped(sd_bus_message *reply, const char *text) {
    CLEANUP_FREE char *escaped = text_escape(text);

    return sd_bus_message_append(reply, "s", escaped);
}

static int append_strings(sd_bus_message *reply, const StrList *list) {
    int r = sd_bus_message_open_container(reply, 'a', "s");

    for (size_t i = 0; i < list->count && r >= 0; i++)
        r = append_escaped(reply, list->items[i]);
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

static const Panel *panel_of(const PanelObject *object) {
    return object->target.panel;
}

GETTER(property_names) {
    return append_strings(reply, &panel_of(userdata)->connector->edid.names);
}

GETTER(property_warnings) {
    return append_strings(reply, &panel_of(userdata)->config.warnings);
}

GETTER(property_applied_level) {
    return sd_bus_message_append(reply, "u", panel_of(userdata)->view.applied_level);
}

GETTER(property_rates) {
    const Rates *rates = &panel_of(userdata)->limits.rates;

    return sd_bus_message_append_array(reply, 'd', rates->allowed_hz,
                                       rates->allowed_count * sizeof(double));
}

GETTER(property_auto_points) {
    const LightCurve *curve = &panel_of(userdata)->view.saved->taste.curve;
    int r = sd_bus_message_open_container(reply, 'a', "(dd)");

    for (size_t i = 0; i < curve->count && r >= 0; i++)
        r = sd_bus_message_append(reply, "(dd)", curve->points[i].lux, curve->points[i].percent);
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

GETTER(property_settings) {
    const Config *config = &panel_of(userdata)->config;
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
    SD_BUS_PROPERTY(name, type, NULL, offsetof(PanelObject, field), SD_BUS_VTABLE_PROPERTY_CONST)
#define CHANGING(name, type, field) \
    SD_BUS_PROPERTY(name, type, NULL, offsetof(PanelObject, field), \
                    SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE)
#define COMPUTED(name, type, getter) \
    SD_BUS_PROPERTY(name, type, getter, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE)
#define METHOD(name, ...) \
    SD_BUS_METHOD_WITH_ARGS(name, SD_BUS_ARGS(__VA_ARGS__), SD_BUS_NO_RESULT, method_request, \
                            SD_BUS_VTABLE_UNPRIVILEGED)

static const sd_bus_vtable panel_vtable[] = {
    SD_BUS_VTABLE_START(0),
    METHOD("SetBrightness", "d", percent),
    METHOD("FadeBrightness", "d", percent, "u", ms),
    METHOD("StepBrightness", "i", steps),
    METHOD("AdjustBrightness", "d", delta, "i", ms),
    METHOD("SetDimmed", "b", dimmed),
    METHOD("FadeToDim", "u", ms),
    SD_BUS_METHOD("Reapply", "", "", method_request, SD_BUS_VTABLE_UNPRIVILEGED),
    METHOD("SetAutoBrightness", "b", on),
    SD_BUS_METHOD("ForgetAutoCurve", "", "", method_request, SD_BUS_VTABLE_UNPRIVILEGED),
    METHOD("TryRefresh", "b", running),
    METHOD("SetRefreshMode", "s", mode),
    SD_BUS_METHOD_WITH_ARGS("GetChanges", SD_BUS_NO_ARGS, SD_BUS_RESULT("a(tsuds)", changes),
                            method_get_changes, SD_BUS_VTABLE_UNPRIVILEGED),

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
    SD_BUS_PROPERTY("AppliedLevel", "u", property_applied_level, 0, 0),
    CHANGING("Dimmed", "b", dimmed),
    CHANGING("MinLevel", "u", min_level),
    CHANGING("MaxLevel", "u", max_level),
    CHANGING("MaxBrightness", "u", max_brightness),
    CHANGING("BacklightKind", "s", backlight_kind),
    CHANGING("Linear", "b", linear),
    CHANGING("FloorApproximate", "b", floor_approximate),
    CHANGING("DwellMs", "d", dwell_ms),

    CHANGING("AutoBrightness", "b", auto_brightness),
    CHANGING("AmbientLux", "d", ambient_lux),
    CHANGING("AutoStatus", "s", auto_status),
    COMPUTED("AutoPoints", "a(dd)", property_auto_points),
    CHANGING("DesktopAutoBrightness", "b", desktop_auto_brightness),
    CHANGING("IdleDimSec", "u", idle_dim_sec),
    CHANGING("IdleStatus", "s", idle_status),
    CHANGING("OnBattery", "b", on_battery),
    CHANGING("RefreshMode", "s", refresh_mode),
    CHANGING("RefreshStatus", "s", refresh_status),
    CHANGING("RefreshPending", "b", refresh_pending),
    CHANGING("RefreshHz", "d", refresh_hz),
    COMPUTED("RefreshRates", "ad", property_rates),
    CHANGING("ReplacedHz", "d", replaced_hz),
    CHANGING("RefreshSwitch", "s", refresh_switch),
    CHANGING("RefreshTrial", "b", refresh_trial),
    CHANGING("Desktop", "s", desktop),

    COMPUTED("Settings", "a(sss)", property_settings),
    COMPUTED("Warnings", "as", property_warnings),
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

static void update_backlight(PanelObject *o, Changes *c) {
    const Panel *panel = panel_of(o);
    const Backlight *b = panel->backlight;
    const Limits *limits = &panel->limits;
    const Curve *curve = &panel->setup.curve;
    bool approximate =
        b && !limits->duty_is_known &&
        (limits->floor_is_rated || limits->kind > LIGHT_PWM || !backlight_is_duty(b));

    note(c, "Backlight", update_text(&o->backlight, b ? b->name : NULL));
    note(c, "BacklightReason", update_text(&o->backlight_reason, panel->backlight_reason));
    note(c, "BacklightStatus", string_replace(&o->backlight_status, status_of_backlight(panel)));
    note(c, "Brightness", UPDATE(o->brightness, panel->view.percent));
    note(c, "Level", UPDATE(o->level, panel->view.level));
    note(c, "Dimmed", UPDATE(o->dimmed, panel->view.dimmed));
    note(c, "MinLevel", UPDATE(o->min_level, curve->floor));
    note(c, "MaxLevel", UPDATE(o->max_level, curve->ceiling));
    note(c, "MaxBrightness", UPDATE(o->max_brightness, b ? b->max_brightness : 0));
    note(c, "Linear", UPDATE(o->linear, curve->linear));
    note(c, "FloorApproximate", UPDATE(o->floor_approximate, approximate));
    note(c, "BacklightKind", update_text(&o->backlight_kind, light_kind_name(limits->kind)));
    note(c, "DwellMs", UPDATE(o->dwell_ms, (double)limits->dwell_us / (double)USEC_PER_MSEC));
}

static void update_automatic(PanelObject *o, Changes *c, const Agent *agent) {
    const Panel *panel = panel_of(o);
    const Sensor *sensor = panel->services->sensor;
    SensorFacts reading = sensor_facts(sensor);
    bool has_lux = panel->view.sensor_need == SENSOR_CLAIMED && reading.state == SENSOR_READING &&
                   !sensor->is_vendor_unit;

    note(c, "DesktopAutoBrightness",
         UPDATE(o->desktop_auto_brightness, agent && agent->facts.adjusts));
    note(c, "IdleDimSec", UPDATE(o->idle_dim_sec, panel->view.idle_dim_sec));
    note(c, "IdleStatus", string_replace(&o->idle_status, status_of_idling(panel)));
    note(c, "AutoBrightness", UPDATE(o->auto_brightness, panel->view.light_status != LIGHT_OFF));
    note(c, "AmbientLux", UPDATE(o->ambient_lux, has_lux ? reading.lux : -1));
    note(c, "AutoStatus", string_replace(&o->auto_status, status_of_light(panel)));
    note(c, "AutoPoints",
         string_replace(&o->points_digest, light_curve_format(&panel->view.saved->taste.curve)));
}

static void update_rate(PanelObject *o, Changes *c, const Agent *agent) {
    const Panel *panel = panel_of(o);
    const PolicyView *view = &panel->view;

    note(c, "OnBattery", UPDATE(o->on_battery, panel->services->power->on_battery));
    note(c, "RefreshMode", update_text(&o->refresh_mode, refresh_mode_name(view->mode)));
    note(c, "RefreshStatus", string_replace(&o->refresh_status, status_of_rate(panel)));
    note(c, "RefreshPending", UPDATE(o->refresh_pending, view->rate_status >= RATE_SETTLING));
    note(c, "RefreshHz", UPDATE(o->refresh_hz, view->hz));
    note(c, "ReplacedHz", UPDATE(o->replaced_hz, view->replaced_hz));
    note(c, "RefreshSwitch", update_text(&o->refresh_switch, blanking_name(panel->blanking)));
    note(c, "RefreshTrial", UPDATE(o->refresh_trial, view->on_trial));
    note(c, "Desktop",
         update_text(&o->desktop, agent && view->through_agent ? agent->desktop : NULL));
}

static void update_config(PanelObject *o, Changes *c) {
    const Panel *panel = panel_of(o);
    const Config *config = &panel->config;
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

/* Brings the rest up to date, and announces it all at once. */
static void announce(PanelObject *o, Changes *changes) {
    const Services *services = panel_of(o)->services;
    const Agent *agent = agents_active(services->agents, services->seat);

    update_backlight(o, changes);
    update_automatic(o, changes, agent);
    update_rate(o, changes, agent);
    if (changes->count > 0 && o->slot)
        sd_bus_emit_properties_changed_strv(o->bus, o->path, PANEL_INTERFACE, changes->names);
}

static void on_changed(void *userdata) {
    announce(userdata, &(Changes){0});
}

void bus_panel_reconfigured(PanelObject *o) {
    Changes changes = {0};

    update_config(o, &changes);
    announce(o, &changes);
}

PanelObject *bus_panel_new(sd_bus *bus, Authority *authority, Panel *panel, size_t number) {
    PanelObject *o = xcalloc(1, sizeof(PanelObject));
    const Edid *edid = &panel->connector->edid;

    *o = (PanelObject){
        .target = {panel, authority},
        .bus = bus,
        .path = xasprintf(MANAGER_PATH "/panel%zu", number),
        .connector = xstrdup(panel->connector->name),
        .vendor = xstrdup(edid->vendor),
        .product = edid->product,
        .width = edid->width,
        .height = edid->height,
    };
    bus_panel_reconfigured(o);
    panel->changed = (Hook){on_changed, o};

    int r = sd_bus_add_object_vtable(bus, &o->slot, o->path, PANEL_INTERFACE, panel_vtable, o);
    if (r >= 0)
        r = sd_bus_emit_object_added(bus, o->path);
    if (r < 0)
        log_errno(r, "Cannot put %s on the bus", o->path);
    return o;
}

PanelObject *bus_panel_free(PanelObject *o) {
    char *texts[] = {o->path,           o->connector,        o->vendor,           o->profile,
                     o->backlight,      o->backlight_reason, o->backlight_status, o->refresh_mode,
                     o->refresh_status, o->desktop,          o->config_digest,    o->idle_status,
                     o->backlight_kind, o->refresh_switch,   o->auto_status,      o->points_digest};

    o->target.panel->changed = (Hook){0};
    authority_cancel(o->target.authority, &o->target);
    if (o->slot)
        sd_bus_emit_object_removed(o->bus, o->path);
    sd_bus_slot_unref(o->slot);
    for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
        free(texts[i]);
    free(o);
    return NULL;
}
