/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/supplies.h"

#include "paneld/config/keys.h"
#include "paneld/linux/log.h"
#include "paneld/policy/timeouts.h"

#define REREADS_AFTER_PULL 2
#define REREADS_IN_DOUBT 6 /* about a minute */

static void read_all(Supplies *s) {
    bool changed = power_read(&s->power);
    unsigned wanted = s->power.in_doubt || (s->power.charging && !s->power.online)
                          ? REREADS_IN_DOUBT
                      : s->power.on_battery ? REREADS_AFTER_PULL
                                            : 0;

    timer_set(&s->timer, s->rereads < wanted ? now_us() + (TIME_TO_REREAD_SUPPLIES << s->rereads)
                                             : USEC_NEVER);
    if (changed)
        hook_call(s->changed);
}

static void on_timer(void *userdata) {
    Supplies *s = userdata;

    s->rereads++;
    read_all(s);
}

static void rescan(Supplies *s) {
    int r = power_scan(s->udev, &s->power);

    if (r < 0)
        log_warning_errno(r, "Cannot list the power supplies");
    supplies_recheck(s);
}

void supplies_recheck(Supplies *s) {
    s->rereads = 0;
    read_all(s);
}

void supplies_handle_uevent(Supplies *s, const Uevent *event) {
    struct udev_device *device = event->device;

    if (!device) {
        rescan(s);
        return;
    }

    const char *syspath = udev_device_get_syspath(device);
    const Supply *known = power_find(&s->power, syspath);
    bool removed = streq(udev_device_get_action(device), "remove");

    /* Linux 6.1 sends no "add" for a new supply, only a "change". */
    if (event->from_udev &&
        (known ? removed || known->ignored != device_has_flag(device, PROPERTY_IGNORE)
               : power_is_supply(syspath)))
        rescan(s);
    else if (!event->is_news || (removed && known))
        return;
    else if (known && known->is_battery)
        read_all(s);
    else if (known || streq(udev_device_get_subsystem(device), "typec"))
        supplies_recheck(s);
}

void supplies_start(Supplies *s, sd_event *event, struct udev *udev, Hook changed) {
    *s = (Supplies){.udev = udev};
    timer_init(&s->timer, event, on_timer, s);
    rescan(s);
    s->changed = changed;
}

void supplies_finish(Supplies *s) {
    timer_finish(&s->timer);
    power_clear(&s->power);
}
