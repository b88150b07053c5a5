/* SPDX-License-Identifier: MIT */
#include "idle/idle-wayland.h"
#include "idle-notify.h"
#include "wayland/wayland.h"

DISPATCHER(on_notification_event) {
    Wayland *w = wl_proxy_get_user_data(proxy);
    Listener *listener = w->desktop.listener;

    listener->idle(listener, proxy == w->idle_notifications[WATCH_DIM] ? WATCH_DIM : WATCH_INPUT,
                   streq(event->name, "idled"));
    return 0;
}

static void stop(Wayland *w, Watch watch) {
    if (w->idle_notifications[watch])
        ext_idle_notification_v1_destroy(w->idle_notifications[watch]);
    w->idle_notifications[watch] = NULL;
    if (w->idle_notifications[WATCH_INPUT] || w->idle_notifications[WATCH_DIM])
        return;
    if (w->idle_notifier)
        ext_idle_notifier_v1_destroy(w->idle_notifier);
    if (w->seat)
        wl_seat_destroy(w->seat);
    w->idle_notifier = NULL;
    w->seat = NULL;
}

const char *idle_watch_wayland(Desktop *desktop, Watch watch, uint32_t ms) {
    Wayland *w = (Wayland *)desktop;

    stop(w, watch);
    if (ms == 0)
        return NULL;
    if (!w->seat)
        w->seat = wayland_bind(w, &wl_seat_interface, 1);
    if (!w->idle_notifier)
        w->idle_notifier = wayland_bind(w, &ext_idle_notifier_v1_interface, 2);
    if (!w->seat || !w->idle_notifier)
        return "the compositor lacks ext-idle-notify-v1, which sway has from 1.8; until you have "
               "that, let swayidle run 'panelctl dim' and 'panelctl undim'";

    w->idle_notifications[watch] =
        watch == WATCH_INPUT && ext_idle_notifier_v1_get_version(w->idle_notifier) >= 2
            ? ext_idle_notifier_v1_get_input_idle_notification(w->idle_notifier, ms, w->seat)
            : ext_idle_notifier_v1_get_idle_notification(w->idle_notifier, ms, w->seat);
    dispatch_to(w->idle_notifications[watch], on_notification_event, w);
    wl_display_flush(w->display);
    return NULL;
}
