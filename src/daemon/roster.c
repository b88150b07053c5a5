/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/roster.h"

#include <malloc.h>

#include "paneld/linux/log.h"

/* A driver adds its devices in a burst. */
#define RESCAN_AFTER (50 * USEC_PER_MSEC)

/* The first probe fills in the EDID and sends no event. Look again for about a minute. */
#define EDID_CHECK_FIRST (250 * USEC_PER_MSEC)
#define EDID_CHECKS_MAX 8

/* An EDID that has gone blank does not make it another panel. */
static bool is_same_panel(const Panel *panel, const Connector *connector) {
    return streq(panel->connector->syspath, connector->syspath) &&
           (!connector->edid.valid || connector_same_edid(panel->connector, connector));
}

static size_t number_of(const Roster *roster, const Panel *panel) {
    size_t number = 0;

    while (roster->panels[number] != panel)
        number++;
    return number;
}

static void drop(Roster *roster, Panel *panel) {
    size_t number = number_of(roster, panel);

    roster->panels[number] = NULL;
    roster->listener.leaving(roster->listener.userdata, number);
    panel_free(panel);
}

static void lose(Roster *roster, Panel *panel) {
    log_info("%s: the panel is gone.", panel->connector->name);
    drop(roster, panel);
}

static void drop_missing_panels(Roster *roster, const Hardware *hardware) {
    FOREACH_PANEL(panel, roster) {
        bool present = false;

        for (size_t i = 0; i < hardware->connector_count; i++)
            present = present || (!hardware_why_no_panel(hardware, hardware->connectors[i]) &&
                                  is_same_panel(panel, hardware->connectors[i]));
        if (!present)
            lose(roster, panel);
    }
}

static Panel *find_or_add_panel(Roster *roster, const Connector *connector) {
    FOREACH_PANEL(panel, roster)
        if (is_same_panel(panel, connector))
            return panel;
    for (unsigned number = 0; number < PANELS_MAX; number++)
        if (!roster->panels[number])
            return roster->panels[number] = panel_new(roster->commons, connector);
    log_warning("%s is left alone: paneld manages at most %d panels", connector->name, PANELS_MAX);
    return NULL;
}

static Place place_of(Roster *roster, const Panel *panel) {
    Place place = {0};

    FOREACH_PANEL(other, roster) {
        place.position += strcmp(other->connector->syspath, panel->connector->syspath) < 0;
        place.count++;
    }
    return place;
}

static void rescan(Roster *roster) {
    CLEANUP(hardware_clear) Hardware hardware;
    CLEANUP_FREE Pairing *pairings = xcalloc(PANELS_MAX, sizeof(Pairing));
    Panel *panels[PANELS_MAX] = {0};
    bool edid_missing = false;
    size_t count = 0;

    int r = hardware_scan(roster->udev, &hardware);
    if (r < 0) {
        log_warning_errno(r, "Cannot list the devices");
        return;
    }

    drop_missing_panels(roster, &hardware);
    for (size_t i = 0; i < hardware.connector_count; i++) {
        const Connector *connector = hardware.connectors[i];
        Panel *panel = hardware_why_no_panel(&hardware, connector)
                           ? NULL
                           : find_or_add_panel(roster, connector);

        if (panel) {
            pairings[count] = (Pairing){.connector = connector,
                                        .files = &panel->files,
                                        .present = panel->brightness.backlight};
            panels[count++] = panel;
            edid_missing = edid_missing || !panel->connector->edid.valid;
        }
    }
    pairing_match(&hardware, pairings, count);
    for (size_t i = 0; i < count; i++) {
        panel_configure(panels[i], &pairings[i], place_of(roster, panels[i]), !roster->started);
        roster->listener.configured(roster->listener.userdata, number_of(roster, panels[i]));
    }

    if (count == 0 && !roster->started)
        log_info("No internal panel yet. paneld will pick up one that appears.");
    if (edid_missing && roster->edid_checks < EDID_CHECKS_MAX)
        timer_set(&roster->timer, now_us() + (EDID_CHECK_FIRST << roster->edid_checks++));
    malloc_trim(0);
}

