/* SPDX-License-Identifier: MIT */
#include "panel.h"
#include "paneld/config/keys.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/log.h"
#include "paneld/policy/event-text.h"
#include "paneld/util/text.h"
#include <math.h>

#define PROPERTY_COUNT 59
#define CHANGES SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE
#define CONSTANT SD_BUS_VTABLE_PROPERTY_CONST

typedef struct Property {
    const char *name, *type;
    uint8_t flags;
    double number;
    char *text; /* for an array, something that changes when it does */
    int (*append_array)(sd_bus_message *reply, const Panel *panel);
} Property;

typedef struct PanelObject {
    char *path;
    sd_bus_slot *slots[2];
    Property properties[PROPERTY_COUNT];      /* as clients were last told them */
    sd_bus_vtable vtable[PROPERTY_COUNT + 2]; /* made from those */
} PanelObject;

static int append_names(sd_bus_message *reply, const Panel *panel) {
    return bus_append_texts(reply, &panel->connector->edid.names);
}

static bool ignores_battery_level(const Panel *panel) {
    return panel->setup.keys.separate_battery_level &&
           panel->runner.view.light_status > LIGHT_OTHER_ADJUSTER;
}

static int append_warnings(sd_bus_message *reply, const Panel *panel) {
    CLEANUP(strlist_clear) StrList warnings = {0};
    CLEANUP_FREE char *fault = store_fault(panel->saved);

    strlist_extend(&warnings, &panel->config.warnings);
    if (panel->runner.view.saving_fails && fault)
        strlist_add(&warnings, "%s", fault);
    if (ignores_battery_level(panel))
        strlist_add(&warnings,
                    "%s: SeparateBatteryLevel has no effect while automatic brightness is on; "
                    "LightPercentOnBattery has",
                    panel->config.origins[KEY_SEPARATE_BATTERY_LEVEL]);
    return bus_append_texts(reply, &warnings);
}

static int append_denials(sd_bus_message *reply, const Panel *panel) {
    return bus_append_texts(reply, &panel->denials);
}

static int append_holders(sd_bus_message *reply, const Panel *panel) {
    CLEANUP(strlist_clear) StrList names = {0};

    holds_list(&panel->manager->holds, &names);
    return bus_append_texts(reply, &names);
}

static char *join_holders(const Panel *panel) {
    CLEANUP(strlist_clear) StrList names = {0};

    holds_list(&panel->manager->holds, &names);
    return strlist_join(&names, "\n");
}

static int append_rates(sd_bus_message *reply, const Panel *panel) {
    const Rates *rates = &panel->limits.rates;

    return sd_bus_message_append_array(reply, 'd', rates->allowed_hz,
                                       rates->allowed_count * sizeof(double));
}

