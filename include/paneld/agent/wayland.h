/* SPDX-License-Identifier: MIT */
/* A connection to the compositor, and its outputs, for the wlroots and KDE back ends. */
#pragma once

#include <wayland-client.h>

#include "paneld/agent/desktop.h"

/* Most events are of no interest, so an object has one dispatcher instead of a table of handlers.
 */
#define DISPATCHER(name) \
    static int name(UNUSED const void *data, void *proxy, UNUSED uint32_t opcode, \
                    const struct wl_message *event, UNUSED union wl_argument *arguments)

void dispatch_to(void *proxy, wl_dispatcher_func_t dispatcher, void *userdata);

typedef struct WaylandMode {
    int32_t width, height;
    double hz;
} WaylandMode;

typedef struct WaylandOutput {
    struct wl_output *proxy; /* NULL in a free slot */
    uint32_t global;
    char *name; /* NULL before version 4 of wl_output */
    WaylandMode mode;
} WaylandOutput;

typedef struct Wayland {
    const Listener *listener; /* is told of each change to an output */
    void (*offered)(uint32_t global, const char *interface);

    struct wl_display *display;
    struct wl_registry *registry;
    sd_event_source *source;
    WaylandOutput outputs[16];
} Wayland;

/* Connects, and returns once offered has been told of all globals. Close it even after a failure.
 */
bool wayland_open(Wayland *wayland, const Listener *listener,
                  void (*offered)(uint32_t global, const char *interface));
void wayland_close(Wayland *wayland);

/* The mode of the output of this name, or NULL if the desktop does not use it. */
const WaylandMode *wayland_mode_of(const Wayland *wayland, const char *name);
