/* SPDX-License-Identifier: MIT */
/* The outputs and modes of an output protocol. That of wlroots and that of KWin use like words. */
#pragma once

#include "wayland/wayland.h"

typedef struct Mode {
    struct wl_list link;
    void *proxy;
    const struct wl_interface *interface;
    struct Head *head;
    WaylandMode shape;
} Mode;

/* The first member of a back end's struct for an output. */
typedef struct Head {
    struct wl_list link, modes;
    void *proxy;
    const struct wl_interface *interface;
    Desktop *desktop;
    char *name;
    bool enabled, variable;
    Mode *current;
} Head;

/* Fill in proxy, interface and desktop before. The dispatcher gets head as its user data. */
void head_add(Head *head, struct wl_list *heads, wl_dispatcher_func_t dispatcher);
void head_free(Head *head);

/* Takes in the events that both protocols have. Returns whether this was one. */
bool head_take_event(Head *head, const struct wl_message *event, union wl_argument *arguments);

/* NULL if there is no such head. */
Head *head_find(const struct wl_list *heads, const char *name);

/* The mode of that size that is nearest to this rate, or NULL if none is near. */
const Mode *head_find_mode(const Head *head, const WaylandMode *size, double hz);

/* Waits for the answer to a configuration that has been applied. Returns -EINVAL if it was
 * refused, and -EAGAIN if the outputs changed under it. */
int heads_await_outcome(Wayland *w, void *configuration);
