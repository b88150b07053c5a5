/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/panel.h"

#include "paneld/linux/log.h"

Panel *panel_new(Manager *m, unsigned number, const Connector *connector) {
    Panel *panel = xcalloc(1, sizeof(Panel));
    const Edid *edid = &connector->edid;
    CLEANUP_FREE char *model =
        edid->valid ? xasprintf("%s-%04X", edid->vendor, edid->product) : xstrdup("unknown");

    panel->manager = m;
    panel->number = number;
    panel->connector = connector_copy(connector);
    panel->saved = store_claim(&m->store, model);
    hardware_load_config(m->root, &edid, 1, &panel->files);
    brightness_init(panel);
    rate_init(panel);
    m->panels[number] = panel;
    return panel;
}

void panel_free(Panel *panel) {
    if (panel->manager->started && sd_event_get_state(panel->manager->event) != SD_EVENT_FINISHED)
        log_info("%s: the panel is gone.", panel->connector->name);
    panel->manager->panels[panel->number] = NULL;
    authority_cancel(&panel->manager->authority, panel);
    bus_panel_withdraw(panel);
    rate_finish(panel);
    brightness_finish(panel);
    panel->saved->in_use = false;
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

void panel_configure(Panel *panel, Pairing *pairing) {
    CLEANUP(config_clear) Config old = panel->config;
    bool first = !panel->object.slot;

    panel->config = pairing->config;
    config_resolve(&panel->config, &panel->connector->edid, &panel->limits);
    collect_warnings(panel, &panel->config);

    if (first || !streq(old.settings.model, panel->config.settings.model))
        log_identity(panel);
    for (size_t i = 0; i < panel->config.warnings.count; i++)
        if (!strlist_contains(&old.warnings, panel->config.warnings.items[i]))
            log_warning("%s: %s", panel->connector->name, panel->config.warnings.items[i]);
    if (first && !pairing->backlight)
        log_info("%s: no backlight device fits yet.", panel->connector->name);

    brightness_configure(panel, pairing->backlight, pairing->reason);
    rate_configure(panel);
    bus_panel_publish(panel);
}

void panel_power_changed(Panel *panel) {
    brightness_power_changed(panel);
    rate_power_changed(panel);
}
