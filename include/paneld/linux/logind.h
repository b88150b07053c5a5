/* SPDX-License-Identifier: MIT */
/* What logind tells of sleep, the lid and inhibited idling. */
#pragma once

#include "paneld/linux/bus.h"

typedef struct LogindHooks {
    Hook sleep_changed, lid_changed, idle_changed;
} LogindHooks;

typedef struct Logind {
    sd_bus *bus;
    LogindHooks hooks;

    bool asleep;
    bool idle_inhibited;
    bool lid_closed; /* by the last signal; before version 256 there are none */
} Logind;

int logind_start(Logind *logind, sd_bus *bus, LogindHooks hooks);

/* The reply, or an error after half a second, goes to handler. */
int logind_ask_lid(const Logind *logind, sd_bus_slot **slot, sd_bus_message_handler_t handler,
                   void *userdata);

/* Without an answer the lid counts as open. */
bool logind_reply_is_closed(sd_bus_message *reply);

/* The same question, for a program that can wait. */
bool logind_lid_is_closed(sd_bus *bus);
