/* SPDX-License-Identifier: MIT */
#include <errno.h>
#include <signal.h>
#include <systemd/sd-daemon.h>

#include "panel.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/log.h"

static void on_power(void *userdata) {
    panel_list_dispatch(userdata, (Event){.kind = EVENT_POWER, .power = supplies_facts(userdata)});
}

static void on_sensor_changed(void *userdata) {
    Manager *m = userdata;

    panel_list_dispatch(m, (Event){.kind = EVENT_SENSOR, .sensor = sensor_facts(&m->sensor)});
}

static void on_uevent(const Uevent *event, void *userdata) {
    const char *subsystem = event->device ? udev_device_get_subsystem(event->device) : NULL;
    bool is_display = streq(subsystem, "drm") || streq(subsystem, "backlight");
    bool is_sensor = streq(subsystem, "iio") || streq(subsystem, "platform");
    Manager *m = userdata;

    if (is_sensor || !event->device)
        sensor_devices_changed(&m->sensor);
    if (!is_display && !is_sensor)
        supplies_handle_uevent(m, event);
    if (is_display || !event->device)
        panel_list_handle_uevent(m, event);
}

static int on_hangup(UNUSED sd_event_source *source, UNUSED const struct signalfd_siginfo *info,
                     void *userdata) {
    CLEANUP(strlist_clear) StrList errors = {0};

    panel_list_reload(userdata, &errors);
    return 0;
}

static void on_sleep_changed(void *userdata) {
    Manager *m = userdata;

    panel_list_dispatch(m, (Event){.kind = EVENT_SLEEP, .on = m->logind.asleep});
    if (!m->logind.asleep)
        supplies_recheck(m);
}

static void on_lid_changed(void *userdata) {
    Manager *m = userdata;

    panel_list_dispatch(m, (Event){.kind = EVENT_LID, .on = m->logind.lid_closed});
}

static void on_seat_changed(void *userdata) {
    Manager *m = userdata;

    FOREACH_PANEL(panel, m)
        panel_follow_seat(panel);
}

static void on_vt_changed(void *userdata) {
    panel_list_dispatch(userdata, (Event){.kind = EVENT_SEAT});
}

static void on_caller_left(void *userdata) {
    Manager *m = userdata;

    agents_drop_departed(&m->agents);
    holds_drop_departed(&m->holds);
}

static int connect_bus(Manager *m) {
    int r = bus_connect(sd_bus_open_system, &m->bus);

    if (r >= 0)
        r = sd_bus_attach_event(m->bus, m->event, SD_EVENT_PRIORITY_NORMAL);
    if (r >= 0)
        r = sd_bus_set_exit_on_disconnect(m->bus, true);
    if (r >= 0)
        r = callers_start(&m->callers, m->bus, (Hook){on_caller_left, m});
    if (r >= 0)
        r = logind_start(
            &m->logind, m->bus,
            (LogindHooks){{on_sleep_changed, m}, {on_lid_changed, m}, {on_seat_changed, m}});
    if (r >= 0)
        r = bus_manager_publish(m);
    if (r < 0)
        return log_errno(r, "Cannot connect to the system bus");

    /* The name comes before any device is touched, so that a second copy does no harm. Calls wait
     * until the loop runs. */
    r = sd_bus_request_name(m->bus, BUS_NAME, 0);
    if (r == -EEXIST)
        log_error("Another paneld is running: it owns " BUS_NAME);
    else if (r < 0)
        log_errno(r, "Cannot take the name " BUS_NAME
                     "; paneld needs its own user and its bus policy");
    return r;
}

static int start(Manager *m) {
    int r = loop_add_signal(m->event, SIGTERM, NULL, NULL);

    if (r >= 0)
        r = loop_add_signal(m->event, SIGINT, NULL, NULL);
    if (r >= 0)
        r = loop_add_signal(m->event, SIGHUP, on_hangup, m);
    if (r < 0)
        return log_errno(r, "Cannot handle signals");

    r = connect_bus(m);
    if (r < 0)
        return r;
    sensor_init(&m->sensor, m->event, m->bus, (Hook){on_sensor_changed, m});

    m->udev = udev_new();
    r = m->udev ? uevents_start(&m->uevents, m->event, m->udev, on_uevent, m) : -ENOMEM;
    if (r < 0)
        return log_errno(r, "Cannot watch devices");
    supplies_start(m, (Hook){on_power, m});
    panel_list_start(m);
    sd_notify(false, "READY=1");
    return 0;
}

static void finish(Manager *m) {
    FOREACH_PANEL(panel, m)
        panel_free(panel);
    timer_finish(&m->rescan_timer);
    timer_finish(&m->power_timer);
    authority_cancel(&m->authority, m);
    agents_clear(&m->agents);
    strlist_clear(&m->stamps);
    holds_clear(&m->holds);
    profile_watch_stop(&m->profiles);
    callers_finish(&m->callers);
    sensor_finish(&m->sensor);
    uevents_finish(&m->uevents);
    store_finish(&m->store);
    seat_finish(&m->seat);
    power_clear(&m->power);
    udev_unref(m->udev);
    sd_bus_flush_close_unref(m->bus);
    sd_event_unref(m->event);
}

int manager_run(const char *root) {
    Manager m = {
        .store.root = root,
        .authority = {.seat = &m.seat, .callers = &m.callers},
        .holds = {.authority = &m.authority, .seat = &m.seat, .changed = {on_seat_changed, &m}},
        .agents.changed = {on_seat_changed, &m}};
    int r = sd_event_default(&m.event);

    if (r < 0)
        return log_errno(r, "Cannot create the event loop");
    store_start(&m.store, m.event);
    seat_init(&m.seat, m.event, (Hook){on_seat_changed, &m}, (Hook){on_vt_changed, &m});

    r = start(&m);
    if (r >= 0) {
        r = sd_event_loop(m.event);
        /* sd-bus ends the loop with EXIT_FAILURE or -ECONNRESET, depending on its version. */
        if (r > 0 || r == -ECONNRESET)
            r = log_errno(-ECONNRESET, "Lost the system bus");
        else if (r < 0)
            log_errno(r, "The event loop failed");
    }
    finish(&m);
    return r;
}
