/* SPDX-License-Identifier: MIT */
/* Small helpers for sd-event and sd-bus. */
#pragma once

#include <systemd/sd-bus.h>
#include <systemd/sd-event.h>

#include "paneld/util/base.h"

usec_t now_us(void);

/* A one-shot timer that costs no wake-up while it is not set. */
typedef struct Timer {
    sd_event_source *source;
    void (*expired)(void *userdata);
    void *userdata;
} Timer;

/* The timer must not move in memory afterwards. */
void timer_init(Timer *timer, sd_event *event, void (*expired)(void *userdata), void *userdata);

/* USEC_NEVER stops it. */
void timer_set(Timer *timer, usec_t when);
bool timer_is_set(const Timer *timer);
void timer_finish(Timer *timer);

/* Blocks the signal and handles it in the loop. A NULL handler ends the loop. */
int loop_add_signal(sd_event *event, int number, sd_event_signal_handler_t handler, void *userdata);

/* Asks for a property without waiting. The reply, or an error after timeout, goes to handler. */
int bus_get_property_async(sd_bus *bus, sd_bus_slot **slot, const char *service, const char *path,
                           const char *interface, const char *name, usec_t timeout,
                           sd_bus_message_handler_t handler, void *userdata);

/* A match for the moments when a name is taken or given up. */
#define BUS_MATCH_OWNER(name) \
    "type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='" name "'"

/* Unlike a call to it, this starts no service. */
bool bus_name_has_owner(sd_bus *bus, const char *name);

/* Whether a signal came by broadcast, and so passed the bus's check of the match's sender. Any
 * client can send a signal straight to another. */
bool bus_is_broadcast(sd_bus_message *signal);

/* The error's message, or else the text of the negative errno r. */
const char *bus_strerror(const sd_bus_error *error, int r);