static int append_auto_points(sd_bus_message *reply, const Panel *panel) {
    const LightCurve *curve = &panel->runner.view.saved->preference.curve;
    int r = sd_bus_message_open_container(reply, 'a', "(dd)");

    for (size_t i = 0; i < curve->count && r >= 0; i++)
        r = sd_bus_message_append(reply, "(dd)", curve->points[i].lux, curve->points[i].percent);
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

static int append_settings(sd_bus_message *reply, const Panel *panel) {
    const Config *config = &panel->config;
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

static char *copy(const char *text) {
    return xstrdup(text ? text : "");
}

/* In percent; negative if it is unknown. */
static double floor_duty(const Panel *panel) {
    const Curve *curve = panel->runner.view.curve;
    const Limits *limits = &panel->limits;
    bool is_read = response_has_level(&curve->response, curve->floor);
    double share = is_read ? response_reading(&curve->response, curve->floor) / limits->full_reading
                           : (double)curve->floor / limits->scale.max_brightness;

    if (!panel->backlight || limits->zero_percent < 0 ||
        !(is_read || (limits->duty_is_known && curve->response.count == 0)))
        return -1;
    return round(10 * (limits->zero_percent + (100 - limits->zero_percent) * share)) / 10;
}

static bool is_floor_approximate(const Panel *panel) {
    const Backlight *b = panel->backlight;
    const Limits *limits = &panel->limits;

    return b && floor_duty(panel) < 0 &&
           (limits->floor_is_rated || limits->kind > LIGHT_PWM || !backlight_is_duty(b));
}

static void read_properties(const Panel *panel, Property *ret) {
    const Manager *m = panel->manager;
    const Agent *agent = agents_active(&m->agents, &m->seat);
    const Edid *edid = &panel->connector->edid;
    const Backlight *b = panel->backlight;
    const Limits *limits = &panel->limits;
    const Curve *curve = panel->runner.view.curve;
    const PolicyView *view = &panel->runner.view;
    SensorFacts light = sensor_facts(&m->sensor);
    bool has_lux = view->sensor_need == SENSOR_CLAIMED && light.state == SENSOR_READING &&
                   !m->sensor.is_vendor_unit;
    const Property table[] = {
        {"Connector", "s", CHANGES, .text = copy(panel->connector->name)},
        {"Vendor", "s", CONSTANT, .text = copy(edid->vendor)},
        {"Product", "q", CONSTANT, .number = edid->product},
        {"Names", "as", CONSTANT, .append_array = append_names},
        {"Width", "u", CONSTANT, .number = edid->width},
        {"Height", "u", CONSTANT, .number = edid->height},
        {"Profile", "s", CHANGES, .text = copy(panel->config.settings.model)},
        {"Settings", "a(sss)", CHANGES, .text = copy(panel->config_digest), append_settings},
        {"Warnings", "as", CHANGES,
         .text = xasprintf("%d%d%s", view->saving_fails, ignores_battery_level(panel),
                           panel->config_digest),
         append_warnings},
        {"Denials", "as", CHANGES, .text = copy(panel->config_digest), append_denials},

        {"Backlight", "s", CHANGES, .text = copy(b ? b->name : NULL)},
        {"BacklightReason", "s", CHANGES, .text = copy(panel->backlight_reason)},
        {"BacklightStatus", "s", CHANGES, .text = status_of_backlight(panel)},
        {"BacklightCode", "s", CHANGES, .text = copy(level_status_names[view->level_status])},
        {"Brightness", "d", CHANGES, .number = view->percent},
        {"Level", "u", CHANGES, .number = view->level},
        {"AppliedLevel", "u", 0, .number = view->applied_level},
        {"Dimmed", "b", CHANGES, .number = view->dimmed},
        {"Leased", "b", CHANGES, .number = view->leased},
        {"MinLevel", "u", CHANGES, .number = curve->floor},
        {"MaxLevel", "u", CHANGES, .number = curve->ceiling},
        {"MaxBrightness", "u", CHANGES, .number = b ? b->max_brightness : 0},
        {"BacklightKind", "s", CHANGES, .text = copy(light_kind_name(limits->kind))},
        {"Linear", "b", CHANGES, .number = curve->linear},
        {"FloorApproximate", "b", CHANGES, .number = is_floor_approximate(panel)},
        {"FloorDutyPercent", "d", CHANGES, .number = floor_duty(panel)},
        {"ResponseLearnt", "b", CHANGES, .number = curve->response.count > 0},
        {"EvenLevel", "d", 0, .number = curve_to_even(curve, view->level)},
        {"DwellMs", "d", CHANGES, .number = (double)limits->dwell_us / (double)USEC_PER_MSEC},

        {"PicturePercent", "d", CHANGES, .number = view->picture},
        {"PictureStatus", "s", CHANGES, .text = status_of_picture(panel)},
        {"PictureCode", "s", CHANGES, .text = copy(code_of_picture(panel))},
        {"DarkestPicturePercent", "d", CHANGES, .number = view->darkest_picture},
        {"PictureByGamma", "b", CHANGES, .number = panel->config.settings.picture_by_gamma},

        {"AutoBrightness", "b", CHANGES, .number = view->light_status != LIGHT_OFF},
        {"AmbientLux", "d", CHANGES, .number = has_lux ? light.lux : -1},
        {"AutoStatus", "s", CHANGES, .text = status_of_light(panel)},
        {"AutoCode", "s", CHANGES, .text = copy(code_of_light(panel))},
        {"AutoPoints", "a(dd)", CHANGES, .text = light_curve_format(&view->saved->preference.curve),
         append_auto_points},
        {"DesktopAutoBrightness", "b", CHANGES, .number = agent && agent->facts.adjusts},
        {"IdleDimSec", "u", CHANGES, .number = view->idle_dim_sec},
        {"IdleStatus", "s", CHANGES, .text = status_of_idling(panel)},

        {"OnBattery", "b", CHANGES, .number = m->power.on_battery},
        {"PowerState", "s", CHANGES, .text = copy(power_state_names[view->power_state])},
        {"PowerStatus", "s", CHANGES, .text = status_of_power(panel)},
        {"LightPercent", "d", CHANGES, .number = view->light_share},
        {"Holders", "as", CHANGES, .text = join_holders(panel), append_holders},
        {"RefreshMode", "s", CHANGES, .text = copy(refresh_mode_name(view->mode))},
        {"RefreshStatus", "s", CHANGES, .text = status_of_rate(panel)},
        {"RefreshCode", "s", CHANGES, .text = copy(rate_status_names[view->rate_status])},
        {"RefreshPending", "b", CHANGES, .number = view->rate_status >= RATE_SETTLING},
        {"RefreshHz", "d", CHANGES, .number = view->hz},
        {"RefreshRates", "ad", CHANGES, .text = copy(panel->config_digest), append_rates},
        {"ReplacedHz", "d", CHANGES, .number = view->replaced_hz},
        {"RefreshSwitch", "s", CHANGES, .text = copy(blanking_name(panel->blanking))},
        {"RefreshTrial", "b", CHANGES, .number = view->on_trial},
        {"Desktop", "s", CHANGES,
         .text = copy(agent && view->through_agent ? agent->desktop : NULL)},
        {"DesktopRoute", "s", CHANGES, .text = copy(status_of_route(panel))},
        {"DesktopExtension", "s", CHANGES, .text = copy(agent ? agent->extension : NULL)},
    };

    _Static_assert(ARRAY_SIZE(table) == PROPERTY_COUNT, "PROPERTY_COUNT is out of date");
    memcpy(ret, table, sizeof(table));
}

static int property_get(UNUSED sd_bus *bus, UNUSED const char *path, UNUSED const char *interface,
                        const char *name, sd_bus_message *reply, void *userdata,
                        UNUSED sd_bus_error *error) {
    const Panel *panel = userdata;
    const Property *p = panel->object->properties;

    while (!streq(p->name, name))
        p++;
    if (p->append_array)
        return p->append_array(reply, panel);
    if (p->text)
        return sd_bus_message_append(reply, "s", p->text);
    if (streq(p->type, "d"))
        return sd_bus_message_append(reply, "d", p->number);
    return sd_bus_message_append(reply, p->type, (uint32_t)p->number);
}

void bus_panel_announce(Panel *panel) {
    PanelObject *o = panel->object;
    Property old[PROPERTY_COUNT];
    char *changed[PROPERTY_COUNT + 1] = {0};

    memcpy(old, o->properties, sizeof(old));
    read_properties(panel, o->properties);
    for (size_t i = 0, count = 0; i < PROPERTY_COUNT; i++) {
        const Property *p = &o->properties[i];

        if (p->flags == CHANGES &&
            (p->text ? !streq(p->text, old[i].text) : p->number != old[i].number))
            changed[count++] = (char *)p->name;
        free(old[i].text);
    }
    if (changed[0])
        sd_bus_emit_properties_changed_strv(panel->manager->bus, o->path, PANEL_INTERFACE, changed);
}

void bus_panel_publish(Panel *panel, const sd_bus_vtable *methods) {
    PanelObject *o = panel->object = xcalloc(1, sizeof(PanelObject));
    sd_bus *bus = panel->manager->bus;
    sd_bus_vtable *entry = o->vtable;

    o->path = xasprintf(MANAGER_PATH "/panel%zu", panel->number);
    read_properties(panel, o->properties);
    *entry++ = (sd_bus_vtable)SD_BUS_VTABLE_START(0);
    for (const Property *p = o->properties; p < o->properties + PROPERTY_COUNT; p++)
        *entry++ = (sd_bus_vtable)SD_BUS_PROPERTY(p->name, p->type, property_get, 0, p->flags);
    *entry = (sd_bus_vtable)SD_BUS_VTABLE_END;

    int r = sd_bus_add_object_vtable(bus, &o->slots[0], o->path, PANEL_INTERFACE, methods, panel);
    if (r >= 0)
        r = sd_bus_add_object_vtable(bus, &o->slots[1], o->path, PANEL_INTERFACE, o->vtable, panel);
    if (r >= 0)
        r = sd_bus_emit_object_added(bus, o->path);
    if (r < 0)
        log_errno(r, "Cannot put %s on the bus", o->path);
}

void bus_panel_withdraw(Panel *panel) {
    PanelObject *o = panel->object;

    sd_bus_emit_object_removed(panel->manager->bus, o->path);
    sd_bus_slot_unref(o->slots[0]);
    sd_bus_slot_unref(o->slots[1]);
    for (size_t i = 0; i < PROPERTY_COUNT; i++)
        free(o->properties[i].text);
    free(o->path);
    free(o);
    panel->object = NULL;
}
