/* SPDX-License-Identifier: MIT */
/* Small helpers for sd-bus. */
#pragma once

#include <systemd/sd-bus.h>

#include "paneld/util/strlist.h"

/*
 * Connects with open, which is sd_bus_open_system or sd_bus_open_user.
 *
 * The bus checks a match's sender only for a broadcast, and sd-bus cannot check a well-known name.
 * So any client could forge any signal by sending it straight to us. Such signals are dropped here,
 * before every match. A filter that is added later still sees them.
 */
int bus_connect(int (*open)(sd_bus **ret), sd_bus **ret);

/* A call that starts no service. */
int bus_new_call(sd_bus *bus, sd_bus_message **ret, const char *name, const char *path,
                 const char *interface, const char *member);

/* Asks for a property without waiting. The reply, or an error after timeout, goes to handler. */
int bus_get_property_async(sd_bus *bus, sd_bus_slot **slot, const char *service, const char *path,
                           const char *interface, const char *name, usec_t timeout,
                           sd_bus_message_handler_t handler, void *userdata);

/* A match for the moments when a name is taken or given up. */
#define BUS_MATCH_OWNER(name) \
    "type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='" name "'"

/* Unlike a call to it, this starts no service. */
bool bus_name_has_owner(sd_bus *bus, const char *name);

/* Handles the messages that come. Returns 1 after any, 0 at the deadline, or a negative errno. */
int bus_wait(sd_bus *bus, usec_t deadline);

/* As an array of strings, each escaped as by text_escape(). */
int bus_append_texts(sd_bus_message *message, const StrList *texts);

/* The error's message, or else the text of the negative errno r. */
const char *bus_strerror(const sd_bus_error *error, int r);

/* Another program's message, cut short and escaped. The caller frees it. */
char *bus_error_text(const sd_bus_error *error);
