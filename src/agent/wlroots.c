/* SPDX-License-Identifier: MIT */
/* labwc, COSMIC, Wayfire, river and others, through zwlr_output_manager_v1. */
#include <errno.h>

#include "output-management.h"
#include "paneld/agent/idle-wayland.h"
#include "paneld/agent/labwc.h"
#include "paneld/agent/wayland.h"

#define TRIES_MAX 3
#define SLEEP_CHECK_EVERY (5 * USEC_PER_SEC) /* waking sends no event */

typedef struct Head {
    struct wl_list link, modes;
    struct zwlr_output_head_v1 *proxy;
    char *name;
    bool enabled, adaptive_sync;
    struct Mode *current;
} Head;

typedef struct Mode {
    struct wl_list link;
    struct zwlr_output_mode_v1 *proxy;
    Head *head;
    WaylandMode shape;
} Mode;

typedef struct Outcome {
    bool known;
    int result; /* -EAGAIN if the outputs changed under the configuration */
} Outcome;

typedef struct Wlroots {
    Wayland wayland;
    struct zwlr_output_manager_v1 *manager;
    struct wl_list heads;
    uint32_t serial;
    bool awaits_waking; /* a request has met a monitor that sleeps */
} Wlroots;

static void mode_free(Mode *mode) {
    if (mode->head->current == mode)
        mode->head->current = NULL;
    wl_list_remove(&mode->link);
    if (zwlr_output_mode_v1_get_version(mode->proxy) >= ZWLR_OUTPUT_MODE_V1_RELEASE_SINCE_VERSION)
        zwlr_output_mode_v1_release(mode->proxy);
    else
        zwlr_output_mode_v1_destroy(mode->proxy);
    free(mode);
}

static void head_free(Head *head) {
    Mode *mode = NULL, *next = NULL;

    wl_list_for_each_safe(mode, next, &head->modes, link)
        mode_free(mode);
    wl_list_remove(&head->link);
    if (zwlr_output_head_v1_get_version(head->proxy) >= ZWLR_OUTPUT_HEAD_V1_RELEASE_SINCE_VERSION)
        zwlr_output_head_v1_release(head->proxy);
    else
        zwlr_output_head_v1_destroy(head->proxy);
    free(head->name);
    free(head);
}

DISPATCHER(on_mode_event) {
    Mode *mode = wl_proxy_get_user_data(proxy);

    if (streq(event->name, "size")) {
        mode->shape.width = arguments[0].i;
        mode->shape.height = arguments[1].i;
    } else if (streq(event->name, "refresh")) {
        mode->shape.hz = arguments[0].i / 1000.0;
    } else if (streq(event->name, "finished")) {
        mode_free(mode);
    }
    return 0;
}

DISPATCHER(on_head_event) {
    Head *head = wl_proxy_get_user_data(proxy);

    if (streq(event->name, "name")) {
        string_replace(&head->name, xstrdup(arguments[0].s));
    } else if (streq(event->name, "enabled")) {
        head->enabled = arguments[0].i;
    } else if (streq(event->name, "adaptive_sync")) {
        head->adaptive_sync = arguments[0].u;
    } else if (streq(event->name, "current_mode")) {
        head->current = arguments[0].o ? wl_proxy_get_user_data((void *)arguments[0].o) : NULL;
    } else if (streq(event->name, "mode")) {
        Mode *mode = xcalloc(1, sizeof(Mode));

        *mode = (Mode){.proxy = (void *)arguments[0].o, .head = head};
        wl_list_insert(head->modes.prev, &mode->link);
        dispatch_to(mode->proxy, on_mode_event, mode);
    } else if (streq(event->name, "finished")) {
        head_free(head);
    }
    return 0;
}

DISPATCHER(on_manager_event) {
    Wlroots *w = wl_proxy_get_user_data(proxy);
    Listener *listener = w->wayland.desktop.listener;

    if (streq(event->name, "head")) {
        Head *head = xcalloc(1, sizeof(Head));

        head->proxy = (void *)arguments[0].o;
        wl_list_init(&head->modes);
        wl_list_insert(w->heads.prev, &head->link);
        dispatch_to(head->proxy, on_head_event, head);
    } else if (streq(event->name, "done")) {
        w->serial = arguments[0].u;
        listener->changed(listener);
    } else {
        listener->gone(listener);
    }
    return 0;
}

DISPATCHER(on_configuration_event) {
    Outcome *outcome = wl_proxy_get_user_data(proxy);

    outcome->known = true;
    outcome->result = streq(event->name, "succeeded") ? 0
                      : streq(event->name, "failed")  ? -EINVAL
                                                      : -EAGAIN;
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

        view_add(ret, head->name, mode ? mode->hz : 0, head->adaptive_sync);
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
    Outcome outcome = {0};
    const Head *head = NULL;

    dispatch_to(configuration, on_configuration_event, &outcome);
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

    int r = wayland_wait(&w->wayland, &outcome.known);
    zwlr_output_configuration_v1_destroy(configuration);
    return r < 0 ? r : outcome.result;
}

static int find_mode(Wlroots *w, const char *output, double hz, const Mode **ret,
                     sd_bus_error *error) {
    Nearest nearest = {.wanted_hz = hz};
    const Head *head = NULL;
    const Mode *mode = NULL;

    wl_list_for_each(head, &w->heads, link) {
        const WaylandMode *present = mode_in_use(w, head);

        if (!streq(head->name, output) || !present)
            continue;
        wl_list_for_each(mode, &head->modes, link)
            if (mode->shape.width == present->width && mode->shape.height == present->height &&
                nearest_consider(&nearest, mode->shape.hz))
                *ret = mode;
        return *ret ? 0 : error_not_listed(error, hz);
    }
    return error_output_off(error, output);
}

static int try_rate(Wlroots *w, const char *output, double hz, sd_bus_error *error) {
    const Mode *mode = NULL;
    View view = {0};

    w->awaits_waking = true;
    int r = wlroots_read(&w->wayland.desktop, &view);
    if (r < 0)
        return r;
    if (view.hold)
        return sd_bus_error_set(error, SD_BUS_ERROR_FAILED, view.hold);
    r = find_mode(w, output, hz, &mode, error);
    return mode ? apply(w, mode) : r;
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
