/* SPDX-License-Identifier: MIT */
#include "panel.h"

#include "paneld/config/keys.h"
#include "paneld/linux/access.h"
#include "paneld/linux/log.h"
#include "paneld/util/text.h"

static void on_timer(void *userdata) {
    dispatch(userdata, (Event){.kind = EVENT_TIMER});
}

static void on_systemd(void *userdata, Event event) {
    dispatch(userdata, event);
}

static void on_saved(void *userdata) {
    dispatch(userdata, panel_note_saved(userdata));
}

static Event session_event(const Manager *m) {
    return (Event){.kind = EVENT_SESSION,
                   .session = {.id = m->seat.session ? m->seat.serial : 0,
                               .graphical = m->seat.graphical,
                               .vacant = m->seat.vacant,
                               .idle_inhibited = m->logind.idle_inhibited}};
}

static void tell_desktop(Panel *panel) {
    const Agent *agent = agents_active(&panel->manager->agents, &panel->manager->seat);
    const AgentOutput *output = agent_find_output(agent, panel->connector->name, panel->index);
    Event event = {.kind = EVENT_DESKTOP};

    if (agent)
        event.desktop = agent->facts;
    if (agent && output) {
        event.desktop.hz = output->hz;
        event.desktop.off = output->hz == 0 && !agent->fault;
        event.desktop.variable = output->variable;
    }
    event.desktop.takes_picture &= output != NULL;
    event.desktop.carries_level &= event.desktop.hz > 0;
    dispatch(panel, event);
}

static void tell_holds(Panel *panel) {
    CLEANUP(strlist_clear) StrList names = {0};

    holds_list(&panel->manager->holds, &names);
    if (names.count > 0)
        history_name_holder(&panel->history, names.items[0]);
    if ((names.count > 0) != panel->runner.view.held)
        dispatch_quietly(panel, (Event){.kind = EVENT_HOLD, .on = names.count > 0});
}

void panel_follow_seat(Panel *panel) {
    dispatch_quietly(panel, session_event(panel->manager));
    tell_holds(panel);
    tell_desktop(panel);
}

Panel *panel_new(Manager *m, size_t number, const Connector *connector) {
    Panel *panel = m->panels[number] = xcalloc(1, sizeof(Panel));
    const Edid *edid = &connector->edid;
    CLEANUP_FREE char *model =
        edid->valid ? xasprintf("%s-%04X", edid->vendor, edid->product) : xstrdup("unknown");

    panel->manager = m;
    panel->number = number;
    panel->connector = connector_copy(connector);
    panel->saved = store_claim(&m->store, model, (Hook){on_saved, panel});
    runner_init(&panel->runner, &panel_host, panel);
    panel->kms = KMS_CLOSED;
    panel->systemd = (Systemd){.bus = m->bus, .tell = on_systemd, .userdata = panel};
    hardware_load_config(m->store.root, &edid, 1, &panel->files);
    timer_init(&panel->timer, m->event, on_timer, panel);

    dispatch(panel,
             (Event){.kind = EVENT_START,
                     .start = {panel->saved->state, panel->saved->handover,
                               !m->started && panel->saved->seen_this_boot, supplies_facts(m)}});
    dispatch(panel, session_event(m));
    tell_holds(panel);
    if (m->logind.asleep)
        dispatch(panel, (Event){.kind = EVENT_SLEEP, .on = true});
    return panel;
}

