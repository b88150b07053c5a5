/* SPDX-License-Identifier: MIT */
/* Keeps a call of the daemon's until a peer has worked off what it was sent before, or has gone,
 * however late that is. */
#pragma once

#include "desktop/desktop.h"

typedef struct Peer {
    sd_bus *bus; /* may be NULL */
    const char *name, *path, *interface;
} Peer;

typedef void AfterSync(Desktop *desktop, sd_bus_message *call);

/* Passes the call to after() at that moment, or at once if the peer cannot be asked. */
void sync_await(Desktop *desktop, Peer peer, AfterSync *after, sd_bus_message *call);

/* The AfterSync for the last peer on the way. */
void sync_reply(Desktop *desktop, sd_bus_message *call);

/* Drops the calls that still wait. Each keeps its bus alive, so closing that would not do. */
void sync_drop_calls(Desktop *desktop);
