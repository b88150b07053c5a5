/* SPDX-License-Identifier: MIT */
/* The one connection to the compositor. Its outputs tell every Wayland back end when to look. */
#pragma once

#include <sys/types.h>
#include <wayland-client.h>

#include "desktop/desktop.h"

/* Most events are of no interest, so an object has one dispatcher instead of a table of handlers.
 */
#define DISPATCHER(name) \
    static int name(UNUSED const void *data, void *proxy, UNUSED uint32_t opcode, \
                    UNUSED const struct wl_message *event, UNUSED union wl_argument *arguments)

void dispatch_to(void *proxy, wl_dispatcher_func_t dispatcher, void *userdata);

typedef struct WaylandMode {
    int32_t width, height;
    double hz;
} WaylandMode;

/* The first member of the struct of each back end that speaks Wayland. */
typedef struct Wayland {
    Desktop desktop;
    struct wl_display *display;
    struct wl_registry *registry;
    sd_event_source *source;
    struct wl_list globals;

    /* Optional. Tells of each global that comes; and of each that goes, with no interface. */
    void (*on_global)(struct Wayland *w, uint32_t id, const char *interface, uint32_t version);

    /* Those of idle-wayland.c */
    struct wl_seat *seat;
    struct ext_idle_notifier_v1 *idle_notifier;
    struct ext_idle_notification_v1 *idle_notifications[WATCH_COUNT];
} Wayland;

/* Close it even after a failure. */
bool wayland_open(Wayland *w);
void wayland_close(Wayland *w);

/* A file with these bytes, to pass to the compositor; or -1. */
int wayland_share(const void *data, size_t size);

/* The compositor's process, or 0. */
pid_t wayland_server(const Wayland *w);

/* Binds the first global with this interface, at this version or the highest below it.
 * NULL if there is none. */
void *wayland_bind(const Wayland *w, const struct wl_interface *interface, uint32_t version);
bool wayland_offers(const Wayland *w, const struct wl_interface *interface);

/* Dispatches events until one sets *done. These give up after DESKTOP_PATIENCE. */
int wayland_wait(Wayland *w, const bool *done);
int wayland_roundtrip(Wayland *w);
int wayland_wait_until(Wayland *w, const bool *done, usec_t deadline);

/* As BackEnd.sync. */
void wayland_sync(Desktop *desktop, sd_bus_message *call);

/* The mode of the output of this name, or NULL if the desktop does not use it. */
const WaylandMode *wayland_mode_of(const Wayland *w, const char *name);
struct wl_output *wayland_output(const Wayland *w, const char *name);

/* Unlike an address, this differs when the output is made anew. 0 if there is none. */
uint32_t wayland_output_id(const Wayland *w, const char *name);

/* Whether another output shows some of the same part of the desktop. */
bool wayland_output_overlaps(Wayland *w, const char *name);
