/* SPDX-License-Identifier: MIT */
/* A black layer over all that one output shows. It is one pixel, which the compositor stretches. */
#pragma once

#include "wayland/wayland.h"

typedef struct Overlay {
    Wayland *wayland;
    const char *purpose; /* which a compositor's rules may go by */

    /* From the first use on, since some of these cannot be given back. */
    struct wl_compositor *compositor;
    struct wl_shm *shm;
    struct zwlr_layer_shell_v1 *layers;
    struct wp_viewporter *viewporter;

    /* While it is shown. */
    struct wl_surface *surface;
    struct zwlr_layer_surface_v1 *layer;
    struct wp_viewport *viewport;
    struct wl_shm_pool *pool;
    struct wl_buffer *buffer;
    uint8_t opacity;
    bool is_placed;
} Overlay;

/* Returns NULL, or why the compositor does not show it. An opacity of 0 takes it away. */
const char *overlay_show(Overlay *o, struct wl_output *output, uint8_t opacity);
void overlay_hide(Overlay *o);
void overlay_finish(Overlay *o);
