/* SPDX-License-Identifier: MIT */
/* labwc, COSMIC, Wayfire, river and others, through zwlr_output_manager_v1. */
#include <errno.h>

#include "idle/idle-wayland.h"
#include "output-management.h"
#include "paneld/linux/connector.h"
#include "picture/shade.h"
#include "wayland/heads.h"

#define TRIES_MAX 3
#define SLEEP_CHECK_EVERY (5 * USEC_PER_SEC)
#define COSMIC_VRR_FOR_FULL_SCREEN 1

typedef struct Output {
    Head head;
    struct zcosmic_output_head_v1 *cosmic;
    bool varies_for_full_screen; /* which the plain protocol does not tell from always */
} Output;

typedef struct Wlroots {
    Wayland wayland;
    struct zwlr_output_manager_v1 *manager;
    struct zcosmic_output_manager_v1 *cosmic; /* NULL on other compositors */
    struct wl_list heads;
    uint32_t serial;
} Wlroots;

static void output_free(Output *output) {
    if (output->cosmic)
        zcosmic_output_head_v1_release(output->cosmic);
    head_free(&output->head);
}

DISPATCHER(on_head_event) {
    Output *output = wl_proxy_get_user_data(proxy);

    if (streq(event->name, "adaptive_sync"))
        output->head.variable = arguments[0].u;
    else if (streq(event->name, "adaptive_sync_ext"))
        output->varies_for_full_screen = arguments[0].u == COSMIC_VRR_FOR_FULL_SCREEN;
    else if (streq(event->name, "finished"))
        output_free(output);
    else
        head_take_event(&output->head, event, arguments);
    return 0;
}

static void add_output(Wlroots *w, void *proxy) {
    Output *output = xcalloc(1, sizeof(Output));

    output->head = (Head){.proxy = proxy, .interface = &zwlr_output_head_v1_interface};
    head_add(&output->head, &w->heads, on_head_event);
    if (!w->cosmic)
        return;
    output->cosmic = zcosmic_output_manager_v1_get_head(w->cosmic, proxy);
    dispatch_to(output->cosmic, on_head_event, output);
}

DISPATCHER(on_manager_event) {
    Wlroots *w = wl_proxy_get_user_data(proxy);
    Listener *listener = w->wayland.desktop.listener;

    if (streq(event->name, "head")) {
        add_output(w, arguments[0].o);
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

/* One that mirrors another has no wl_output. */
static bool is_on(Wlroots *w, const Head *head) {
    return head->enabled || mode_in_use(w, head);
}

static void wlroots_close(Desktop *desktop) {
    Wlroots *w = (Wlroots *)desktop;
    Output *output = NULL, *next = NULL;

    wl_list_for_each_safe(output, next, &w->heads, head.link)
        output_free(output);
    if (w->cosmic)
        zcosmic_output_manager_v1_destroy(w->cosmic);
    if (w->manager)
        zwlr_output_manager_v1_destroy(w->manager);
    wayland_close(&w->wayland);
}

static bool wlroots_open(Desktop *desktop) {
    Wlroots *w = (Wlroots *)desktop;

    wl_list_init(&w->heads);
    if (wayland_open(&w->wayland))
        w->manager = wayland_bind(&w->wayland, &zwlr_output_manager_v1_interface, 4);
    if (!w->manager)
        return false;
    dispatch_to(w->manager, on_manager_event, w);
    w->cosmic = wayland_bind(&w->wayland, &zcosmic_output_manager_v1_interface, 2);
    /* The heads come now, and what COSMIC adds to them with the first read. */
    return wayland_roundtrip(&w->wayland) >= 0;
}

/* A configuration restates every head, and has no words for "mirrored" or "asleep". */
static void find_hold(Wlroots *w, View *view) {
    const Head *head = NULL;
    unsigned heads_on = 0;

    wl_list_for_each(head, &w->heads, link)
        heads_on += is_on(w, head);
    wl_list_for_each(head, &w->heads, link) {
        if (heads_on < 2 || !is_on(w, head))
            continue;
        if (!wayland_mode_of(&w->wayland, head->name)) {
            view->hold = "a monitor shows the same picture, and a switch could end its mirroring; "
                         "extend the desktop to it instead, or unplug it";
        } else if (!w->cosmic && connector_is_dark(head->name)) {
            view->hold = "a monitor is asleep, and a switch would wake it; wake it, or unplug it";
            /* labwc goes on calling it enabled, and so has nothing to tell when it wakes. */
            if (head->enabled)
                view->hold_until = now_us() + SLEEP_CHECK_EVERY;
        }
    }
}

static int wlroots_read(Desktop *desktop, View *ret) {
    Wlroots *w = (Wlroots *)desktop;
    const Output *output = NULL;

    int r = wayland_roundtrip(&w->wayland);
    if (r < 0)
        return r;
    wl_list_for_each(output, &w->heads, head.link) {
        const WaylandMode *mode = mode_in_use(w, &output->head);

        view_add(ret, output->head.name, mode ? mode->hz : 0,
                 output->head.variable && !output->varies_for_full_screen);
    }
    find_hold(w, ret);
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
    .shading = &shading_wayland,
    .open = wlroots_open,
    .close = wlroots_close,
    .read = wlroots_read,
    .set_rate = wlroots_set_rate,
    .watch_idle = idle_watch_wayland,
    .sync = wayland_sync,
};
