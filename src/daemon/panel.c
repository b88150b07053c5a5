/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/panel.h"

#include "paneld/daemon/rate-status.h"
#include "paneld/linux/access.h"
#include "paneld/linux/log.h"

static void on_automatic_changed(void *userdata) {
    const Panel *panel = userdata;

    hook_call(panel->commons->need_changed);
    hook_call(panel->changed);
}

void panel_sensor_changed(Panel *panel) {
    automatic_update(&panel->automatic);
    on_automatic_changed(panel);
}

static void on_brightness_changed(void *userdata) {
    Panel *panel = userdata;

    memory_remember(&panel->memory);
    automatic_update(&panel->automatic);
    on_automatic_changed(panel);
}

static void on_rate_switching(void *userdata) {
    Panel *panel = userdata;

    guest_switch_begins(&panel->guest);
}

static void on_rate_switched(void *userdata) {
    Panel *panel = userdata;

    guest_switch_ended(&panel->guest);
}

static void on_rate_changed(void *userdata) {
    Panel *panel = userdata;
    bool pending = false;
    CLEANUP_FREE char *status = rate_describe(&panel->rate, &pending);

    if (!pending && string_replace(&panel->logged_rate_status, xstrdup(status)))
        log_info("%s: %s.", panel->connector->name, status);
    hook_call(panel->changed);
}

Panel *panel_new(const Commons *c, const Connector *connector) {
    Panel *panel = xcalloc(1, sizeof(Panel));
    const Edid *edid = &connector->edid;
    CLEANUP_FREE char *model =
        edid->valid ? xasprintf("%s-%04X", edid->vendor, edid->product) : xstrdup("unknown");

    panel->commons = c;
    panel->connector = connector_copy(connector);
    panel->saved = store_claim(c->store, model);
    hardware_load_config(c->root, &edid, 1, &panel->files);
    brightness_init(&panel->brightness, c->event, c->logind, panel->connector,
                    (Hook){on_brightness_changed, panel});
    panel->memory =
        (Memory){.bus = c->bus, .saved = panel->saved, .brightness = &panel->brightness};
    panel->automatic = (Automatic){.brightness = &panel->brightness,
                                   .sensor = c->sensor,
                                   .saved = panel->saved,
                                   .changed = {on_automatic_changed, panel}};
    automatic_init(&panel->automatic, c->event);
    panel->guest = (Guest){.bus = c->bus, .brightness = &panel->brightness};
    panel->rate = (Rate){
        .bus = c->bus,
        .seat = c->seat,
        .console = c->console,
        .agents = c->agents,
        .connector = panel->connector,
        .limits = &panel->limits,
        .saved = panel->saved,
        .changed = {on_rate_changed, panel},
        .switching = {on_rate_switching, panel},
        .switched = {on_rate_switched, panel},
    };
    rate_init(&panel->rate, c->event, c->power->on_battery);
    return panel;
}

void panel_free(Panel *panel) {
    rate_finish(&panel->rate);
    memory_stop_watching(&panel->memory);
    automatic_finish(&panel->automatic);
    guest_finish(&panel->guest);
    brightness_finish(&panel->brightness);
    panel->saved->in_use = false;
    free(panel->logged_rate_status);
    config_clear(&panel->files);
    config_clear(&panel->config);
    connector_free(panel->connector);
    free(panel);
}

static void log_identity(const Panel *panel) {
    const Connector *connector = panel->connector;
    const Edid *edid = &connector->edid;

    if (*panel->config.settings.model)
        log_info("%s: %s 0x%04X has the profile %s (%s).", connector->name, edid->vendor,
                 edid->product, panel->config.settings.model,
                 panel->config.match_reason ? panel->config.match_reason : "set through udev");
    else if (edid->valid)
        log_info("%s: %s 0x%04X has no profile, and gets the defaults.", connector->name,
                 edid->vendor, edid->product);
    else
        log_info("%s: the panel is unknown, and gets the defaults.", connector->name);
}

/* All that is wrong with this panel's setup ends up in config->warnings. */
static void collect_warnings(const Panel *panel, Config *config) {
    config_gather_warnings(config, &panel->connector->edid);
    if (panel->connector->edid_fault)
        strlist_add(&config->warnings, "%s", panel->connector->edid_fault);
}

static void update_guest(Panel *panel, Place place) {
    const Commons *c = panel->commons;
    const Agent *agent = agents_active(c->agents, c->seat);

    automatic_set_rival(&panel->automatic, !agent ? NULL
                                           : agent->facts.auto_brightness
                                               ? "the desktop"
                                               : agent->facts.other_adjuster);
    lamp_session_is(&panel->brightness.lamp, c->logind->idle);
    guest_update(&panel->guest, agent, agent_find_output(agent, panel->connector->name, place),
                 panel->limits.idle_dim_sec > 0 && !c->logind->idle_inhibited);
    automatic_look(&panel->automatic);
}