void panel_free(Panel *panel) {
    authority_cancel(&panel->manager->authority, panel);
    bus_panel_withdraw(panel);
    dispatch(panel, (Event){.kind = EVENT_STOP});
    while (timer_is_set(&panel->timer))
        timer_wait(&panel->timer);

    timer_finish(&panel->timer);
    systemd_finish(&panel->systemd);
    sd_bus_slot_unref(panel->lid_call);
    sd_bus_slot_unref(panel->rate_call);
    sd_bus_slot_unref(panel->sync_call);
    sd_bus_slot_unref(panel->picture_call);
    caller_unref(panel->lease_holder);
    runner_finish(&panel->runner);
    backlight_free(panel->backlight);
    store_release(panel->saved);
    panel->manager->panels[panel->number] = NULL;
    free(panel->config_digest);
    strlist_clear(&panel->denials);
    free(panel->rate_failure);
    free(panel->logged_rate_status);
    free(panel->logged_picture_status);
    config_clear(&panel->files);
    config_clear(&panel->config);
    connector_free(panel->connector);
    connector_free(panel->twin);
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

/* All that is wrong with this panel's setup ends up in the configuration's warnings. */
static void take_config(Panel *panel, Pairing *pairing) {
    CLEANUP(config_clear) Config old = panel->config;
    const Connector *connector = panel->connector;
    Config *config = &panel->config;

    *config = pairing->config;
    config_resolve(config, &connector->edid, &pairing->machine, &panel->limits);
    panel->blanking = blanking_of(connector, &pairing->machine.vbt, &panel->limits.rates);
    config_gather_warnings(config, &connector->edid);
    if (connector->edid_fault)
        strlist_add(&config->warnings, "%s", connector->edid_fault);
    strlist_clear(&panel->denials);
    access_check(panel->manager->store.root, connector, pairing->backlight, &panel->denials);
    strlist_extend(&config->warnings, &panel->denials);
    string_replace(&panel->config_digest, strlist_join(&config->warnings, "\n"));
    for (Key key = 0; key < KEY_COUNT; key++) {
        CLEANUP_FREE char *value = key_format(key, &config->settings);

        text_append(&panel->config_digest, "\n%s %s", value,
                    config->origins[key] ? config->origins[key] : "");
    }

    if (!panel->object || !streq(old.settings.model, config->settings.model))
        log_identity(panel);
    for (size_t i = 0; i < config->warnings.count; i++)
        if (!strlist_contains(&old.warnings, config->warnings.items[i]))
            log_warning("%s: %s", connector->name, config->warnings.items[i]);
    if (!panel->object && !pairing->backlight)
        log_info("%s: no backlight device fits yet.", connector->name);
}

/* backlight may be NULL. */
static void tell_setup(Panel *panel, const Backlight *backlight, const char *reason) {
    const Settings *settings = &panel->config.settings;
    const Limits *l = &panel->limits;
    Setup old = panel->setup;

    if (!backlight || !panel->backlight || !streq(backlight->syspath, panel->backlight->syspath) ||
        backlight->max_brightness != panel->backlight->max_brightness)
        panel->backlight_serial++;
    backlight_free(panel->backlight);
    panel->backlight = backlight ? backlight_copy(backlight) : NULL;
    panel->backlight_reason = backlight ? reason : NULL;
    panel->setup = (Setup){
        .device = backlight ? panel->backlight_serial : 0,
        .curve =
            backlight ? curve_make(l->scale, l->floor_percent, l->ceiling_percent) : (Curve){0},
        .max_brightness = backlight ? backlight->max_brightness : 0,
        .dwell = l->dwell_us,
        .reads_back = l->reads_back,
        .least_reading = l->least_reading,
        .keys = settings->policy,
        .native_hz = l->rates.native_hz,
        .low_hz = l->rates.low_hz,
        .battery_hz = l->rates.battery_hz,
        .saver_hz = l->rates.saver_hz,
        .low_lacks_yes = l->low_lacks_yes,
        .low_is_listed = l->rates.low_is_listed,
        .low_needs_trial = l->rates.low_needs_trial,
    };

    if (backlight)
        curve_deepen(&panel->setup.curve, settings->darkest_picture_percent,
                     settings->driver_min_percent, backlight->max_brightness);

    Curve curve = panel->setup.curve;
    if (backlight && (panel->setup.device != old.device || curve.floor != old.curve.floor ||
                      curve.ceiling != old.curve.ceiling))
        log_info("%s: using %s, since %s; levels %u to %u of %u.", panel->connector->name,
                 backlight->name, reason, curve.floor, curve.ceiling, backlight->max_brightness);
    dispatch(panel, (Event){.kind = EVENT_CONFIGURE, .setup = panel->setup});
}

void panel_follow_mux(Panel *panel, const Connector *connector, const Hardware *hardware) {
    panel->twin = connector_free(panel->twin);
    for (size_t i = 0; i < hardware->connector_count && !panel->twin; i++)
        if (connector_is_twin(connector, hardware->connectors[i]))
            panel->twin = connector_copy(hardware->connectors[i]);
    if (streq(panel->connector->syspath, connector->syspath))
        return;

    log_info("%s: the panel is now on %s.", panel->connector->name, connector->sysname);
    connector_free(panel->connector);
    panel->connector = connector_copy(connector);
    kms_close(&panel->kms);
    dispatch(panel, (Event){.kind = EVENT_HOTPLUG});
}

void panel_configure(Panel *panel, Pairing *pairing, PanelIndex index) {
    take_config(panel, pairing);
    panel->index = index;
    tell_setup(panel, pairing->backlight, pairing->reason);
    tell_desktop(panel);
    if (!panel->object)
        bus_panel_publish(panel, panel_methods);
}

void panel_lose_backlight(Panel *panel) {
    tell_setup(panel, NULL, NULL);
}
