/* SPDX-License-Identifier: MIT */
#include "gnome/mutter.h"
#include "paneld/linux/bus.h"

#include <errno.h>

#include "desktop/peer.h"
#include "gnome/mutter-layout.h"

#define TRIES_MAX 3
#define POWER_SAVE_ON 0

/* Any configuration cancels the revert of an open "Keep these settings?" dialog. Nothing tells
 * whether it is open, but it follows an edit of the layout, and lasts 20 s. */
#define DIALOG_TIME (21 * USEC_PER_SEC)
#define DIALOG_HOLD "the display settings have just changed, and may be waiting to be confirmed"

static int update_state(Mutter *m) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
    int r = sd_bus_call_method(m->bus, m->names->service, m->names->path, m->names->service,
                               "GetCurrentState", NULL, &reply, NULL);

    if (r < 0)
        return r;
    if (!sd_bus_message_has_signature(reply, LAYOUT_SIGNATURE))
        return -EBADMSG;

    CLEANUP(json_object_putp) json_object *before = m->state;
    m->state = json_from_message(reply);
    if (!m->has_applied && layout_was_edited(before, m->state))
        m->dialog_until = now_us() + DIALOG_TIME;
    m->has_applied = false;
    return m->state ? 0 : -EBADMSG;
}

int mutter_read(Desktop *desktop, View *ret) {
    Mutter *m = (Mutter *)desktop;
    int r = update_state(m);

    if (r >= 0)
        r = power_plugin_adjusts(&m->names->power, desktop->listener, m->bus);
    if (r < 0)
        return r;
    layout_view(m->state, ret);
    ret->auto_brightness = r;
    if (now_us() < m->dialog_until) {
        ret->hold = DIALOG_HOLD;
        ret->hold_until = m->dialog_until;
    }
    return 0;
}

static int try_rate(Mutter *m, const char *output, double hz, sd_bus_error *error) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
    int r = update_state(m);

    if (r >= 0 && now_us() < m->dialog_until)
        return sd_bus_error_set(error, SD_BUS_ERROR_FAILED, DIALOG_HOLD);
    if (r >= 0)
        r = bus_new_call(m->bus, &call, m->names->service, m->names->path, m->names->service,
                         "ApplyMonitorsConfig");
    if (r >= 0)
        r = layout_append(call, m->state, output, hz, error);
    if (r < 0)
        return r;

    /* A Mutter that is slow to answer still acts, and does so before it answers the next read. */
    r = sd_bus_call(m->bus, call, 0, error, NULL);
    m->has_applied = r >= 0 || r == -ETIMEDOUT;
    return r;
}

int mutter_set_rate(Desktop *desktop, const char *output, double hz, sd_bus_error *error) {
    Mutter *m = (Mutter *)desktop;
    int r = try_rate(m, output, hz, error);

    /* That is how Mutter says that the serial is stale. */
    for (int tries = 1;
         tries < TRIES_MAX && sd_bus_error_has_name(error, SD_BUS_ERROR_ACCESS_DENIED); tries++) {
        sd_bus_error_free(error);
        r = try_rate(m, output, hz, error);
    }
    return r;
}

static int on_monitors_changed(UNUSED sd_bus_message *signal, void *userdata,
                               UNUSED sd_bus_error *error) {
    Listener *listener = userdata;

    listener->reapplied(listener);
    return 0;
}

static int on_properties_changed(sd_bus_message *signal, void *userdata,
                                 UNUSED sd_bus_error *error) {
    Listener *listener = userdata;
    CLEANUP(json_object_putp) json_object *arguments = json_from_message(signal);
    const json_object *mode = json_member(json_element(arguments, 1), "PowerSaveMode");

    if (mode && json_object_get_int(mode) == POWER_SAVE_ON)
        listener->reapplied(listener);
    return 0;
}

static int on_gone(UNUSED sd_bus_message *signal, void *userdata, UNUSED sd_bus_error *error) {
    Listener *listener = userdata;

    listener->gone(listener);
    return 0;
}

const char *mutter_watch_idle(Desktop *desktop, UNUSED Watch watch, uint32_t ms) {
    Mutter *m = (Mutter *)desktop;

    m->idle.listener = desktop->listener;
    m->idle.bus = m->bus;
    m->idle.service = m->names->idle_service;
    m->idle.path = m->names->idle_path;
    return idle_watch_mutter(&m->idle, ms);
}

void mutter_close(Desktop *desktop) {
    Mutter *m = (Mutter *)desktop;

    sd_bus_slot_unref(m->sensor_match);
    sd_bus_flush_close_unref(m->bus);
    json_object_put(m->state);
}

bool mutter_open(Desktop *desktop, const MutterNames *names) {
    const char *name = names->service, *path = names->path;
    CLEANUP_FREE char *owner_leaves = xasprintf(BUS_MATCH_OWNER("%s") ",arg2=''", name);
    Listener *listener = desktop->listener;
    Mutter *m = (Mutter *)desktop;

    m->names = names;
    return peer_open_session_bus(listener, &m->bus) >= 0 &&
           sd_bus_add_match(m->bus, NULL, owner_leaves, on_gone, listener) >= 0 &&
           bus_name_has_owner(m->bus, name) &&
           sd_bus_match_signal(m->bus, NULL, name, path, name, "MonitorsChanged",
                               on_monitors_changed, listener) >= 0 &&
           sd_bus_match_signal(m->bus, NULL, name, path, PROPERTIES_INTERFACE, "PropertiesChanged",
                               on_properties_changed, listener) >= 0 &&
           sd_bus_match_signal(m->bus, NULL, "org.freedesktop.DBus.Local", NULL,
                               "org.freedesktop.DBus.Local", "Disconnected", on_gone,
                               listener) >= 0 &&
           power_plugin_watch(&names->power, listener, m->bus, &m->sensor_match) >= 0;
}