void panel_configure(Panel *panel, Pairing *pairing, Place place, bool starting) {
    CLEANUP(config_clear) Config old = panel->config;
    bool first = !panel->configured;

    panel->configured = true;
    panel->config = pairing->config;
    config_resolve(&panel->config, &panel->connector->edid, &pairing->machine, &panel->limits);
    panel->blanking = blanking_of(panel->connector, &pairing->machine.vbt, &panel->limits.rates);
    collect_warnings(panel, &panel->config);
    access_check(panel->commons->root, panel->connector, pairing->backlight,
                 &panel->config.warnings);

    if (first || !streq(old.settings.model, panel->config.settings.model))
        log_identity(panel);
    for (size_t i = 0; i < panel->config.warnings.count; i++)
        if (!strlist_contains(&old.warnings, panel->config.warnings.items[i]))
            log_warning("%s: %s", panel->connector->name, panel->config.warnings.items[i]);
    if (first && !pairing->backlight)
        log_info("%s: no backlight device fits yet.", panel->connector->name);

    bool is_new = brightness_configure(&panel->brightness, pairing->backlight, pairing->reason,
                                       &panel->limits);

    panel->memory.separate = panel->config.settings.separate_battery_level;
    if (is_new || !pairing->backlight)
        memory_stop_watching(&panel->memory);
    if (is_new)
        memory_recall(&panel->memory, panel->commons->power->on_battery, starting);
    update_guest(panel, place);
    automatic_configure(&panel->automatic, panel->config.settings.auto_brightness);
    rate_configure(&panel->rate, place);
}

void panel_lose_backlight(Panel *panel) {
    memory_stop_watching(&panel->memory);
    brightness_detach(&panel->brightness);
}

void panel_power_changed(Panel *panel) {
    bool on_battery = panel->commons->power->on_battery;
    Lamp *lamp = brightness_lamp(&panel->brightness);

    if (lamp) {
        lamp_adapter_changed(lamp, now_us());
        memory_switch_source(&panel->memory, on_battery,
                             !automatic_is_in_charge(&panel->automatic));
        brightness_advance(&panel->brightness);
    }
    rate_power_changed(&panel->rate, on_battery);
}

void panel_sleep_changed(Panel *panel) {
    if (!panel->commons->logind->asleep) {
        brightness_resume(&panel->brightness);
        rate_recheck(&panel->rate);
    } else if (brightness_lamp(&panel->brightness)) {
        lamp_sleep(&panel->brightness.lamp, now_us());
        brightness_advance(&panel->brightness);
    }
    automatic_look(&panel->automatic);
}

void panel_lid_changed(Panel *panel) {
    if (!panel->commons->logind->lid_closed) {
        brightness_screen_came_on(&panel->brightness);
    } else if (brightness_lamp(&panel->brightness)) {
        lamp_screen_is(&panel->brightness.lamp, now_us(), SCREEN_DARK_UNTIL_TOLD);
        brightness_advance(&panel->brightness);
    }
    automatic_look(&panel->automatic);
}

void panel_seat_changed(Panel *panel) {
    panel->guest.awaits_desktop = true;
    update_guest(panel, panel->rate.place);
    rate_recheck(&panel->rate);
}

void panel_session_changed(Panel *panel) {
    update_guest(panel, panel->rate.place);
    rate_update(&panel->rate);
}

void panel_wind_up(Panel *panel) {
    rate_let_go_of_console(&panel->rate);
    brightness_wind_up(&panel->brightness);
}

static int choose(Panel *panel, double percent, usec_t duration) {
    double before = level_percent(&panel->brightness.lamp.level);

    memory_stop_watching(&panel->memory);
    lamp_request(&panel->brightness.lamp, now_us(), percent, duration);

    int r = brightness_advance(&panel->brightness);
    automatic_correct(&panel->automatic, before);
    return r;
}

int panel_set(Panel *panel, double percent, usec_t duration) {
    brightness_lamp(&panel->brightness);
    return choose(panel, percent, duration);
}

int panel_adjust(Panel *panel, double delta, usec_t duration) {
    double percent = 0;

    if (lamp_adjusted(brightness_lamp(&panel->brightness), now_us(), delta, &percent))
        return choose(panel, percent, duration);
    brightness_advance(&panel->brightness);
    return 0;
}

int panel_dim(Panel *panel, bool dimmed) {
    Lamp *lamp = brightness_lamp(&panel->brightness);

    lamp_dim(lamp, now_us(), dimmed);
    return brightness_advance(&panel->brightness);
}

int panel_reapply(Panel *panel) {
    Lamp *lamp = brightness_lamp(&panel->brightness);

    lamp_reapply(lamp, now_us());
    return brightness_advance(&panel->brightness);
}
