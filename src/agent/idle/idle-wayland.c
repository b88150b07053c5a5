/* SPDX-License-Identifier: MIT */
#include "idle/idle-wayland.h"
#include "idle-notify.h"
#include "wayland/wayland.h"

DISPATCHER(on_notification_event) {
    Listener *listener = wl_proxy_get_user_data(proxy);

    listener->idle(listener, streq(event->name, "idled"));
    return 0;
}

static void stop(Wayland *w) {
    if (w->idle_notification)
        ext_idle_notification_v1_destroy(w->idle_notification);
    if (w->idle_notifier)
        ext_idle_notifier_v1_destroy(w->idle_notifier);
    if (w->seat)
        wl_seat_destroy(w->seat);
    w->idle_notification = NULL;
    w->idle_notifier = NULL;
    w->seat = NULL;
}

const char *idle_watch_wayland(Desktop *desktop, uint32_t ms) {
    Wayland *w = (Wayland *)desktop;

    stop(w);
    if (ms == 0)
        return NULL;

    w->seat = wayland_bind(w, &wl_seat_interface, 1);
    w->idle_notifier = wayland_bind(w, &ext_idle_notifier_v1_interface, 1);
    if (!w->seat || !w->idle_notifier)
        return "the compositor lacks ext-idle-notify-v1";

    w->idle_notification =
        ext_idle_notifier_v1_get_idle_notification(w->idle_notifier, ms, w->seat);
    dispatch_to(w->idle_notification, on_notification_event, desktop->listener);
    /* That sends the request. A compositor that is slow to answer will still act on it. */
    wayland_roundtrip(w);
    return NULL;
}
