/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/memory.h"

#include <math.h>

#include "paneld/linux/log.h"

#define SYSTEMD_BACKLIGHT_WITHIN (60 * USEC_PER_SEC)

static double *saved_percent(const Memory *m) {
    State *state = &m->saved->state;

    return m->separate && m->on_battery ? &state->battery_percent : &state->percent;
}

void memory_remember(Memory *m) {
    *saved_percent(m) = m->brightness->dimmer.percent;
    store_touch(m->saved);
}

void memory_stop_watching(Memory *m) {
    m->systemd_backlight = sd_bus_slot_unref(m->systemd_backlight);
}

/* Returns 0 if the PropertiesChanged signal does not say. */
static usec_t read_activation_time(sd_bus_message *signal) {
    const char *name = NULL;
    uint64_t time = 0;

    if (sd_bus_message_skip(signal, "s") < 0 ||
        sd_bus_message_enter_container(signal, 'a', "{sv}") < 0)
        return 0;
    while (sd_bus_message_enter_container(signal, 'e', "sv") > 0 &&
           sd_bus_message_read(signal, "s", &name) > 0) {
        if (streq(name, "ActiveEnterTimestampMonotonic"))
            return sd_bus_message_read(signal, "v", "t", &time) > 0 ? time : 0;
        if (sd_bus_message_skip(signal, "v") < 0 || sd_bus_message_exit_container(signal) < 0)
            break;
    }
    return 0;
}

static int on_systemd_backlight(sd_bus_message *signal, void *userdata,
                                UNUSED sd_bus_error *error) {
    Memory *m = userdata;
    usec_t finished_at = bus_is_broadcast(signal) ? read_activation_time(signal) : 0;

    if (finished_at <= m->recalled_at)
        return 0;
    memory_stop_watching(m);
    if (finished_at - m->recalled_at < SYSTEMD_BACKLIGHT_WITHIN) {
        log_debug("%s: systemd-backlight ran after us", m->brightness->connector->name);
        brightness_observe(m->brightness);
        brightness_restore(m->brightness, m->recalled_percent);
        memory_remember(m);
    }
    return 0;
}

static void watch_systemd_backlight(Memory *m) {
    CLEANUP_FREE char *unit =
        xasprintf("systemd-backlight@backlight:%s.service", m->brightness->backlight->name);
    CLEANUP_FREE char *path = NULL;

    if (sd_bus_path_encode("/org/freedesktop/systemd1/unit", unit, &path) >= 0)
        sd_bus_match_signal(m->bus, &m->systemd_backlight, "org.freedesktop.systemd1", path,
                            "org.freedesktop.DBus.Properties", "PropertiesChanged",
                            on_systemd_backlight, m);
}

void memory_recall(Memory *m, bool on_battery, bool starting) {
    const Dimmer *dimmer = &m->brightness->dimmer;
    bool restarted = starting && m->saved->seen_this_boot;

    m->on_battery = on_battery;
    double percent = *saved_percent(m) >= 0 ? *saved_percent(m) : m->saved->state.percent;
    bool is_there = percent >= 0 && curve_level(&dimmer->curve, percent) == dimmer->applied;

    /* A restart changes no brightness, whoever set it in the meantime. */
    if (percent < 0 || (restarted && !is_there)) {
        if (curve_contains(&dimmer->curve, dimmer->applied))
            memory_remember(m);
        return;
    }
    brightness_restore(m->brightness, percent);
    if (!restarted) {
        m->recalled_at = now_us();
        m->recalled_percent = percent;
        watch_systemd_backlight(m);
    }
}

void memory_switch_source(Memory *m, bool on_battery) {
    const Dimmer *dimmer = &m->brightness->dimmer;

    if (on_battery == m->on_battery)
        return;
    m->on_battery = on_battery;
    if (!m->separate || *saved_percent(m) < 0 || !curve_contains(&dimmer->curve, dimmer->ramp.to))
        return;

    /* Plugging in never dims, and pulling never brightens: not even in the middle of a ramp. */
    double from = dimmer->applied == dimmer->ramp.to
                      ? dimmer->percent
                      : curve_percent(&dimmer->curve, dimmer->applied);
    double percent = on_battery ? fmin(*saved_percent(m), from) : fmax(*saved_percent(m), from);

    memory_stop_watching(m);
    brightness_restore(m->brightness, percent);
}
