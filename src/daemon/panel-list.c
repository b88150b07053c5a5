/* SPDX-License-Identifier: MIT */
#include <malloc.h>

#include "panel.h"
#include "paneld/linux/log.h"
#include "paneld/policy/timeouts.h"

/* The first probe fills in the EDID and sends no event. Look again for about a minute. */
#define EDID_CHECKS_MAX 8

/* An EDID that has gone blank does not make it another panel. */
static bool is_same_panel(const Panel *panel, const Connector *connector) {
    return streq(panel->connector->syspath, connector->syspath)
               ? !connector->edid.valid || connector_same_edid(panel->connector, connector)
               : connector_is_twin(panel->connector, connector);
}

static void lose(Panel *panel) {
    log_info("%s: the panel is gone.", panel->connector->name);
    panel_lose_backlight(panel);
    panel_free(panel);
}

static void drop_missing_panels(Manager *m, const Hardware *hardware) {
    FOREACH_PANEL(panel, m) {
        bool present = false;

        for (size_t i = 0; i < hardware->connector_count; i++)
            present = present || (!hardware_why_no_panel(hardware, hardware->connectors[i]) &&
                                  is_same_panel(panel, hardware->connectors[i]));
        if (!present)
            lose(panel);
    }
}

static Panel *find_or_add_panel(Manager *m, const Connector *connector) {
    FOREACH_PANEL(panel, m)
        if (is_same_panel(panel, connector))
            return panel;
    for (unsigned number = 0; number < PANELS_MAX; number++)
        if (!m->panels[number])
            return panel_new(m, number, connector);
    log_warning("%s is left alone: paneld manages at most %d panels", connector->name, PANELS_MAX);
    return NULL;
}

static PanelIndex place_of(Manager *m, const Panel *panel) {
    PanelIndex index = {0};

    FOREACH_PANEL(other, m) {
        index.position += strcmp(other->connector->syspath, panel->connector->syspath) < 0;
        index.count++;
    }
    return index;
}

/* systemd-backlight goes on restoring each device for which paneld has saved no level. */
static void share_restoring(Manager *m, const Hardware *hardware) {
    for (size_t i = 0; i < hardware->backlight_count; i++) {
        const char *name = hardware->backlights[i]->name;
        bool restored = false;

        FOREACH_PANEL(panel, m)
            restored |= panel_restores(panel) && streq(panel->backlight->name, name);
        store_set_restored(&m->store, name, restored);
    }
}

static void rescan(void *userdata) {
    Manager *m = userdata;
    CLEANUP(hardware_clear) Hardware hardware;
    CLEANUP_FREE Pairing *pairings = xcalloc(PANELS_MAX, sizeof(Pairing));
    Panel *panels[PANELS_MAX] = {0};
    bool edid_missing = false;
    size_t count = 0;

    int r = hardware_scan(m->udev, &hardware);
    if (r < 0) {
        log_warning_errno(r, "Cannot list the devices");
        return;
    }

    drop_missing_panels(m, &hardware);
    for (size_t i = 0; i < hardware.connector_count; i++) {
        const Connector *connector = hardware.connectors[i];
        Panel *panel =
            hardware_why_no_panel(&hardware, connector) ? NULL : find_or_add_panel(m, connector);

        if (panel) {
            panel_follow_mux(panel, connector, &hardware);
            pairings[count] = (Pairing){
                .connector = connector, .files = &panel->files, .present = panel->backlight};
            panels[count++] = panel;
            edid_missing = edid_missing || !panel->connector->edid.valid;
        }
    }
    pairing_match(&hardware, pairings, count);
    for (size_t i = 0; i < count; i++)
        panel_configure(panels[i], &pairings[i], place_of(m, panels[i]));
    share_restoring(m, &hardware);

    if (count == 0 && !m->started)
        log_info("No internal panel yet. paneld will pick up one that appears.");
    if (edid_missing && m->edid_checks < EDID_CHECKS_MAX)
        timer_set(&m->rescan_timer, now_us() + (TIME_POLL_FIRST << m->edid_checks++));
    malloc_trim(0);
}

static void rescan_soon(Manager *m) {
    if (m->edid_checks > 0 || !timer_is_set(&m->rescan_timer))
        timer_set(&m->rescan_timer, now_us() + TIME_TO_RESCAN);
    m->edid_checks = 0;
}

