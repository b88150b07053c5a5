/* SPDX-License-Identifier: MIT */
#include "idle/idle-mutter.h"
#include "paneld/linux/bus.h"

#include "desktop/peer.h"

/* The watch for input fires once, so typing costs nothing. */
void idle_monitor_expire(IdleMonitor *m) {
    if (!m->filter || m->awaits_input)
        return;
    m->awaits_input = true;
    peer_tell(m->bus, m->service, m->path, m->service, "AddUserActiveWatch", "");
    m->listener->idle(m->listener, WATCH_INPUT, true);
}

/* These signals are sent straight to their client, so no match would see them. */
static int on_message(sd_bus_message *message, void *userdata, UNUSED sd_bus_error *error) {
    IdleMonitor *m = userdata;
    uint32_t id = 0;

    if (sd_bus_message_is_signal(message, m->service, "WatchFired") <= 0 ||
        sd_bus_message_read(message, "u", &id) <= 0)
        return 0;
    if (id == m->idle_id) {
        idle_monitor_expire(m);
    } else {
        m->awaits_input = false;
        m->listener->idle(m->listener, WATCH_INPUT, false);
    }
    return 1;
}

static int on_added(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    IdleMonitor *m = userdata;

    if (!sd_bus_message_is_method_error(reply, NULL))
        sd_bus_message_read(reply, "u", &m->idle_id);
    return 0;
}

const char *idle_watch_mutter(IdleMonitor *m, uint32_t ms) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;

    if (m->idle_id > 0)
        peer_tell(m->bus, m->service, m->path, m->service, "RemoveWatch", "u", m->idle_id);
    m->filter = sd_bus_slot_unref(m->filter);
    m->call = sd_bus_slot_unref(m->call);
    m->idle_id = 0;
    m->awaits_input = false;
    if (ms == 0)
        return NULL;

    if (!bus_name_has_owner(m->bus, m->service) ||
        bus_new_call(m->bus, &call, m->service, m->path, m->service, "AddIdleWatch") < 0 ||
        sd_bus_message_append(call, "t", (uint64_t)ms) < 0 ||
        sd_bus_add_filter(m->bus, &m->filter, on_message, m) < 0 ||
        sd_bus_call_async(m->bus, &m->call, call, on_added, m, USEC_NEVER) < 0)
        return "the desktop has no idle monitor";
    return NULL;
}
