/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/hotplug.h"

#include <errno.h>
#include <malloc.h>
#include <sys/epoll.h>

#include "paneld/daemon/panel.h"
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

static void drop_missing_panels(Manager *m, const Hardware *hardware) {
    FOREACH_PANEL(panel, m) {
        bool present = false;

        for (size_t i = 0; i < hardware->connector_count; i++)
            present = present || (!hardware_why_no_panel(hardware, hardware->connectors[i]) &&
                                  is_same_panel(panel, hardware->connectors[i]));
        if (!present)
            panel_free(panel);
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

void hotplug_rescan(Manager *m) {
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
            pairings[count] = (Pairing){.connector = connector, .files = &panel->files};
            panels[count++] = panel;
            edid_missing = edid_missing || !panel->connector->edid.valid;
        }
    }
    hardware_pair(&hardware, pairings, count);
    for (size_t i = 0; i < count; i++)
        panel_configure(panels[i], &pairings[i]);

    if (count == 0 && !m->started)
        log_info("No internal panel yet. paneld will pick up one that appears.");
    if (edid_missing && m->hotplug.edid_checks < EDID_CHECKS_MAX)
        timer_set(&m->hotplug.timer, now_us() + (EDID_CHECK_FIRST << m->hotplug.edid_checks++));
    malloc_trim(0);
}

static void on_timer(void *userdata) {
    hotplug_rescan(userdata);
}

static void rescan_soon(Manager *m) {
    if (m->hotplug.edid_checks > 0 || !timer_is_set(&m->hotplug.timer))
        timer_set(&m->hotplug.timer, now_us() + RESCAN_AFTER);
    m->hotplug.edid_checks = 0;
}

static void rescan_power(Manager *m) {
    int r = power_scan(m->udev, &m->power);

    if (r < 0)
        log_warning_errno(r, "Cannot list the power supplies");
    manager_check_power(m);
}

/* Returns whether the event tells of more than a write. */
static bool handle_backlight_change(Panel *panel, struct udev_device *device) {
    Overrides overrides;

    brightness_observe(panel);
    overrides_read(device, &overrides);
    bool differs = !overrides_equal(&overrides, &panel->brightness.backlight->overrides);
    strlist_clear(&overrides.properties);
    return differs;
}

static void handle_display_event(Manager *m, struct udev_device *device) {
    const char *syspath = udev_device_get_syspath(device);
    bool removed = streq(udev_device_get_action(device), "remove");
    bool rescan = !udev_device_get_property_value(device, "SOURCE");

    /* A removal counts at once: by the next scan a new device may have taken the same path. */
    FOREACH_PANEL(panel, m) {
        const Backlight *backlight = panel->brightness.backlight;
        bool own_backlight = backlight && streq(backlight->syspath, syspath);

        if (removed && streq(panel->connector->syspath, syspath))
            panel_free(panel);
        else if (removed && own_backlight)
            brightness_detach(panel);
        else if (own_backlight)
            rescan |= handle_backlight_change(panel, device);
        else if (sysfs_is_under(panel->connector->syspath, syspath))
            rate_hotplug(panel);
    }
    if (rescan || removed)
        rescan_soon(m);
}

static int on_uevent(UNUSED sd_event_source *source, UNUSED int fd, UNUSED uint32_t events,
                     void *userdata) {
    Manager *m = userdata;
    CLEANUP(udev_device_unrefp)
    struct udev_device *device = udev_monitor_receive_device(m->hotplug.monitor);

    if (!device) {
        if (errno == ENOBUFS) { /* events were lost */
            rescan_power(m);
            rescan_soon(m);
        }
        return 0;
    }

    const char *subsystem = udev_device_get_subsystem(device);
    if (streq(subsystem, "drm") || streq(subsystem, "backlight"))
        handle_display_event(m, device);
    else /* Linux 6.1 sends no "add" for a new supply, only a "change". */
        rescan_power(m);
    return 0;
}

int hotplug_start(Manager *m) {
    static const char *const subsystems[] = {"drm", "backlight", "power_supply", "typec"};
    Hotplug *hotplug = &m->hotplug;
    int r = 0;

    timer_init(&hotplug->timer, m->event, on_timer, m);
    m->udev = udev_new();
    hotplug->monitor = m->udev ? udev_monitor_new_from_netlink(m->udev, "udev") : NULL;
    if (!hotplug->monitor)
        return -errno;
    for (size_t i = 0; i < ARRAY_SIZE(subsystems) && r >= 0; i++)
        r = udev_monitor_filter_add_match_subsystem_devtype(hotplug->monitor, subsystems[i], NULL);
    if (r >= 0)
        r = udev_monitor_enable_receiving(hotplug->monitor);
    if (r >= 0)
        r = sd_event_add_io(m->event, &hotplug->source, udev_monitor_get_fd(hotplug->monitor),
                            EPOLLIN, on_uevent, m);
    if (r < 0)
        return r;

    rescan_power(m);
    hotplug_rescan(m);
    return 0;
}

void hotplug_finish(Hotplug *hotplug) {
    timer_finish(&hotplug->timer);
    sd_event_source_disable_unref(hotplug->source);
    udev_monitor_unref(hotplug->monitor);
}
