/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/manager.h"

#include <errno.h>
#include <signal.h>
#include <systemd/sd-daemon.h>

#include "paneld/daemon/bus-manager.h"
#include "paneld/daemon/bus-panel.h"
#include "paneld/daemon/supplies.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/log.h"

typedef struct Manager {
    sd_event *event;
    sd_bus *bus;
    struct udev *udev;
    Uevents uevents;

    Supplies supplies;
    Logind logind;
    Sensor sensor;
    Seat seat;
    Store store;
    Authority authority;
    Agents agents;
    Services services;
    PanelList panels;

    ManagerObject object;
    PanelObject *panel_objects[PANELS_MAX];
} Manager;

static void on_panel_configured(void *userdata, size_t number) {
    Manager *m = userdata;

    if (m->panel_objects[number])
        bus_panel_reconfigured(m->panel_objects[number]);
    else
        m->panel_objects[number] =
            bus_panel_new(m->bus, &m->authority, m->panels.panels[number], number);
}

static void on_need_changed(void *userdata) {
    Manager *m = userdata;
    SensorNeed need = SENSOR_UNUSED;

    FOREACH_PANEL(panel, &m->panels)
        need = MAX(need, panel->view.sensor_need);
    sensor_set_need(&m->sensor, need);
}

static void on_sensor_changed(void *userdata) {
    Manager *m = userdata;

    panel_list_dispatch(&m->panels,
                        (Event){.kind = EVENT_SENSOR, .sensor = sensor_facts(&m->sensor)});
}

static void on_panel_leaving(void *userdata, size_t number) {
    Manager *m = userdata;

    m->panel_objects[number] = bus_panel_free(m->panel_objects[number]);
    on_need_changed(m);
}

static void on_power_changed(void *userdata) {
    Manager *m = userdata;

    panel_list_dispatch(&m->panels,
                        (Event){.kind = EVENT_POWER, .power = power_facts(&m->supplies.power)});
}

static void on_uevent(const Uevent *event, void *userdata) {
    const char *subsystem = event->device ? udev_device_get_subsystem(event->device) : NULL;
    bool is_display = streq(subsystem, "drm") || streq(subsystem, "backlight");
    bool is_sensor = streq(subsystem, "iio") || streq(subsystem, "platform");
    Manager *m = userdata;

    if (is_sensor || !event->device)
        sensor_devices_changed(&m->sensor);
    if (!is_display && !is_sensor)
        supplies_handle_uevent(&m->supplies, event);
    if (is_display || !event->device)
        panel_list_handle_uevent(&m->panels, event);
}

static int on_hangup(UNUSED sd_event_source *source, UNUSED const struct signalfd_siginfo *info,
                     void *userdata) {
    CLEANUP(strlist_clear) StrList errors = {0};
    Manager *m = userdata;

    panel_list_reload(&m->panels, &errors);
    return 0;
}

static void on_sleep_changed(void *userdata) {
    Manager *m = userdata;

    panel_list_dispatch(&m->panels, (Event){.kind = EVENT_SLEEP, .on = m->logind.asleep});
    if (!m->logind.asleep)
        supplies_recheck(&m->supplies);
}

static void on_lid_changed(void *userdata) {
    Manager *m = userdata;

    panel_list_dispatch(&m->panels, (Event){.kind = EVENT_LID, .on = m->logind.lid_closed});
}

static void on_seat_changed(void *userdata) {
    Manager *m = userdata;

    FOREACH_PANEL(panel, &m->panels)
        panel_follow_seat(panel);
}

static void on_session_changed(void *userdata) {
    Manager *m = userdata;

    m->logind.idle = false;
    on_seat_changed(m);
}

static void on_vt_changed(void *userdata) {
    Manager *m = userdata;

    panel_list_dispatch(&m->panels, (Event){.kind = EVENT_SEAT});
}

static int connect_bus(Manager *m) {
    int r = bus_connect(sd_bus_open_system, &m->bus);

    if (r >= 0)
        r = sd_bus_attach_event(m->bus, m->event, SD_EVENT_PRIORITY_NORMAL);
    if (r >= 0)
        r = sd_bus_set_exit_on_disconnect(m->bus, true);
    if (r >= 0)
        r = logind_start(
            &m->logind, m->bus, &m->seat,
            (LogindHooks){{on_sleep_changed, m}, {on_lid_changed, m}, {on_seat_changed, m}});
    if (r >= 0)
        r = bus_manager_publish(&m->object, m->bus);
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
    m->services = (Services){
        .event = m->event,
        .bus = m->bus,
        .store = &m->store,
        .seat = &m->seat,
        .agents = &m->agents,
        .power = &m->supplies.power,
        .logind = &m->logind,
        .sensor = &m->sensor,
        .need_changed = {on_need_changed, m},
    };

    m->udev = udev_new();
    r = m->udev ? uevents_start(&m->uevents, m->event, m->udev, on_uevent, m) : -ENOMEM;
    if (r < 0)
        return log_errno(r, "Cannot watch devices");
    supplies_start(&m->supplies, m->event, m->udev, (Hook){on_power_changed, m});
    panel_list_start(&m->panels, &m->services, m->udev,
                     (PanelListener){on_panel_configured, on_panel_leaving, m});
    sd_notify(false, "READY=1");
    return 0;
}

static void finish(Manager *m) {
    panel_list_finish(&m->panels);
    authority_cancel(&m->authority, &m->object);
    agents_clear(&m->agents);
    sensor_finish(&m->sensor);
    uevents_finish(&m->uevents);
    store_finish(&m->store);
    seat_finish(&m->seat);
    supplies_finish(&m->supplies);
    udev_unref(m->udev);
    sd_bus_flush_close_unref(m->bus);
    sd_event_unref(m->event);
}

int manager_run(const char *root) {
    Manager m = {.store.root = root};
    int r = sd_event_default(&m.event);

    if (r < 0)
        return log_errno(r, "Cannot create the event loop");
    m.agents = (Agents){.changed = {on_seat_changed, &m}};
    m.object = (ManagerObject){&m.authority, &m.agents, &m.panels};
    seat_init(&m.seat, m.event, (Hook){on_session_changed, &m}, (Hook){on_vt_changed, &m});
    authority_init(&m.authority, &m.seat);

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
