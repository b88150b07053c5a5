/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/memory.h"

#include <math.h>

#include "paneld/daemon/panel.h"
#include "paneld/linux/log.h"

#define SYSTEMD_BACKLIGHT_WITHIN (60 * USEC_PER_SEC)

static double *saved_percent(const Panel *panel) {
    State *state = &panel->saved->state;
    bool separate = panel->config.settings.separate_battery_level;

    return separate && panel->memory.on_battery ? &state->battery_percent : &state->percent;
}

void memory_remember(Panel *panel) {
    *saved_percent(panel) = panel->brightness.dimmer.percent;
    store_touch(&panel->manager->store);
}

void memory_stop_watching(Panel *panel) {
    panel->memory.systemd_backlight = sd_bus_slot_unref(panel->memory.systemd_backlight);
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
    Panel *panel = userdata;
    usec_t finished_at = bus_is_broadcast(signal) ? read_activation_time(signal) : 0;

    if (finished_at <= panel->memory.recalled_at)
        return 0;
    memory_stop_watching(panel);
    if (finished_at - panel->memory.recalled_at < SYSTEMD_BACKLIGHT_WITHIN) {
        log_debug("%s: systemd-backlight ran after us", panel->connector->name);
        brightness_observe(panel);
        brightness_restore(panel, panel->memory.recalled_percent);
        memory_remember(panel);
    }
    return 0;
}

static void watch_systemd_backlight(Panel *panel) {
    CLEANUP_FREE char *unit =
        xasprintf("systemd-backlight@backlight:%s.service", panel->brightness.backlight->name);
    CLEANUP_FREE char *path = NULL;

    if (sd_bus_path_encode("/org/freedesktop/systemd1/unit", unit, &path) >= 0)
        sd_bus_match_signal(panel->manager->bus, &panel->memory.systemd_backlight,
                            "org.freedesktop.systemd1", path, "org.freedesktop.DBus.Properties",
                            "PropertiesChanged", on_systemd_backlight, panel);
}

void memory_recall(Panel *panel) {
    const Dimmer *dimmer = &panel->brightness.dimmer;
    bool restarted = !panel->manager->started && panel->saved->seen_this_boot;

    panel->memory.on_battery = panel->manager->power.on_battery;
    double percent =
        *saved_percent(panel) >= 0 ? *saved_percent(panel) : panel->saved->state.percent;
    bool is_there = percent >= 0 && curve_level(&dimmer->curve, percent) == dimmer->applied;

    /* A restart changes no brightness, whoever set it in the meantime. */
    if (percent < 0 || (restarted && !is_there)) {
        if (curve_contains(&dimmer->curve, dimmer->applied))
            memory_remember(panel);
        return;
    }
    brightness_restore(panel, percent);
    if (!restarted) {
        panel->memory.recalled_at = now_us();
        panel->memory.recalled_percent = percent;
        watch_systemd_backlight(panel);
    }
}

void memory_switch_source(Panel *panel) {
    const Dimmer *dimmer = &panel->brightness.dimmer;
    bool on_battery = panel->manager->power.on_battery;

    if (on_battery == panel->memory.on_battery)
        return;
    panel->memory.on_battery = on_battery;
    if (!panel->config.settings.separate_battery_level || *saved_percent(panel) < 0 ||
        !curve_contains(&dimmer->curve, dimmer->ramp.to))
        return;

    /* Plugging in never dims, and pulling never brightens: not even in the middle of a ramp. */
    double shown = curve_percent(&dimmer->curve, dimmer->applied);
    double saved = *saved_percent(panel);
    double percent = on_battery ? fmin(saved, dimmer->percent) : fmax(saved, dimmer->percent);

    if (dimmer->applied != dimmer->ramp.to)
        percent = on_battery ? fmin(saved, shown) : fmax(saved, shown);
    memory_stop_watching(panel);
    brightness_restore(panel, percent);
}
