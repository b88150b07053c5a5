/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/panel-list.h"

#include <malloc.h>

#include "paneld/daemon/dispatch.h"
#include "paneld/linux/log.h"
#include "paneld/policy/timeouts.h"

/* The first probe fills in the EDID and sends no event. Look again for about a minute. */
#define EDID_CHECKS_MAX 8

/* An EDID that has gone blank does not make it another panel. */
static bool is_same_panel(const Panel *panel, const Connector *connector) {
    return streq(panel->connector->syspath, connector->syspath) &&
           (!connector->edid.valid || connector_same_edid(panel->connector, connector));
}

static size_t number_of(const PanelList *list, const Panel *panel) {
    size_t number = 0;

    while (list->panels[number] != panel)
        number++;
    return number;
}

static void drop(PanelList *list, Panel *panel) {
    size_t number = number_of(list, panel);

    list->panels[number] = NULL;
    list->listener.leaving(list->listener.userdata, number);
    panel_free(panel);
}

static void lose(PanelList *list, Panel *panel) {
    log_info("%s: the panel is gone.", panel->connector->name);
    panel_lose_backlight(panel);
    drop(list, panel);
}

static void drop_missing_panels(PanelList *list, const Hardware *hardware) {
    FOREACH_PANEL(panel, list) {
        bool present = false;

        for (size_t i = 0; i < hardware->connector_count; i++)
            present = present || (!hardware_why_no_panel(hardware, hardware->connectors[i]) &&
                                  is_same_panel(panel, hardware->connectors[i]));
        if (!present)
            lose(list, panel);
    }
}

static Panel *find_or_add_panel(PanelList *list, const Connector *connector) {
    FOREACH_PANEL(panel, list)
        if (is_same_panel(panel, connector))
            return panel;
    for (unsigned number = 0; number < PANELS_MAX; number++)
        if (!list->panels[number])
            return list->panels[number] = panel_new(list->services, connector, !list->started);
    log_warning("%s is left alone: paneld manages at most %d panels", connector->name, PANELS_MAX);
    return NULL;
}

static Place place_of(PanelList *list, const Panel *panel) {
    Place place = {0};

    FOREACH_PANEL(other, list) {
        place.position += strcmp(other->connector->syspath, panel->connector->syspath) < 0;
        place.count++;
    }
    return place;
}

static void rescan(PanelList *list) {
    CLEANUP(hardware_clear) Hardware hardware;
    CLEANUP_FREE Pairing *pairings = xcalloc(PANELS_MAX, sizeof(Pairing));
    Panel *panels[PANELS_MAX] = {0};
    bool edid_missing = false;
    size_t count = 0;

    int r = hardware_scan(list->udev, &hardware);
    if (r < 0) {
        log_warning_errno(r, "Cannot list the devices");
        return;
    }

    drop_missing_panels(list, &hardware);
    for (size_t i = 0; i < hardware.connector_count; i++) {
        const Connector *connector = hardware.connectors[i];
        Panel *panel =
            hardware_why_no_panel(&hardware, connector) ? NULL : find_or_add_panel(list, connector);

        if (panel) {
            pairings[count] = (Pairing){
                .connector = connector, .files = &panel->files, .present = panel->backlight};
            panels[count++] = panel;
            edid_missing = edid_missing || !panel->connector->edid.valid;
        }
    }
    pairing_match(&hardware, pairings, count);
    for (size_t i = 0; i < count; i++) {
        panel_configure(panels[i], &pairings[i], place_of(list, panels[i]));
        list->listener.configured(list->listener.userdata, number_of(list, panels[i]));
    }

    if (count == 0 && !list->started)
        log_info("No internal panel yet. paneld will pick up one that appears.");
    if (edid_missing && list->edid_checks < EDID_CHECKS_MAX)
        timer_set(&list->timer, now_us() + (TIME_POLL_FIRST << list->edid_checks++));
    malloc_trim(0);
}

static void on_timer(void *userdata) {
    rescan(userdata);
}

static void rescan_soon(PanelList *list) {
    if (list->edid_checks > 0 || !timer_is_set(&list->timer))
        timer_set(&list->timer, now_us() + TIME_TO_RESCAN);
    list->edid_checks = 0;
}

static bool has_new_overrides(const Panel *panel, struct udev_device *device) {
    Overrides overrides;

    overrides_read(device, &overrides);
    bool differs = !overrides_equal(&overrides, &panel->backlight->overrides);
    strlist_clear(&overrides.properties);
    return differs;
}

static void handle_write(PanelList *list, struct udev_device *device) {
    const char *source = udev_device_get_property_value(device, "SOURCE");

    FOREACH_PANEL(panel, list)
        if (source && panel->backlight &&
            streq(panel->backlight->syspath, udev_device_get_syspath(device)))
            dispatch(panel, (Event){.kind = EVENT_UEVENT, .hotkey = !streq(source, "sysfs")});
}

static void handle_change(PanelList *list, struct udev_device *device) {
    const char *syspath = udev_device_get_syspath(device);
    bool removed = streq(udev_device_get_action(device), "remove");
    bool stale = !udev_device_get_property_value(device, "SOURCE");

    /* A removal counts at once: by the next scan a new device may have taken the same path. */
    FOREACH_PANEL(panel, list) {
        const Backlight *backlight = panel->backlight;
        bool own_backlight = backlight && streq(backlight->syspath, syspath);

        if (removed && streq(panel->connector->syspath, syspath))
            lose(list, panel);
        else if (removed && own_backlight)
            panel_lose_backlight(panel);
        else if (own_backlight)
            stale |= has_new_overrides(panel, device);
        else if (sysfs_is_under(panel->connector->syspath, syspath))
            dispatch(panel, (Event){.kind = EVENT_HOTPLUG});
    }
    if (stale || removed)
        rescan_soon(list);
}

void panel_list_handle_uevent(PanelList *list, const Uevent *event) {
    if (!event->device) {
        rescan_soon(list);
        return;
    }
    if (event->is_news && streq(udev_device_get_action(event->device), "change"))
        handle_write(list, event->device);
    if (event->from_udev)
        handle_change(list, event->device);
}

bool panel_list_reload(PanelList *list, StrList *errors) {
    CLEANUP_FREE Config *fresh = xcalloc(PANELS_MAX, sizeof(Config));
    const Edid *edids[PANELS_MAX], none = {0};

    for (size_t i = 0; i < PANELS_MAX; i++)
        edids[i] = list->panels[i] ? &list->panels[i]->connector->edid : &none;
    hardware_load_config(list->services->store->root, edids, PANELS_MAX, fresh);
    strlist_extend(errors, &fresh[0].errors);

    for (size_t i = 0; i < PANELS_MAX; i++) {
        if (list->panels[i] && errors->count == 0) {
            config_clear(&list->panels[i]->files);
            list->panels[i]->files = fresh[i];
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
    log_info("Reloaded the configuration.");
    rescan(list);
    return true;
}

void panel_list_dispatch(PanelList *list, Event event) {
    FOREACH_PANEL(panel, list)
        dispatch(panel, event);
}

void panel_list_start(PanelList *list, const Services *services, struct udev *udev,
                      PanelListener listener) {
    *list = (PanelList){.services = services, .udev = udev, .listener = listener};
    timer_init(&list->timer, services->event, on_timer, list);
    rescan(list);
    list->started = true;
}

void panel_list_finish(PanelList *list) {
    FOREACH_PANEL(panel, list)
        drop(list, panel);
    timer_finish(&list->timer);
}
