/* SPDX-License-Identifier: MIT */
#include "paneld/linux/power.h"

#include <dirent.h>

#include "paneld/config/keys.h"
#include "paneld/util/text.h"

#define EMPTY_PERCENT 0.1 /* since 0 means unknown */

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

bool power_is_supply(const char *syspath) {
    CLEANUP_FREE char *type = sysfs_read(syspath, "type");

    return (streq(type, "Battery") || streq(type, "Mains") || streq(type, "Wireless") ||
            text_after(type, "USB")) &&
           !sysfs_equals(syspath, "scope", "Device");
}

static void add_supply(struct udev_device *device, void *userdata) {
    const char *syspath = udev_device_get_syspath(device);
    Power *power = userdata;

    if (!power_is_supply(syspath))
        return;
    power->supplies = array_grow(power->supplies, power->count, sizeof(Supply));
    power->supplies[power->count++] = (Supply){
        .syspath = xstrdup(syspath),
        .name = text_escape(udev_device_get_sysname(device)),
        .is_battery = sysfs_equals(syspath, "type", "Battery"),
        .is_mains = sysfs_equals(syspath, "type", "Mains"),
        .ignored = device_has_flag(device, PROPERTY_IGNORE),
    };
}

int power_scan(struct udev *udev, Power *power) {
    CLEANUP(power_clear) Power before = *power;

    power->supplies = NULL;
    power->count = 0;

    int r = sysfs_for_each(udev, "power_supply", add_supply, power);
    for (size_t i = 0; i < power->count; i++) {
        const Supply *known = power_find(&before, power->supplies[i].syspath);

        power->supplies[i].feeding = known && known->feeding;
    }
    return r;
}

const Supply *power_find(const Power *power, const char *syspath) {
    for (size_t i = 0; i < power->count; i++)
        if (streq(power->supplies[i].syspath, syspath))
            return &power->supplies[i];
    return NULL;
}

/* Returns false if firmware did not answer. Its last answer then stands. */
static bool read_supply(Supply *s) {
    uint32_t online = 0;

    if (s->is_battery) {
        s->present = !sysfs_equals(s->syspath, "present", "0");

        CLEANUP_FREE char *status = s->present ? sysfs_read(s->syspath, "status") : xstrdup("");
        if (status)
            s->feeding = streq(status, "Charging");
        return status;
    }
    if (sysfs_read_u32(s->syspath, "online", &online) < 0)
        return false;
    s->feeding = online > 0 && (s->is_mains || !gives_power(s->syspath));
    return true;
}

bool power_read(Power *power) {
    Power before = *power;

    *power = (Power){.supplies = before.supplies, .count = before.count};
    for (size_t i = 0, adapters = 0; i < power->count; i++) {
        Supply *s = &power->supplies[i];

        if (s->ignored)
            continue;
        power->in_doubt |= !read_supply(s);
        power->has_battery |= s->present;
        if (s->is_battery)
            power->charging |= s->feeding;
        else
            power->online |= (uint32_t)s->feeding << (adapters++ % 32);
    }
    power->on_battery = power->has_battery && !power->online && !power->charging;
    return power->online != before.online || power->on_battery != before.on_battery;
}

/* 0 for what the firmware does not know. */
static double read_figure(const Supply *s, const char *name) {
    uint32_t value = 0;

    return sysfs_read_u32(s->syspath, name, &value) < 0 ? 0 : value;
}

/* In microwatt-hours. */
static double read_size(const Supply *s) {
    double energy = read_figure(s, "energy_full");

    return energy > 0 ? energy
                      : read_figure(s, "charge_full") * read_figure(s, "voltage_min_design") / 1e6;
}

/* Negative if it is unknown. */
static double read_percent(const Supply *s) {
    static const char *const pairs[][2] = {{"energy_now", "energy_full"},
                                           {"charge_now", "charge_full"}};
    uint32_t now = 0;

    if (sysfs_read_u32(s->syspath, "capacity", &now) >= 0)
        return now;
    for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
        double full = read_figure(s, pairs[i][1]);

        if (full > 0 && sysfs_read_u32(s->syspath, pairs[i][0], &now) >= 0)
            return 100 * (now / full);
    }
    return -1;
}

double power_read_charge(const Power *power) {
    double sum = 0, weighted = 0, sizes = 0;
    unsigned count = 0, sized = 0;

    for (const Supply *s = power->supplies; s < power->supplies + power->count; s++) {
        if (s->ignored || !s->present)
            continue;

        double percent = read_percent(s), size = read_size(s);
        if (percent < 0)
            return 0;
        sum += percent;
        weighted += percent * size;
        sizes += size;
        count++;
        sized += size > 0;
    }
    return count == 0 ? 0
                      : CLAMP(sized == count ? weighted / sizes : sum / count, EMPTY_PERCENT, 100);
}

void power_clear(Power *power) {
    for (size_t i = 0; i < power->count; i++) {
        free(power->supplies[i].syspath);
        free(power->supplies[i].name);
    }
    free(power->supplies);
    power->supplies = NULL;
    power->count = 0;
}
