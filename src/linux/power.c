/* SPDX-License-Identifier: MIT */
#include "paneld/linux/power.h"

#include <dirent.h>

#include "paneld/core/text.h"

/* A Type-C port's supply is "online" also while it charges a phone. Nothing links a supply to its
 * port, so it counts as giving power if a port of its controller is a source and none is a sink. */
static bool gives_power(const char *syspath) {
    const char *end = strstr(syspath, "/power_supply/");
    CLEANUP_FREE char *typec = xasprintf("%.*s/typec", (int)(end ? end - syspath : 0), syspath);
    unsigned sources = 0, sinks = 0, partners = 0, sinks_with_partner = 0;
    DIR *ports = end ? opendir(typec) : NULL;

    if (!ports)
        return false;
    for (const struct dirent *port = NULL; (port = readdir(ports));) {
        CLEANUP_FREE char *role_file = xasprintf("%s/power_role", port->d_name);
        CLEANUP_FREE char *partner_file =
            xasprintf("%s/%s-partner/uevent", port->d_name, port->d_name);
        CLEANUP_FREE char *role = sysfs_read(typec, role_file);
        CLEANUP_FREE char *partner = sysfs_read(typec, partner_file);
        bool sink = role && strstr(role, "[sink]");

        sources += role && strstr(role, "[source]");
        sinks += sink;
        partners += partner != NULL;
        sinks_with_partner += sink && partner;
    }
    closedir(ports);
    /* An empty port rests in the sink role. */
    return sources > 0 && (partners > 0 ? sinks_with_partner : sinks) == 0;
}

static void add_supply(struct udev_device *device, void *userdata) {
    const char *syspath = udev_device_get_syspath(device);
    CLEANUP_FREE char *type = sysfs_read(syspath, "type");
    Power *power = userdata;

    /* Mice and pens. */
    if (sysfs_equals(syspath, "scope", "Device"))
        return;
    if (streq(type, "Battery"))
        power->has_battery = true;
    else if (streq(type, "Mains") || streq(type, "Wireless") || text_after(type, "USB"))
        strlist_add(&power->adapters, "%s", syspath);
}

int power_scan(struct udev *udev, Power *power) {
    power_clear(power);
    return sysfs_for_each(udev, "power_supply", add_supply, power);
}

bool power_read(Power *power) {
    Power before = *power;

    power->online = 0;
    for (size_t i = 0; i < MIN(power->adapters.count, 64); i++) {
        const char *syspath = power->adapters.items[i];
        uint32_t online = 0;

        if (sysfs_read_u32(syspath, "online", &online) == 0 && online > 0 &&
            (sysfs_equals(syspath, "type", "Mains") || !gives_power(syspath)))
            power->online |= UINT64_C(1) << i;
    }
    power->on_battery = !power->online && (power->adapters.count > 0 || power->has_battery);
    return power->online != before.online || power->on_battery != before.on_battery;
}

void power_clear(Power *power) {
    strlist_clear(&power->adapters);
    power->has_battery = false;
}
