/* SPDX-License-Identifier: MIT */
#include "wayland/heads.h"

#include <errno.h>

typedef struct Outcome {
    bool known;
    int result;
} Outcome;

/* The only request of a head or a mode is "release". Its signature starts with the version that
 * brought it. */
static void release(struct wl_proxy *proxy, const struct wl_interface *interface) {
    if (interface->method_count > 0 &&
        wl_proxy_get_version(proxy) >= strtoul(interface->methods[0].signature, NULL, 10))
        wl_proxy_marshal(proxy, 0);
    wl_proxy_destroy(proxy);
}

static void mode_free(Mode *mode) {
    if (mode->head->current == mode)
        mode->head->current = NULL;
    wl_list_remove(&mode->link);
    release(mode->proxy, mode->interface);
    free(mode);
}

DISPATCHER(on_mode_event) {
    Mode *mode = wl_proxy_get_user_data(proxy);

    if (streq(event->name, "size")) {
        mode->shape.width = arguments[0].i;
        mode->shape.height = arguments[1].i;
    } else if (streq(event->name, "refresh")) {
        mode->shape.hz = arguments[0].i / 1000.0;
    } else if (streq(event->name, "finished") || streq(event->name, "removed")) {
        mode_free(mode);
    }
    return 0;
}

void head_add(Head *head, struct wl_list *heads, wl_dispatcher_func_t dispatcher) {
    wl_list_init(&head->modes);
    wl_list_insert(heads->prev, &head->link);
    dispatch_to(head->proxy, dispatcher, head);
}

void head_free(Head *head) {
    Mode *mode = NULL, *next = NULL;

    wl_list_for_each_safe(mode, next, &head->modes, link)
        mode_free(mode);
    wl_list_remove(&head->link);
    release(head->proxy, head->interface);
    free(head->name);
    free(head);
}

bool head_take_event(Head *head, const struct wl_message *event, union wl_argument *arguments) {
    if (streq(event->name, "name")) {
        string_replace(&head->name, xstrdup(arguments[0].s));
    } else if (streq(event->name, "enabled")) {
        head->enabled = arguments[0].i;
    } else if (streq(event->name, "current_mode")) {
        head->current = arguments[0].o ? wl_proxy_get_user_data((void *)arguments[0].o) : NULL;
    } else if (streq(event->name, "mode")) {
        Mode *mode = xcalloc(1, sizeof(Mode));

        *mode = (Mode){.proxy = arguments[0].o, .interface = event->types[0], .head = head};
        wl_list_insert(head->modes.prev, &mode->link);
        dispatch_to(mode->proxy, on_mode_event, mode);
    } else {
        return false;
    }
    return true;
}

Head *head_find(const struct wl_list *heads, const char *name) {
    Head *head = NULL;

    wl_list_for_each(head, heads, link)
        if (streq(head->name, name))
            return head;
    return NULL;
}

const Mode *head_find_mode(const Head *head, const WaylandMode *size, double hz) {
    Nearest nearest = {.wanted_hz = hz};
    const Mode *mode = NULL, *best = NULL;

    wl_list_for_each(mode, &head->modes, link)
        if (mode->shape.width == size->width && mode->shape.height == size->height &&
            nearest_consider(&nearest, mode->shape.hz))
            best = mode;
    return best;
}

DISPATCHER(on_outcome) {
    Outcome *outcome = wl_proxy_get_user_data(proxy);

    outcome->known = true;
    outcome->result = streq(event->name, "failed")      ? -EINVAL
                      : streq(event->name, "cancelled") ? -EAGAIN
                                                        : 0;
    return 0;
}

int heads_await_outcome(Wayland *w, void *configuration) {
    Outcome outcome = {0};

    dispatch_to(configuration, on_outcome, &outcome);
    int r = wayland_wait(w, &outcome.known);
    return r < 0 ? r : outcome.result;
}
