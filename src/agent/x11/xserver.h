/* SPDX-License-Identifier: MIT */
/* A connection to the X server. */
#pragma once

#include <xcb/xcb.h>

#include "desktop/desktop.h"

typedef struct XServer {
    xcb_connection_t *connection;
    xcb_window_t root;
    sd_event_source *source;
    Listener *listener;
    void (*handle)(struct XServer *server, const xcb_generic_event_t *event);
    void (*drain_replies)(struct XServer *server); /* optional, for those that nobody waits for */
    bool silent; /* a reply did not come in time; its owner resets this */
} XServer;

/* Fails if the server lacks the extension. Close it even then. handle may be NULL. */
bool xserver_open(XServer *server, Listener *listener, xcb_extension_t *extension,
                  void (*handle)(XServer *server, const xcb_generic_event_t *event));
void xserver_close(XServer *server);

/* Returns the reply to a request, or NULL. While the server counts as silent, it does not wait. */
#define XSERVER_CALL(server, request, ...) \
    xserver_reply(server, (request)((server)->connection, __VA_ARGS__).sequence)
void *xserver_reply(XServer *server, unsigned sequence);
