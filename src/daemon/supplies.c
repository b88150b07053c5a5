/* SPDX-License-Identifier: MIT */
#include "panel.h"
#include "paneld/config/keys.h"
#include "paneld/linux/log.h"
#include "paneld/policy/timeouts.h"

#define REREADS_AFTER_PULL 2
#define REREADS_IN_DOUBT 6 /* about a minute */

PowerFacts supplies_facts(const Manager *m) {
    return (PowerFacts){m->power.on_battery, m->power.online, m->charge,
                        profile_watch_get(&m->profiles)};
}

static void read_all(Manager *m) {
    bool changed = power_read(&m->power);
    unsigned wanted = m->power.in_doubt || (m->power.charging && !m->power.online)
                          ? REREADS_IN_DOUBT
                      : m->power.on_battery ? REREADS_AFTER_PULL
                                            : 0;
    double before = m->charge;

    m->charge = m->power_need & NEED_CHARGE ? power_read_charge(&m->power) : 0;
    timer_set(&m->power_timer, m->power_rereads < wanted
                                   ? now_us() + (TIME_TO_REREAD_SUPPLIES << m->power_rereads)
                               : m->power_need & NEED_POLL ? now_us() + TIME_TO_REREAD_CHARGE
                                                           : USEC_NEVER);
    if (changed || m->charge != before)
        hook_call(m->power_changed);
}

static void on_timer(void *userdata) {
    Manager *m = userdata;

    m->power_rereads = MIN(m->power_rereads + 1, REREADS_IN_DOUBT);
    read_all(m);
}

static void rescan(Manager *m) {
    int r = power_scan(m->udev, &m->power);

    if (r < 0)
        log_warning_errno(r, "Cannot list the power supplies");
    supplies_recheck(m);
}

void supplies_recheck(Manager *m) {
    m->power_rereads = 0;
    read_all(m);
}

void supplies_handle_uevent(Manager *m, const Uevent *event) {
    struct udev_device *device = event->device;

    if (!device) {
        rescan(m);
        return;
    }

    const char *syspath = udev_device_get_syspath(device);
    const Supply *known = power_find(&m->power, syspath);
    bool removed = streq(udev_device_get_action(device), "remove");

    /* Linux 6.1 sends no "add" for a new supply, only a "change". */
    if (event->from_udev &&
        (known ? removed || known->ignored != device_has_flag(device, PROPERTY_IGNORE)
               : power_is_supply(syspath)))
        rescan(m);
    else if (!event->is_news || (removed && known))
        return;
    else if (known && known->is_battery)
        read_all(m);
    else if (known || streq(udev_device_get_subsystem(device), "typec"))
        supplies_recheck(m);
}

/* This is called from inside a step, so what it brings has to wait for the timer. */
void supplies_follow_needs(Manager *m) {
    unsigned before = m->power_need;

    m->power_need = 0;
    FOREACH_PANEL(panel, m)
        m->power_need |= panel->runner.view.power_need;
    if (!(m->power_need & NEED_PROFILE))
        profile_watch_stop(&m->profiles);
    else if (!m->profiles.bus)
        profile_watch_start(&m->profiles, m->bus, m->power_changed);
    if ((m->power_need ^ before) & (NEED_CHARGE | NEED_POLL))
        timer_set(&m->power_timer, now_us());
}

void supplies_start(Manager *m, Hook changed) {
    m->power_changed = changed;
    timer_init(&m->power_timer, m->event, on_timer, m);
    rescan(m);
}
