/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/memory.h"

#include <math.h>

#include "paneld/linux/bus-dict.h"
#include "paneld/linux/log.h"

#define SYSTEMD_BACKLIGHT_WITHIN (60 * USEC_PER_SEC)

static double *saved_percent(const Memory *m) {
    State *state = &m->saved->state;

    return m->separate && m->on_battery ? &state->battery_percent : &state->percent;
}

static void save(Memory *m, double percent) {
    *saved_percent(m) = percent;
    store_touch(m->saved);
}

void memory_remember(Memory *m) {
    Lamp *lamp = &m->brightness->lamp;
    double percent = 0;

    if (!m->brightness->backlight)
        return;
    if (level_take_saved(&lamp->level, &percent))
        save(m, percent);
    store_hand_over(m->saved, lamp_hand_over(lamp));
}

void memory_stop_watching(Memory *m) {
    m->systemd_backlight = sd_bus_slot_unref(m->systemd_backlight);
}

static int on_systemd_backlight(sd_bus_message *signal, void *userdata,
                                UNUSED sd_bus_error *error) {
    Memory *m = userdata;
    uint64_t finished_at = 0;

    bus_read_changes(signal, &(BusEntry){"ActiveEnterTimestampMonotonic", "t", &finished_at, false},
                     1);
    if (finished_at <= m->recalled_at)
        return 0;
    memory_stop_watching(m);
    if (finished_at - m->recalled_at < SYSTEMD_BACKLIGHT_WITHIN) {
        log_debug("%s: systemd-backlight ran after us", m->brightness->backlight->name);
        lamp_recall(brightness_lamp(m->brightness), now_us(), m->recalled_percent);
        save(m, m->recalled_percent);
        brightness_advance(m->brightness);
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
    Lamp *lamp = &m->brightness->lamp;

    m->on_battery = on_battery;

    double percent = *saved_percent(m) >= 0 ? *saved_percent(m) : m->saved->state.percent;
    if (percent < 0)
        return;
    if (starting && m->saved->seen_this_boot) {
        lamp_take_over(lamp, now_us(), percent, m->saved->handover);
        return;
    }
    lamp_recall(lamp, now_us(), percent);
    m->recalled_at = now_us();
    m->recalled_percent = percent;
    watch_systemd_backlight(m);
}

void memory_switch_source(Memory *m, bool on_battery, bool may_move) {
    Lamp *lamp = &m->brightness->lamp;
    const Dimmer *dimmer = &lamp->dimmer;

    if (on_battery == m->on_battery)
        return;
    m->on_battery = on_battery;
    if (!may_move || !m->separate || *saved_percent(m) < 0 ||
        !curve_contains(&dimmer->curve, dimmer->ramp.to))
        return;

    /* Plugging in never dims, and pulling never brightens: not even in the middle of a ramp. */
    bool moving =
        lamp->debt == DEBT_NOW && dimmer->applied != dimmer->ramp.to && !lamp->level.dimmed;
    double from =
        moving ? curve_percent(&dimmer->curve, dimmer->applied) : level_percent(&lamp->level);
    double saved = *saved_percent(m);

    memory_stop_watching(m);
    lamp_recall(lamp, now_us(), on_battery ? fmin(saved, from) : fmax(saved, from));
    lamp->level.saved = saved;
}
