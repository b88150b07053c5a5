/* SPDX-License-Identifier: MIT */
#include "picture/gamma-control.h"

#include <math.h>

#include "paneld/config/file.h"
#include "shade-protocols.h"

#define ENTRIES_MAX (1U << 20) /* far more than any card has */

static void drop(GammaControl *g) {
    zwlr_gamma_control_v1_destroy(g->control);
    g->control = NULL;
}

/* It fails for a client that comes second, and for a card that takes no ramp. */
DISPATCHER(on_control_event) {
    GammaControl *g = wl_proxy_get_user_data(proxy);
    Listener *listener = g->wayland->desktop.listener;

    if (streq(event->name, "gamma_size")) {
        g->size = arguments[0].u;
        return 0;
    }
    drop(g);
    g->was_refused = true;
    listener->changed(listener);
    return 0;
}

bool gamma_control_is_offered(const GammaControl *g) {
    return !g->was_refused && wayland_offers(g->wayland, &zwlr_gamma_control_manager_v1_interface);
}

static void borrow(GammaControl *g, struct wl_output *output) {
    struct zwlr_gamma_control_manager_v1 *manager =
        wayland_bind(g->wayland, &zwlr_gamma_control_manager_v1_interface, 1);

    g->control = zwlr_gamma_control_manager_v1_get_gamma_control(manager, output);
    g->size = 0;
    g->signal = 1;
    dispatch_to(g->control, on_control_event, g);
    zwlr_gamma_control_manager_v1_destroy(manager);
    wayland_roundtrip(g->wayland);
}

static void set_ramp(GammaControl *g, double signal) {
    CLEANUP_FREE uint16_t *table = xcalloc(3 * (size_t)g->size, sizeof(uint16_t));

    for (uint32_t i = 0; i < 3 * g->size; i++)
        table[i] = (uint16_t)lround(signal * UINT16_MAX * (i % g->size) / (g->size - 1));

    CLEANUP_CLOSE int fd = wayland_share(table, 3 * sizeof(uint16_t) * g->size);
    if (fd < 0)
        return;
    zwlr_gamma_control_v1_set_gamma(g->control, fd);
    g->signal = signal;
    wayland_roundtrip(g->wayland);
}

bool gamma_control_show(GammaControl *g, struct wl_output *output, double signal) {
    if (!g->control)
        borrow(g, output);
    if (g->control && g->size >= 2 && g->size <= ENTRIES_MAX && signal != g->signal)
        set_ramp(g, signal);
    return g->control && g->signal == signal;
}

/* Hyprland would keep the last ramp until it next draws. */
void gamma_control_give_back(GammaControl *g) {
    if (g->control && g->signal < 1)
        set_ramp(g, 1);
    if (g->control)
        drop(g);
    wl_display_flush(g->wayland->display);
}
