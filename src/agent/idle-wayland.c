/* SPDX-License-Identifier: MIT */
#include "idle-notify.h"
#include "paneld/agent/idle.h"
#include "paneld/agent/wayland.h"

static struct wl_seat *seat;
static struct ext_idle_notifier_v1 *notifier;
static struct ext_idle_notification_v1 *notification;

DISPATCHER(on_notification_event) {
    const Listener *listener = wl_proxy_get_user_data(proxy);

    listener->idle(streq(event->name, "idled"));
    return 0;
}

static void stop(void) {
    if (notification)
        ext_idle_notification_v1_destroy(notification);
    if (notifier)
        ext_idle_notifier_v1_destroy(notifier);
    if (seat)
        wl_seat_destroy(seat);
    notification = NULL;
    notifier = NULL;
    seat = NULL;
}

const char *idle_watch_wayland(const Listener *listener, uint32_t ms) {
    stop();
    if (ms == 0)
        return NULL;

    seat = wayland_bind(&wl_seat_interface, 1);
    notifier = wayland_bind(&ext_idle_notifier_v1_interface, 1);
    if (!seat || !notifier)
        return "the compositor lacks ext-idle-notify-v1";

    notification = ext_idle_notifier_v1_get_idle_notification(notifier, ms, seat);
    dispatch_to(notification, on_notification_event, (void *)listener);
    /* That sends the request. A compositor that is slow to answer will still act on it. */
    wayland_roundtrip();
    return NULL;
}
