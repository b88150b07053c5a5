/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/manager.h"

#include <errno.h>
#include <malloc.h>
#include <signal.h>
#include <systemd/sd-daemon.h>

#include "paneld/daemon/bus.h"
#include "paneld/daemon/panel.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/log.h"

#define SLEEP_TAKES_AT_MOST (60 * USEC_PER_SEC) /* on a clock that stands still while asleep */

void manager_check_power(Manager *m) {
    if (!power_read(&m->power))
        return;
    log_debug("Now on %s", m->power.on_battery ? "battery" : "AC");
    FOREACH_PANEL(panel, m)
        panel_power_changed(panel);
}

bool manager_reload(Manager *m, StrList *errors) {
    CLEANUP_FREE Config *fresh = xcalloc(PANELS_MAX, sizeof(Config));
    const Edid *edids[PANELS_MAX], none = {0};

    for (size_t i = 0; i < PANELS_MAX; i++)
        edids[i] = m->panels[i] ? &m->panels[i]->connector->edid : &none;
    hardware_load_config(m->root, edids, PANELS_MAX, fresh);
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
    log_info("Reloaded the configuration.");
    hotplug_rescan(m);
    return true;
}

static int on_hangup(UNUSED sd_event_source *source, UNUSED const struct signalfd_siginfo *info,
                     void *userdata) {
    CLEANUP(strlist_clear) StrList errors = {0};

    manager_reload(userdata, &errors);
    return 0;
}

static int on_prepare_for_sleep(sd_bus_message *signal, void *userdata,
                                UNUSED sd_bus_error *error) {
    Manager *m = userdata;
    int sleeping = false;

    if (!bus_is_broadcast(signal) || sd_bus_message_read(signal, "b", &sleeping) < 0)
        return 0;
    if (sleeping) {
        FOREACH_PANEL(panel, m)
            brightness_observe(panel);
        m->asleep_until = now_us() + SLEEP_TAKES_AT_MOST;
        store_flush(&m->store);
        return 0;
    }

    log_debug("Resumed");
    m->asleep_until = 0;
    seat_stir(&m->seat, now_us());
    FOREACH_PANEL(panel, m) {
        brightness_resume(panel);
        rate_recheck(panel);
    }
    manager_check_power(m);
    return 0;
}

static void on_seat_changed(void *userdata) {
    Manager *m = userdata;

    FOREACH_PANEL(panel, m)
        rate_recheck(panel);
}

static void on_rate_input(void *userdata) {
    Manager *m = userdata;

    FOREACH_PANEL(panel, m)
        rate_update(panel);
}

static int connect_bus(Manager *m) {
    int r = sd_bus_open_system(&m->bus);

    if (r >= 0)
        r = sd_bus_attach_event(m->bus, m->event, SD_EVENT_PRIORITY_NORMAL);
    if (r >= 0)
        r = sd_bus_set_exit_on_disconnect(m->bus, true);
    if (r >= 0)
        r = sd_bus_match_signal(m->bus, NULL, "org.freedesktop.login1", "/org/freedesktop/login1",
                                "org.freedesktop.login1.Manager", "PrepareForSleep",
                                on_prepare_for_sleep, m);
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
        log_errno(r, "Cannot take the name " BUS_NAME "; paneld needs root and its bus policy");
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
    m->console =
        (Console){.bus = m->bus, .seat = &m->seat, .answered = on_rate_input, .userdata = m};

    r = hotplug_start(m);
    if (r < 0)
        return log_errno(r, "Cannot watch devices");
    m->started = true;
    sd_notify(false, "READY=1");
    return 0;
}

static void finish(Manager *m) {
    FOREACH_PANEL(panel, m) {
        brightness_finish_ramp(panel);
        panel_free(panel);
    }
    authority_cancel(&m->authority, m);
    agents_clear(&m->agents);
    console_finish(&m->console);
    hotplug_finish(&m->hotplug);
    store_finish(&m->store);
    seat_finish(&m->seat);
    power_clear(&m->power);
    udev_unref(m->udev);
    sd_bus_flush_close_unref(m->bus);
    sd_event_unref(m->event);
}

int manager_run(const char *root) {
    Manager m = {.root = root};
    int r = sd_event_default(&m.event);

    if (r < 0)
        return log_errno(r, "Cannot create the event loop");
    m.agents = (Agents){.changed = on_rate_input, .userdata = &m};
    seat_init(&m.seat, m.event, on_seat_changed, &m);
    store_init(&m.store, m.event, root);
    authority_init(&m.authority, &m.seat);

    r = start(&m);
    if (r >= 0) {
        r = sd_event_loop(m.event);
        if (r < 0)
            log_errno(r, "The event loop failed");
        else if (r > 0)
            r = log_errno(-ECONNRESET, "Lost the system bus");
    }
    finish(&m);
    return r;
}
