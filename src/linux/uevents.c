/* SPDX-License-Identifier: MIT */
#include "paneld/linux/uevents.h"

#include <errno.h>
#include <sys/epoll.h>

static int on_readable(UNUSED sd_event_source *source, UNUSED int fd, UNUSED uint32_t events,
                       void *userdata) {
    const Uevents *u = userdata;
    CLEANUP(udev_device_unrefp)
    struct udev_device *device = udev_monitor_receive_device(u->monitor);

    if (device || errno == ENOBUFS)
        u->handler(device, u->userdata);
    return 0;
}

int uevents_start(Uevents *u, sd_event *event, struct udev *udev, UeventHandler handler,
                  void *userdata) {
    static const char *const subsystems[] = {"drm", "backlight", "power_supply", "typec"};
    int r = 0;

    *u = (Uevents){.handler = handler, .userdata = userdata};
    u->monitor = udev_monitor_new_from_netlink(udev, "udev");
    if (!u->monitor)
        return -errno;
    for (size_t i = 0; i < ARRAY_SIZE(subsystems) && r >= 0; i++)
        r = udev_monitor_filter_add_match_subsystem_devtype(u->monitor, subsystems[i], NULL);
    if (r >= 0)
        r = udev_monitor_enable_receiving(u->monitor);
    if (r < 0)
        return r;
    return sd_event_add_io(event, &u->source, udev_monitor_get_fd(u->monitor), EPOLLIN, on_readable,
                           u);
}

void uevents_finish(Uevents *u) {
    sd_event_source_disable_unref(u->source);
    udev_monitor_unref(u->monitor);
}
