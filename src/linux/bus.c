/* SPDX-License-Identifier: MIT */
#include "paneld/linux/bus.h"

#include "paneld/linux/loop.h"
#include "paneld/util/text.h"

static int drop_directed_signal(sd_bus_message *message, UNUSED void *userdata,
                                UNUSED sd_bus_error *error) {
    return sd_bus_message_is_signal(message, NULL, NULL) > 0 &&
           sd_bus_message_get_destination(message);
}

int bus_connect(int (*open)(sd_bus **ret), sd_bus **ret) {
    int r = open(ret);

    return r < 0 ? r : sd_bus_add_filter(*ret, NULL, drop_directed_signal, NULL);
}

int bus_new_call(sd_bus *bus, sd_bus_message **ret, const char *name, const char *path,
                 const char *interface, const char *member) {
    int r = sd_bus_message_new_method_call(bus, ret, name, path, interface, member);

    return r < 0 ? r : sd_bus_message_set_auto_start(*ret, false);
}

int bus_get_property_async(sd_bus *bus, sd_bus_slot **slot, const char *service, const char *path,
                           const char *interface, const char *name, usec_t timeout,
                           sd_bus_message_handler_t handler, void *userdata) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
    int r = bus_new_call(bus, &call, service, path, "org.freedesktop.DBus.Properties", "Get");

    if (r >= 0)
        r = sd_bus_message_append(call, "ss", interface, name);
    return r < 0 ? r : sd_bus_call_async(bus, slot, call, handler, userdata, timeout);
}

bool bus_name_has_owner(sd_bus *bus, const char *name) {
    CLEANUP(sd_bus_creds_unrefp) sd_bus_creds *creds = NULL;

    return sd_bus_get_name_creds(bus, name, SD_BUS_CREDS_UNIQUE_NAME, &creds) >= 0;
}

int bus_wait(sd_bus *bus, usec_t deadline) {
    bool changed = false;

    for (;;) {
        int r = sd_bus_process(bus, NULL);
        usec_t now = now_us();

        if (r < 0)
            return r;
        changed = changed || r > 0;
        if (r > 0)
            continue;
        if (changed || now >= deadline)
            return changed;
        r = sd_bus_wait(bus, deadline == USEC_NEVER ? USEC_NEVER : deadline - now);
        if (r < 0)
            return r;
    }
}

int bus_append_texts(sd_bus_message *message, const StrList *texts) {
    int r = sd_bus_message_open_container(message, 'a', "s");

    for (size_t i = 0; i < texts->count && r >= 0; i++) {
        CLEANUP_FREE char *escaped = text_escape(texts->items[i]);

        r = sd_bus_message_append(message, "s", escaped);
    }
    return r < 0 ? r : sd_bus_message_close_container(message);
}

const char *bus_strerror(const sd_bus_error *error, int r) {
    if (sd_bus_error_is_set(error))
        return error->message ? error->message : error->name;
    return strerror(-r);
}

char *bus_error_text(const sd_bus_error *error) {
    CLEANUP_FREE char *raw = xstrndup(bus_strerror(error, 0), 200);

    return text_escape(raw);
}
