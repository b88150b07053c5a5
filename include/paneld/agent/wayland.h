/* SPDX-License-Identifier: MIT */
/* A connection to the compositor, for the wlroots and KDE back ends. */
#pragma once

#include <wayland-client.h>

#include "paneld/agent/desktop.h"

typedef struct Wayland {
    struct wl_display *display;
    struct wl_registry *registry;
    sd_event_source *source;
    const Listener *listener;
} Wayland;

/* Connects, and returns once globals has been told of all that the compositor offers. */
bool wayland_open(Wayland *wayland, const Listener *listener,
                  const struct wl_registry_listener *globals);
void wayland_close(Wayland *wayland);
