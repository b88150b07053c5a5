/* SPDX-License-Identifier: MIT */
#include "paneld/linux/uevents.h"

#include <errno.h>
#include <sys/epoll.h>

static int on_readable(sd_event_source *source, UNUSED int fd, UNUSED uint32_t events,
                       void *userdata) {
    Uevents *u = userdata;
    Uevent event = {.is_news = true, .from_udev = source == u->udev.source};
    CLEANUP(udev_device_unrefp)
    struct udev_device *device =
        udev_monitor_receive_device(event.from_udev ? u->udev.monitor : u->kernel.monitor);

    if (!device && errno != ENOBUFS)
        return 0;
    if (device) {
        unsigned long long number = udev_device_get_seqnum(device);

        event.device = device;
        if (event.from_udev)
            event.is_news = number == 0 || number > u->heard;
        else
            u->heard = number;
    }
    u->handler(&event, u->userdata);
    return 0;
}

static int listen_to(Uevents *u, UeventSocket *socket, sd_event *event, struct udev *udev,
                     const char *group) {
    static const char *const subsystems[] = {"drm",   "backlight", "power_supply",
                                             "typec", "iio",       "platform"};
    int r = 0;

    socket->monitor = udev_monitor_new_from_netlink(udev, group);
    if (!socket->monitor)
        return -errno;
    for (size_t i = 0; i < ARRAY_SIZE(subsystems) && r >= 0; i++)
        r = udev_monitor_filter_add_match_subsystem_devtype(socket->monitor, subsystems[i], NULL);
    if (r >= 0)
        r = udev_monitor_enable_receiving(socket->monitor);
    if (r < 0)
        return r;
    return sd_event_add_io(event, &socket->source, udev_monitor_get_fd(socket->monitor), EPOLLIN,
                           on_readable, u);
}

int uevents_start(Uevents *u, sd_event *event, struct udev *udev, UeventHandler handler,
                  void *userdata) {
    *u = (Uevents){.handler = handler, .userdata = userdata};

    int r = listen_to(u, &u->udev, event, udev, "udev");
    if (r >= 0)
        r = listen_to(u, &u->kernel, event, udev, "kernel");
    /* An adapter event must hold back a request or a ramp's step that is waiting beside it. */
    return r < 0 ? r : sd_event_source_set_priority(u->kernel.source, SD_EVENT_PRIORITY_IMPORTANT);
}

void uevents_finish(Uevents *u) {
    sd_event_source_disable_unref(u->kernel.source);
    sd_event_source_disable_unref(u->udev.source);
    udev_monitor_unref(u->kernel.monitor);
    udev_monitor_unref(u->udev.monitor);
}
