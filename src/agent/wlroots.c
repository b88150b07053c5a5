/* SPDX-License-Identifier: MIT */
/* labwc, COSMIC, Wayfire, river and others, through zwlr_output_manager_v1. */
#include <errno.h>

#include "output-management.h"
#include "paneld/agent/heads.h"
#include "paneld/agent/idle-wayland.h"
#include "paneld/agent/labwc.h"

#define TRIES_MAX 3
#define SLEEP_CHECK_EVERY (5 * USEC_PER_SEC) /* waking sends no event */

typedef struct Wlroots {
    Wayland wayland;
    struct zwlr_output_manager_v1 *manager;
    struct wl_list heads;
    uint32_t serial;
    bool awaits_waking; /* a request has met a monitor that sleeps */
} Wlroots;

DISPATCHER(on_head_event) {
    Head *head = wl_proxy_get_user_data(proxy);

    if (streq(event->name, "adaptive_sync"))
        head->variable = arguments[0].u;
    else if (streq(event->name, "finished"))
        head_free(head);
    else
        head_take_event(head, event, arguments);
    return 0;
}

DISPATCHER(on_manager_event) {
    Wlroots *w = wl_proxy_get_user_data(proxy);
    Listener *listener = w->wayland.desktop.listener;

    if (streq(event->name, "head")) {
        Head *head = xcalloc(1, sizeof(Head));

        *head = (Head){.proxy = arguments[0].o, .interface = event->types[0]};
        head_add(head, &w->heads, on_head_event);
    } else if (streq(event->name, "done")) {
        w->serial = arguments[0].u;
        listener->changed(listener);
    } else {
        listener->gone(listener);
    }
    return 0;
}

/* NULL for a head that is off. sway 1.7 goes on calling a head disabled after "output enable", and
 * to repeat that in a configuration would switch a monitor off; so wl_output is believed first. */
static const WaylandMode *mode_in_use(Wlroots *w, const Head *head) {
    const WaylandMode *mode = wayland_mode_of(&w->wayland, head->name);

    return mode ? mode : head->enabled && head->current ? &head->current->shape : NULL;
}

/* One that mirrors another has no mode of its own. */
static bool is_on(Wlroots *w, const Head *head) {
    return head->enabled || mode_in_use(w, head);
}

static void wlroots_close(Desktop *desktop) {
    Wlroots *w = (Wlroots *)desktop;
    Head *head = NULL, *next = NULL;

    wl_list_for_each_safe(head, next, &w->heads, link)
        head_free(head);
    if (w->manager)
        zwlr_output_manager_v1_destroy(w->manager);
    wayland_close(&w->wayland);
}

static bool wlroots_open(Desktop *desktop) {
    Wlroots *w = (Wlroots *)desktop;

    wl_list_init(&w->heads);
    if (wayland_open(&w->wayland))
        w->manager = wayland_bind(&w->wayland, &zwlr_output_manager_v1_interface, 4);
    if (w->manager)
        dispatch_to(w->manager, on_manager_event, w);
    return w->manager;
}

static bool is_any_asleep(Wlroots *w) {
    const Head *head = NULL;

    wl_list_for_each(head, &w->heads, link)
        if (is_on(w, head) && !(head->enabled && labwc_output_is_lit(head->name)))
            return true;
    return false;
}

static int wlroots_read(Desktop *desktop, View *ret) {
    Wlroots *w = (Wlroots *)desktop;
    const Head *head = NULL;
    unsigned heads_on = 0;

    int r = wayland_roundtrip(&w->wayland);
    if (r < 0)
        return r;
    wl_list_for_each(head, &w->heads, link) {
        const WaylandMode *mode = mode_in_use(w, head);

        view_add(ret, head->name, mode ? mode->hz : 0, head->variable);
        heads_on += is_on(w, head);
    }
    /* A configuration restates every head, and has no words for "mirrored" or "asleep". */
    w->awaits_waking = w->awaits_waking && heads_on > 1 && is_any_asleep(w);
    if (heads_on > 1 && !labwc_is_the_compositor(&w->wayland)) {
        ret->hold = "another monitor is on, and a switch could end its mirroring or wake it";
    } else if (w->awaits_waking) {
        ret->hold = "a monitor is asleep, and a switch would wake it";
        ret->hold_until = now_us() + SLEEP_CHECK_EVERY;
    }
    return 0;
}

/* A head keeps all that is not said. */
static int apply(Wlroots *w, const Mode *mode) {
    struct zwlr_output_configuration_v1 *configuration =
        zwlr_output_manager_v1_create_configuration(w->manager, w->serial);
    struct zwlr_output_configuration_head_v1 *entry =
        zwlr_output_configuration_v1_enable_head(configuration, mode->head->proxy);
    const Head *head = NULL;

    zwlr_output_configuration_head_v1_set_mode(entry, mode->proxy);
    zwlr_output_configuration_head_v1_destroy(entry);
    wl_list_for_each(head, &w->heads, link) {
        if (head == mode->head)
            continue;
        if (is_on(w, head))
            zwlr_output_configuration_head_v1_destroy(
                zwlr_output_configuration_v1_enable_head(configuration, head->proxy));
        else
            zwlr_output_configuration_v1_disable_head(configuration, head->proxy);
    }
    zwlr_output_configuration_v1_apply(configuration);

    int r = heads_await_outcome(&w->wayland, configuration);
    zwlr_output_configuration_v1_destroy(configuration);
    return r;
}

static int try_rate(Wlroots *w, const char *output, double hz, sd_bus_error *error) {
    View view = {0};

    w->awaits_waking = true;
    int r = wlroots_read(&w->wayland.desktop, &view);
    if (r < 0)
        return r;
    if (view.hold)
        return sd_bus_error_set(error, SD_BUS_ERROR_FAILED, view.hold);

    const Head *head = head_find(&w->heads, output);
    const WaylandMode *present = head ? mode_in_use(w, head) : NULL;
    if (!present)
        return error_output_off(error, output);

    const Mode *mode = head_find_mode(head, present, hz);
    return mode ? apply(w, mode) : error_not_listed(error, hz);
}

static int wlroots_set_rate(Desktop *desktop, const char *output, double hz, sd_bus_error *error) {
    Wlroots *w = (Wlroots *)desktop;
    int r = -EAGAIN;

    for (int tries = 0; tries < TRIES_MAX && r == -EAGAIN; tries++)
        r = try_rate(w, output, hz, error);
    return r == -EAGAIN || r == -EINVAL ? error_refused(error, NULL) : r;
}

const BackEnd back_end_wlroots = {
    .name = "wlroots",
    .size = sizeof(Wlroots),
    .open = wlroots_open,
    .close = wlroots_close,
    .read = wlroots_read,
    .set_rate = wlroots_set_rate,
    .watch_idle = idle_watch_wayland,
};
