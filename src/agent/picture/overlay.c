/* SPDX-License-Identifier: MIT */
#include "picture/overlay.h"

#include "paneld/config/file.h"
#include "shade-protocols.h"

#define TOPMOST_LAYER 3
#define ALL_EDGES 15
#define OVER_THE_BARS (-1)
#define OPACITIES (UINT8_MAX + 1)

/* One pixel is stretched. It has neighbours, since a renderer that rounds may look past it, and
 * would otherwise leave a bright stripe at the screen's edge. */
#define SIDE 2

static bool bind_globals(Overlay *o) {
    if (!o->compositor) {
        o->compositor = wayland_bind(o->wayland, &wl_compositor_interface,
                                     WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION);
        o->shm = wayland_bind(o->wayland, &wl_shm_interface, 1);
        o->layers = wayland_bind(o->wayland, &zwlr_layer_shell_v1_interface, 1);
        o->viewporter = wayland_bind(o->wayland, &wp_viewporter_interface, 1);
    }
    return o->compositor && o->shm && o->layers && o->viewporter;
}

/* One buffer of each opacity, so that nothing is written while the compositor may be reading. */
static struct wl_shm_pool *make_pool(struct wl_shm *shm) {
    uint8_t pixels[OPACITIES][SIDE * SIDE][4] = {0};

    for (unsigned opacity = 0; opacity < OPACITIES; opacity++)
        for (unsigned i = 0; i < SIDE * SIDE; i++)
            pixels[opacity][i][3] = (uint8_t)opacity;

    CLEANUP_CLOSE int fd = wayland_share(pixels, sizeof(pixels));
    return fd < 0 ? NULL : wl_shm_create_pool(shm, fd, sizeof(pixels));
}

static void draw(Overlay *o) {
    struct wl_buffer *old = o->buffer;

    o->buffer = wl_shm_pool_create_buffer(o->pool, 4 * SIDE * SIDE * o->opacity, SIDE, SIDE,
                                          4 * SIDE, WL_SHM_FORMAT_ARGB8888);
    wl_surface_attach(o->surface, o->buffer, 0, 0);
    wl_surface_damage_buffer(o->surface, 0, 0, SIDE, SIDE); /* the neighbours too */
    wl_surface_commit(o->surface);
    if (old)
        wl_buffer_destroy(old);
}

/* It is closed when its output goes, and that has events of its own. */
DISPATCHER(on_layer_event) {
    Overlay *o = wl_proxy_get_user_data(proxy);

    if (streq(event->name, "closed")) {
        overlay_hide(o);
    } else {
        zwlr_layer_surface_v1_ack_configure(o->layer, arguments[0].u);
        wp_viewport_set_destination(o->viewport, MAX(arguments[1].i, 1), MAX(arguments[2].i, 1));
        draw(o);
    }
    o->is_placed = true;
    return 0;
}

static void place(Overlay *o, struct wl_output *output) {
    struct wl_region *nowhere = wl_compositor_create_region(o->compositor);

    o->surface = wl_compositor_create_surface(o->compositor);
    wl_surface_set_input_region(o->surface, nowhere);
    wl_region_destroy(nowhere);
    o->viewport = wp_viewporter_get_viewport(o->viewporter, o->surface);
    wp_viewport_set_source(o->viewport, 0, 0, wl_fixed_from_int(1), wl_fixed_from_int(1));
    o->layer = zwlr_layer_shell_v1_get_layer_surface(o->layers, o->surface, output, TOPMOST_LAYER,
                                                     o->purpose);
    dispatch_to(o->layer, on_layer_event, o);
    zwlr_layer_surface_v1_set_anchor(o->layer, ALL_EDGES);
    zwlr_layer_surface_v1_set_exclusive_zone(o->layer, OVER_THE_BARS);
    wl_surface_commit(o->surface);
    o->is_placed = false;
}

const char *overlay_show(Overlay *o, struct wl_output *output, uint8_t opacity) {
    bool is_news = opacity != o->opacity;

    if (!bind_globals(o))
        return "the compositor lacks wlr-layer-shell or viewporter";
    if (opacity == 0 || !output) {
        overlay_hide(o);
        return NULL;
    }

    o->opacity = opacity;
    if (!o->surface) {
        o->pool = make_pool(o->shm);
        if (!o->pool)
            return "paneld-agent has run out of memory or of files";
        place(o, output);
        wayland_wait(o->wayland, &o->is_placed);
    } else if (is_news && o->buffer) {
        draw(o);
        wayland_roundtrip(o->wayland);
    }
    return o->surface ? NULL : "the compositor has closed the overlay";
}

void overlay_hide(Overlay *o) {
    if (!o->surface)
        return;
    zwlr_layer_surface_v1_destroy(o->layer);
    wp_viewport_destroy(o->viewport);
    wl_surface_destroy(o->surface);
    if (o->buffer)
        wl_buffer_destroy(o->buffer);
    wl_shm_pool_destroy(o->pool);
    o->surface = NULL;
    o->buffer = NULL;
    wl_display_flush(o->wayland->display);
}

void overlay_finish(Overlay *o) {
    overlay_hide(o);
    if (o->viewporter)
        wp_viewporter_destroy(o->viewporter);
    if (o->layers)
        zwlr_layer_shell_v1_destroy(o->layers);
    if (o->shm)
        wl_shm_destroy(o->shm);
    if (o->compositor)
        wl_compositor_destroy(o->compositor);
}
