/* SPDX-License-Identifier: MIT */
#include "paneld/agent/wayland.h"

#include <sys/epoll.h>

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
                  const struct wl_registry_listener *globals) {
    *wayland = (Wayland){.listener = listener};

    /* In an X11 session, the default socket would be another session's. */
    if (!getenv("XDG_RUNTIME_DIR") || (!getenv("WAYLAND_DISPLAY") && getenv("DISPLAY")))
        return false;
    wayland->display = wl_display_connect(NULL);
    if (!wayland->display)
        return false;

    wayland->registry = wl_display_get_registry(wayland->display);
    wl_registry_add_listener(wayland->registry, globals, NULL);
    return wl_display_roundtrip(wayland->display) >= 0 &&
           sd_event_add_io(listener->event, &wayland->source, wl_display_get_fd(wayland->display),
                           EPOLLIN, on_readable, wayland) >= 0 &&
           wl_display_flush(wayland->display) >= 0;
}

void wayland_close(Wayland *wayland) {
    sd_event_source_disable_unref(wayland->source);
    if (wayland->registry)
        wl_registry_destroy(wayland->registry);
    if (wayland->display)
        wl_display_disconnect(wayland->display);
    *wayland = (Wayland){0};
}