static bool has_new_overrides(const Panel *panel, struct udev_device *device) {
    Overrides overrides;

    overrides_read(device, &overrides);
    bool differs = !overrides_equal(&overrides, &panel->backlight->overrides);
    strlist_clear(&overrides.properties);
    return differs;
}

static void handle_write(Manager *m, struct udev_device *device) {
    const char *source = udev_device_get_property_value(device, "SOURCE");

    FOREACH_PANEL(panel, m)
        if (source && panel->backlight &&
            streq(panel->backlight->syspath, udev_device_get_syspath(device)))
            dispatch(panel, (Event){.kind = EVENT_UEVENT, .hotkey = !streq(source, "sysfs")});
}

static void handle_change(Manager *m, struct udev_device *device) {
    const char *syspath = udev_device_get_syspath(device);
    bool removed = streq(udev_device_get_action(device), "remove");
    bool stale = !udev_device_get_property_value(device, "SOURCE");

    /* A removal counts at once: by the next scan a new device may have taken the same path. */
    FOREACH_PANEL(panel, m) {
        const Backlight *backlight = panel->backlight;
        bool own_backlight = backlight && streq(backlight->syspath, syspath);

        if (removed && streq(panel->connector->syspath, syspath))
            lose(panel);
        else if (removed && own_backlight)
            panel_lose_backlight(panel);
        else if (own_backlight)
            stale |= has_new_overrides(panel, device);
        else if (sysfs_is_under(panel->connector->syspath, syspath))
            dispatch(panel, (Event){.kind = EVENT_HOTPLUG});
    }
    if (stale || removed)
        rescan_soon(m);
}

void panel_list_handle_uevent(Manager *m, const Uevent *event) {
    if (!event->device) {
        rescan_soon(m);
        return;
    }
    if (event->is_news && streq(udev_device_get_action(event->device), "change"))
        handle_write(m, event->device);
    if (event->from_udev)
        handle_change(m, event->device);
}

bool panel_list_reload(Manager *m, StrList *errors) {
    CLEANUP_FREE Config *fresh = xcalloc(PANELS_MAX, sizeof(Config));
    const Edid *edids[PANELS_MAX], none = {0};
    CLEANUP(strlist_clear) StrList stamps = {0};

    config_stamp_files(m->store.root, &stamps);
    for (size_t i = 0; i < PANELS_MAX; i++)
        edids[i] = m->panels[i] ? &m->panels[i]->connector->edid : &none;
    hardware_load_config(m->store.root, edids, PANELS_MAX, fresh);
    strlist_extend(errors, &fresh[0].errors);

    for (size_t i = 0; i < PANELS_MAX; i++) {
        if (m->panels[i] && errors->count == 0) {
            config_clear(&m->panels[i]->files);
            m->panels[i]->files = fresh[i];
        } else {
            config_clear(&fresh[i]);
        }
    }
    for (size_t i = 0; i < errors->count; i++)
        log_error("%s", errors->items[i]);
    if (errors->count > 0) {
        log_error("Reload failed; the running configuration stays.");
        malloc_trim(0);
        return false;
    }
    strlist_clear(&m->stamps);
    strlist_extend(&m->stamps, &stamps);
    log_info("Reloaded the configuration.");
    rescan(m);
    return true;
}

static void add_unmatched(const StrList *stamps, const StrList *others, StrList *paths) {
    for (size_t i = 0; i < stamps->count; i++) {
        const char *path = strchr(stamps->items[i], ' ') + 1;

        if (!strlist_contains(others, stamps->items[i]) && !strlist_contains(paths, path))
            strlist_add(paths, "%s", path);
    }
}

void panel_list_find_edits(const Manager *m, StrList *ret) {
    CLEANUP(strlist_clear) StrList stamps = {0};

    config_stamp_files(m->store.root, &stamps);
    add_unmatched(&stamps, &m->stamps, ret);
    add_unmatched(&m->stamps, &stamps, ret);
}

void panel_list_dispatch(Manager *m, Event event) {
    FOREACH_PANEL(panel, m)
        dispatch(panel, event);
}

void panel_list_start(Manager *m) {
    timer_init(&m->rescan_timer, m->event, rescan, m);
    config_stamp_files(m->store.root, &m->stamps);
    rescan(m);
    m->started = true;
}
