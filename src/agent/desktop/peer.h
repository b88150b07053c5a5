/* SPDX-License-Identifier: MIT */
/* Other programs on a bus. Nothing here starts a service. */
#pragma once

#include "desktop/desktop.h"
#include "paneld/linux/json.h"

/* Opens the session's bus, in the listener's loop and with DESKTOP_PATIENCE for each call. */
int peer_open_session_bus(Listener *listener, sd_bus **ret);

/* Calls a method that takes one string, and gives its first result. That is NULL if the peer is not
 * there or refuses. Only a peer that does not answer is an error, since it may yet say anything. */
int peer_ask(sd_bus *bus, const char *name, const char *path, const char *interface,
             const char *member, const char *argument, json_object **ret);

/* Makes such a call, and wants no reply. */
int peer_tell(sd_bus *bus, const char *name, const char *path, const char *interface,
              const char *member, const char *types, ...);

/* A signal handler that calls changed() of the Listener in userdata. */
int peer_on_change(sd_bus_message *signal, void *userdata, sd_bus_error *error);
