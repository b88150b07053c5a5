/* SPDX-License-Identifier: MIT */
#include <errno.h>

#include "desktop/level.h"
#include "desktop/peer.h"
#include "paneld/firmware/timing.h"
#include "paneld/linux/bus.h"
#include "paneld/linux/log.h"
#include "relay/parts.h"

#define RESTORE_AFTER (5 * USEC_PER_SEC) /* longer than a restart of the daemon takes */
#define CATCH_UP_WITHIN (2 * USEC_PER_SEC)
#define DAEMON_UNIT_PATH SYSTEMD_PATH "/unit/paneld_2eservice"

static int restore_rate(Desktop *desktop, const View *view, const json_object *panel,
                        const char *output, sd_bus *bus) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    const char *backlight = json_text(panel, "Backlight");
    double hz = json_number(panel, "ReplacedHz");
    uint32_t level = 0;
    bool keep_level = !view->auto_brightness && level_read(backlight, &level) >= 0;

    log_info("Putting %s back to %.2f Hz.", output, hz);
    int r = desktop_switch_rate(desktop, output, hz, &error);
    if (r < 0)
        log_warning("Cannot put the rate back: %s", bus_strerror(&error, r));

    /* A switch can change the level too: firmware forgets it behind sysfs, and a desktop may write
     * one of its own. That write is made by the time that the desktop confirms the rate. */
    while (r == -ETIMEDOUT && desktop->levels.echoes)
        r = desktop_await_rate(desktop, output, hz);
    if (keep_level)
        level_write(bus, backlight, level);
    return r;
}

/* Puts back each rate that the daemon replaced under this desktop, unless somebody has changed it
 * since. Returns whether all went well. */
static bool restore_rates(Relay *relay) {
    const Panels *panels = &relay->panels;
    Desktop *desktop = relay->desktop;
    bool restored = true;

    JSON_FOREACH(panel, panels->list) {
        const ViewOutput *output = panels_find_output(&relay->panels, &relay->view, panel);

        if (output && output->hz > 0 && is_plain_word(output->name) &&
            json_number(panel, "ReplacedHz") > 0 &&
            streq(json_text(panel, "Desktop"), desktop->back_end->name) &&
            rate_same(output->hz, json_number(panel, "RefreshHz")))
            restored &= restore_rate(desktop, &relay->view, panel, output->name, panels->bus) >= 0;
    }
    return restored;
}

static void restore(Relay *relay) {
    if (!reading_obstacle(relay) && !restore_rates(relay))
        reading_take(relay);
    relay->restore_waits = reading_obstacle(relay);
}

static void restore_afresh(Relay *relay) {
    if (panels_max(&relay->panels, "ReplacedHz") == 0)
        return;
    reading_take(relay);
    restore(relay);
    if (relay->restore_waits)
        log_info("Cannot put the rate back now: %s.", reading_obstacle(relay));
}

/* However long a restart takes, systemd has a job for the unit until the daemon has its name. So
 * the bus is asked second: the signal of a restart that has just ended may still lie unread. */
static bool daemon_is_returning(sd_bus *bus) {
    CLEANUP(json_object_putp) json_object *unit = NULL;

    return peer_ask(bus, SYSTEMD, DAEMON_UNIT_PATH, PROPERTIES_INTERFACE, "GetAll", SYSTEMD ".Unit",
                    &unit) < 0 ||
           json_object_get_int64(json_element(json_member(unit, "Job"), 0)) != 0 ||
           bus_name_has_owner(bus, BUS_NAME);
}

static void on_restore_timer(void *userdata) {
    Relay *relay = userdata;

    if (daemon_is_returning(relay->listener.system_bus))
        timer_set(&relay->restore_timer, now_us() + RESTORE_AFTER);
    else
        restore_afresh(relay);
}

/* The daemon's word on a switch that has just ended may still be on its way. */
static void catch_up(Relay *relay) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *ping = NULL;
    sd_bus *bus = relay->listener.system_bus;

    if (bus_new_call(bus, &ping, BUS_NAME, MANAGER_PATH, "org.freedesktop.DBus.Peer", "Ping") >= 0)
        sd_bus_call(bus, ping, CATCH_UP_WITHIN, NULL, NULL);
    while (sd_bus_process(bus, NULL) > 0)
        continue;
}

void restore_init(Relay *relay) {
    timer_init(&relay->restore_timer, relay->listener.event, on_restore_timer, relay);
}

void restore_follow_daemon(Relay *relay) {
    relay->restore_waits = false;
    timer_set(&relay->restore_timer,
              relay->panels.daemon_runs ? USEC_NEVER : now_us() + RESTORE_AFTER);
}

void restore_resume(Relay *relay) {
    if (relay->restore_waits)
        restore(relay);
}

void restore_before_exit(Relay *relay) {
    catch_up(relay);
    if (relay->panels.daemon_runs || relay->restore_waits || timer_is_set(&relay->restore_timer))
        restore_afresh(relay);
}
