/* SPDX-License-Identifier: MIT */
#include "paneld/linux/bus-dict.h"

static int read_strings(sd_bus_message *message, StrList *list) {
    const char *text = NULL;
    int r = sd_bus_message_enter_container(message, 'a', "s");

    while (r >= 0 && (r = sd_bus_message_read(message, "s", &text)) > 0)
        strlist_add(list, "%s", text);
    return r < 0 ? r : sd_bus_message_exit_container(message);
}

static int read_value(sd_bus_message *message, BusEntry *entry) {
    int r = sd_bus_message_enter_container(message, 'v', entry->type);

    if (r >= 0)
        r = streq(entry->type, "as")
                ? read_strings(message, entry->value)
                : sd_bus_message_read_basic(message, *entry->type, entry->value);
    entry->found = r >= 0;
    return r < 0 ? r : sd_bus_message_exit_container(message);
}

static int read_entry(sd_bus_message *message, BusEntry *entries, size_t count) {
    const char *name = NULL, *type = NULL;
    int r = sd_bus_message_read(message, "s", &name);

    if (r >= 0)
        r = sd_bus_message_peek_type(message, NULL, &type);
    if (r < 0)
        return r;
    for (BusEntry *entry = entries; entry < entries + count; entry++)
        if (streq(name, entry->name) && streq(type, entry->type))
            return read_value(message, entry);
    return sd_bus_message_skip(message, "v");
}

int bus_read_dict(sd_bus_message *message, BusEntry *entries, size_t count) {
    int r = sd_bus_message_enter_container(message, 'a', "{sv}");

    while (r >= 0 && (r = sd_bus_message_enter_container(message, 'e', "sv")) > 0) {
        r = read_entry(message, entries, count);
        if (r >= 0)
            r = sd_bus_message_exit_container(message);
    }
    return r < 0 ? r : sd_bus_message_exit_container(message);
}

int bus_read_changes(sd_bus_message *signal, BusEntry *entries, size_t count) {
    int r = sd_bus_message_skip(signal, "s");

    return r < 0 ? r : bus_read_dict(signal, entries, count);
}
