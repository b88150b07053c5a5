/* SPDX-License-Identifier: MIT */
#include "paneld/agent/wayland.h"

#include <sys/epoll.h>

#define FOREACH_SLOT(output, wayland) \
    for (__typeof__ (&(wayland)->outputs[0])(output) = (wayland)->outputs; \
         (output) < (wayland)->outputs + ARRAY_SIZE((wayland)->outputs); (output)++)

void dispatch_to(void *proxy, wl_dispatcher_func_t dispatcher, void *userdata) {
    wl_proxy_add_dispatcher(proxy, dispatcher, NULL, userdata);
}

DISPATCHER(on_output_event) {
    Wayland *wayland = wl_proxy_get_user_data(proxy);

    FOREACH_SLOT(output, wayland) {
        if (output->proxy != proxy)
            continue;
        if (streq(event->name, "name"))
            string_replace(&output->name, xstrdup(arguments[0].s));
        if (streq(event->name, "mode") && (arguments[0].u & WL_OUTPUT_MODE_CURRENT))
            output->mode = (WaylandMode){arguments[1].i, arguments[2].i, arguments[3].i / 1000.0};
    }
    wayland->listener->changed();
    return 0;
}

static void output_clear(WaylandOutput *output) {
    if (output->proxy)
        wl_output_destroy(output->proxy);
    free(output->name);
    *output = (WaylandOutput){0};
}

static void on_global(void *data, struct wl_registry *registry, uint32_t global,
                      const char *interface, uint32_t version) {
    Wayland *wayland = data;

    if (!streq(interface, wl_output_interface.name)) {
        wayland->offered(global, interface);
        return;
    }
    FOREACH_SLOT(output, wayland) {
        if (output->proxy)
            continue;
        output->global = global;
        output->proxy = wl_registry_bind(registry, global, &wl_output_interface,
                                         MIN(version, WL_OUTPUT_NAME_SINCE_VERSION));
        dispatch_to(output->proxy, on_output_event, wayland);
        return;
    }
}

static void on_global_removed(void *data, UNUSED struct wl_registry *registry, uint32_t global) {
    Wayland *wayland = data;

    FOREACH_SLOT(output, wayland) {
        if (output->proxy && output->global == global) {
            output_clear(output);
            wayland->listener->changed();
        }
    }
}

static int on_readable(sd_event_source *source, UNUSED int fd, UNUSED uint32_t events,
                       void *userdata) {
    const Wayland *wayland = userdata;

    /* A round trip in between may have taken the data, so this must not wait for more. */
    if (wl_display_roundtrip(wayland->display) < 0) {
        sd_event_source_set_enabled(source, SD_EVENT_OFF);
        wayland->listener->gone();
    }
    wl_display_flush(wayland->display);
    return 0;
}

bool wayland_open(Wayland *wayland, const Listener *listener,
                  void (*offered)(uint32_t global, const char *interface)) {
    static const struct wl_registry_listener globals = {on_global, on_global_removed};

    *wayland = (Wayland){.listener = listener, .offered = offered};

    /* In an X11 session, the default socket would be another session's. */
    if (!getenv("XDG_RUNTIME_DIR") || (!getenv("WAYLAND_DISPLAY") && getenv("DISPLAY")))
        return false;
    wayland->display = wl_display_connect(NULL);
    if (!wayland->display)
        return false;

    wayland->registry = wl_display_get_registry(wayland->display);
    wl_registry_add_listener(wayland->registry, &globals, wayland);
    return wl_display_roundtrip(wayland->display) >= 0 &&
           sd_event_add_io(listener->event, &wayland->source, wl_display_get_fd(wayland->display),
                           EPOLLIN, on_readable, wayland) >= 0 &&
           wl_display_flush(wayland->display) >= 0;
}

void wayland_close(Wayland *wayland) {
    sd_event_source_disable_unref(wayland->source);
    FOREACH_SLOT(output, wayland)
        output_clear(output);
    if (wayland->registry)
        wl_registry_destroy(wayland->registry);
    if (wayland->display)
        wl_display_disconnect(wayland->display);
    *wayland = (Wayland){0};
}

const WaylandMode *wayland_mode_of(const Wayland *wayland, const char *name) {
    FOREACH_SLOT(output, wayland)
        if (streq(output->name, name))
            return &output->mode;
    return NULL;
}
