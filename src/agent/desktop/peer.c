/* SPDX-License-Identifier: MIT */
#include "desktop/peer.h"
#include "paneld/linux/bus.h"

#include <errno.h>

int peer_open_session_bus(Listener *listener, sd_bus **ret) {
    int r = bus_connect(sd_bus_open_user, ret);

    if (r >= 0)
        r = sd_bus_set_method_call_timeout(*ret, DESKTOP_PATIENCE);
    return r < 0 ? r : sd_bus_attach_event(*ret, listener->event, SD_EVENT_PRIORITY_NORMAL);
}

int peer_tell(sd_bus *bus, const char *name, const char *path, const char *interface,
              const char *member, const char *types, ...) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
    va_list arguments;

    int r = bus_new_call(bus, &call, name, path, interface, member);
    if (r < 0)
        return r;
    va_start(arguments, types);
    r = sd_bus_message_appendv(call, types, arguments);
    va_end(arguments);
    return r < 0 ? r : sd_bus_send(bus, call, NULL);
}

int peer_ask(sd_bus *bus, const char *name, const char *path, const char *interface,
             const char *member, const char *argument, json_object **ret) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;

    int r = bus_new_call(bus, &call, name, path, interface, member);
    if (r >= 0)
        r = sd_bus_message_append(call, "s", argument);
    if (r >= 0)
        r = sd_bus_call(bus, call, DESKTOP_PATIENCE, NULL, &reply);

    CLEANUP(json_object_putp) json_object *results = r < 0 ? NULL : json_from_message(reply);
    *ret = json_object_get(json_element(results, 0));
    return r == -ETIMEDOUT ? r : 0;
}

int peer_on_change(UNUSED sd_bus_message *signal, void *userdata, UNUSED sd_bus_error *error) {
    Listener *listener = userdata;

    listener->changed(listener);
    return 0;
}