static void on_timer(void *userdata) {
    rescan(userdata);
}

static void rescan_soon(Roster *roster) {
    if (roster->edid_checks > 0 || !timer_is_set(&roster->timer))
        timer_set(&roster->timer, now_us() + RESCAN_AFTER);
    roster->edid_checks = 0;
}

static bool has_new_overrides(const Panel *panel, struct udev_device *device) {
    Overrides overrides;

    overrides_read(device, &overrides);
    bool differs = !overrides_equal(&overrides, &panel->brightness.backlight->overrides);
    strlist_clear(&overrides.properties);
    return differs;
}

static void handle_write(Roster *roster, struct udev_device *device, const char *source) {
    FOREACH_PANEL(panel, roster) {
        const Backlight *backlight = panel->brightness.backlight;

        if (backlight && streq(backlight->syspath, udev_device_get_syspath(device)))
            brightness_observe(&panel->brightness, !source                  ? WRITER_UNKNOWN
                                                   : streq(source, "sysfs") ? WRITER_PROGRAM
                                                                            : WRITER_HOTKEY);
    }
}

static void handle_change(Roster *roster, struct udev_device *device) {
    const char *syspath = udev_device_get_syspath(device);
    bool removed = streq(udev_device_get_action(device), "remove");
    bool stale = !udev_device_get_property_value(device, "SOURCE");

    /* A removal counts at once: by the next scan a new device may have taken the same path. */
    FOREACH_PANEL(panel, roster) {
        const Backlight *backlight = panel->brightness.backlight;
        bool own_backlight = backlight && streq(backlight->syspath, syspath);

        if (removed && streq(panel->connector->syspath, syspath))
            lose(roster, panel);
        else if (removed && own_backlight)
            panel_lose_backlight(panel);
        else if (own_backlight)
            stale |= has_new_overrides(panel, device);
        else if (sysfs_is_under(panel->connector->syspath, syspath))
            rate_hotplug(&panel->rate);
    }
    if (stale || removed)
        rescan_soon(roster);
}

void roster_handle_uevent(Roster *roster, const Uevent *event) {
    if (!event->device) {
        rescan_soon(roster);
        return;
    }
    if (event->is_news && streq(udev_device_get_action(event->device), "change"))
        handle_write(roster, event->device,
                     udev_device_get_property_value(event->device, "SOURCE"));
    if (event->from_udev)
        handle_change(roster, event->device);
}

bool roster_reload(Roster *roster, StrList *errors) {
    CLEANUP_FREE Config *fresh = xcalloc(PANELS_MAX, sizeof(Config));
    const Edid *edids[PANELS_MAX], none = {0};

    for (size_t i = 0; i < PANELS_MAX; i++)
        edids[i] = roster->panels[i] ? &roster->panels[i]->connector->edid : &none;
    hardware_load_config(roster->commons->root, edids, PANELS_MAX, fresh);
    strlist_extend(errors, &fresh[0].errors);

    for (size_t i = 0; i < PANELS_MAX; i++) {
        if (roster->panels[i] && errors->count == 0) {
            config_clear(&roster->panels[i]->files);
            roster->panels[i]->files = fresh[i];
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
    rescan(roster);
    return true;
}

void roster_start(Roster *roster, const Commons *commons, struct udev *udev,
                  RosterListener listener) {
    *roster = (Roster){.commons = commons, .udev = udev, .listener = listener};
    timer_init(&roster->timer, commons->event, on_timer, roster);
    rescan(roster);
    roster->started = true;
}

void roster_finish(Roster *roster) {
    FOREACH_PANEL(panel, roster) {
        panel_wind_up(panel);
        drop(roster, panel);
    }
    timer_finish(&roster->timer);
}
