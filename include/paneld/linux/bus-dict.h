/* SPDX-License-Identifier: MIT */
/* Picks values out of an a{sv}. */
#pragma once

#include <systemd/sd-bus.h>

#include "paneld/util/strlist.h"

typedef struct BusEntry {
    const char *name;
    const char *type; /* a basic type, or "as" for a StrList */
    void *value;      /* a string points into the message */
    bool found;
} BusEntry;

/* Reads the next argument. Entries of other names or types are passed over. */
int bus_read_dict(sd_bus_message *message, BusEntry *entries, size_t count);

/* The same for a PropertiesChanged signal. */
int bus_read_changes(sd_bus_message *signal, BusEntry *entries, size_t count);
