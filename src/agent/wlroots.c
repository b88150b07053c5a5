/* SPDX-License-Identifier: MIT */
/* sway, Hyprland, labwc, river and others, through zwlr_output_manager_v1. */
#include <errno.h>

#include "output-management.h"
#include "paneld/agent/wayland.h"

#define TRIES_MAX 3

typedef struct Head {
    struct wl_list link, modes;
    struct zwlr_output_head_v1 *proxy;
    char *name;
    bool enabled;
    struct Mode *current;
} Head;

typedef struct Mode {
    struct wl_list link;
    struct zwlr_output_mode_v1 *proxy;
    Head *head;
    WaylandMode shape;
} Mode;

typedef enum Outcome {
    OUTCOME_PENDING,
    OUTCOME_SUCCEEDED,
    OUTCOME_FAILED,
    OUTCOME_CANCELLED
} Outcome;

static Wayland wayland;
static struct zwlr_output_manager_v1 *manager;
static struct wl_list heads;
static uint32_t serial;

static void mode_free(Mode *mode) {
    if (mode->head->current == mode)
        mode->head->current = NULL;
    wl_list_remove(&mode->link);
    zwlr_output_mode_v1_destroy(mode->proxy);
    free(mode);
}

static void head_free(Head *head) {
    Mode *mode = NULL, *next = NULL;

    wl_list_for_each_safe(mode, next, &head->modes, link)
        mode_free(mode);
    wl_list_remove(&head->link);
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
    const Listener *listener = wl_proxy_get_user_data(proxy);

    if (streq(event->name, "head")) {
        Head *head = xcalloc(1, sizeof(Head));

        head->proxy = (void *)arguments[0].o;
        wl_list_init(&head->modes);
        wl_list_insert(heads.prev, &head->link);
        dispatch_to(head->proxy, on_head_event, head);
    } else if (streq(event->name, "done")) {
        serial = arguments[0].u;
        listener->changed();
    } else {
        listener->gone();
    }
    return 0;
}

DISPATCHER(on_configuration_event) {
    Outcome *outcome = wl_proxy_get_user_data(proxy);

    *outcome = streq(event->name, "succeeded") ? OUTCOME_SUCCEEDED
               : streq(event->name, "failed")  ? OUTCOME_FAILED
                                               : OUTCOME_CANCELLED;
    return 0;
}

static void on_offered(uint32_t global, const char *interface) {
    if (manager || !streq(interface, zwlr_output_manager_v1_interface.name))
        return;
    manager = wl_registry_bind(wayland.registry, global, &zwlr_output_manager_v1_interface, 1);
    dispatch_to(manager, on_manager_event, (void *)wayland.listener);
}

/* NULL for a head that is off. sway 1.7 goes on calling a head disabled after "output enable", and
 * to repeat that in a configuration would switch a monitor off; so wl_output is believed first. */
static const WaylandMode *mode_in_use(const Head *head) {
    const WaylandMode *mode = wayland_mode_of(&wayland, head->name);

    return mode ? mode : head->enabled && head->current ? &head->current->shape : NULL;
}

static void wlroots_close(void) {
    Head *head = NULL, *next = NULL;

    wl_list_for_each_safe(head, next, &heads, link)
        head_free(head);
    if (manager)
        zwlr_output_manager_v1_destroy(manager);
    manager = NULL;
    wayland_close(&wayland);
}

static bool wlroots_open(const Listener *listener) {
    wl_list_init(&heads);
    if (wayland_open(&wayland, listener, on_offered) && manager)
        return true;
    wlroots_close();
    return false;
}

static int wlroots_read(Outputs *ret) {
    const Head *head = NULL;

    if (wl_display_roundtrip(wayland.display) < 0)
        return -ECONNRESET;
    wl_list_for_each(head, &heads, link) {
        const WaylandMode *mode = mode_in_use(head);

        outputs_add(ret, head->name, mode ? mode->hz : 0);
    }
    return 0;
}

/* The protocol wants every head named. One that is enabled with no more said stays as it is. */
static Outcome apply(const Mode *mode) {
    struct zwlr_output_configuration_v1 *configuration =
        zwlr_output_manager_v1_create_configuration(manager, serial);
    Outcome outcome = OUTCOME_PENDING;
    const Head *head = NULL;

    dispatch_to(configuration, on_configuration_event, &outcome);
    wl_list_for_each(head, &heads, link) {
        if (!head->enabled && !mode_in_use(head)) {
            zwlr_output_configuration_v1_disable_head(configuration, head->proxy);
            continue;
        }

        struct zwlr_output_configuration_head_v1 *entry =
            zwlr_output_configuration_v1_enable_head(configuration, head->proxy);
        if (head == mode->head)
            zwlr_output_configuration_head_v1_set_mode(entry, mode->proxy);
        zwlr_output_configuration_head_v1_destroy(entry);
    }
    zwlr_output_configuration_v1_apply(configuration);
    while (outcome == OUTCOME_PENDING)
        if (wl_display_dispatch(wayland.display) < 0)
            outcome = OUTCOME_FAILED;
    zwlr_output_configuration_v1_destroy(configuration);
    return outcome;
}

static int find_mode(const char *output, double hz, const Mode **ret, sd_bus_error *error) {
    Nearest nearest = {.wanted_hz = hz};
    const Head *head = NULL;
    const Mode *mode = NULL;

    wl_list_for_each(head, &heads, link) {
        const WaylandMode *present = mode_in_use(head);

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

static int wlroots_set_rate(const char *output, double hz, sd_bus_error *error) {
    Outcome outcome = OUTCOME_CANCELLED;

    /* A configuration is cancelled if the outputs changed under it. */
    for (int tries = 0; tries < TRIES_MAX && outcome == OUTCOME_CANCELLED; tries++) {
        const Mode *mode = NULL;
        int r = wl_display_roundtrip(wayland.display) < 0 ? -ECONNRESET
                                                          : find_mode(output, hz, &mode, error);

        if (!mode)
            return r;
        outcome = apply(mode);
    }
    if (outcome != OUTCOME_SUCCEEDED)
        return sd_bus_error_set(error, SD_BUS_ERROR_FAILED, "the compositor refused the mode");
    return 0;
}

const Desktop desktop_wlroots = {"wlroots", wlroots_open, wlroots_read, wlroots_set_rate,
                                 wlroots_close};
