/* SPDX-License-Identifier: MIT */
/* doctor: the devices, the power supplies and the files. */
#include <fnmatch.h>

#include "doctor.h"
#include "paneld/config/keys.h"
#include "paneld/linux/power.h"

static char *attribute(const char *directory, const char *name) {
    char *value = sysfs_read(directory, name);

    return value ? value : xstrdup("?");
}

static const char *describe_supply(const Supply *s) {
    if (s->ignored)
        return "hidden by PANELD_IGNORE";
    if (!s->is_battery)
        return s->feeding ? "adapter, online" : "adapter, offline";
    return !s->present  ? "empty battery bay"
           : s->feeding ? "battery, charging"
                        : "battery, not charging";
}

static void examine_power(Report *report, const Survey *survey) {
    CLEANUP(power_clear) Power power = {0};
    size_t adapters = 0;
    bool draining = false;

    if (survey->udev)
        power_scan(survey->udev, &power);
    power_read(&power);
    strlist_add(&report->found, "Power: on %s%s", power.on_battery ? "battery" : "AC",
                power.has_battery ? "" : ", since there is no battery");
    for (size_t i = 0; i < power.count; i++) {
        const Supply *s = &power.supplies[i];

        strlist_add(&report->found, "Supply %s: %s", s->name, describe_supply(s));
        adapters += !s->is_battery && !s->ignored;
        draining |= s->present && sysfs_equals(s->syspath, "status", "Discharging");
    }

    for (size_t i = 0; i < power.count && (adapters > 1 || draining); i++) {
        const Supply *s = &power.supplies[i];

        if (!s->is_battery && s->feeding)
            advise_rule(report,
                        xasprintf("If %s stays online with the charger pulled, hide it", s->name),
                        "power_supply", s->name, PROPERTY_IGNORE, "1");
    }
}

static void describe_devices(Report *report, const Hardware *h) {
    for (size_t i = 0; i < h->connector_count; i++) {
        const Connector *c = h->connectors[i];
        const char *excluded = hardware_why_no_panel(h, c);
        CLEANUP_FREE char *names = strlist_join(&c->edid.names, "\", \"");

        if (excluded || !c->edid.valid)
            strlist_add(&report->found, "Connector %s: %s", c->sysname,
                        excluded ? excluded : c->edid_fault);
        else
            strlist_add(&report->found,
                        "Connector %s: %s 0x%04X, text \"%s\", %ux%u, %s, driver %s", c->sysname,
                        c->edid.vendor, c->edid.product, names, c->edid.width, c->edid.height,
                        connector_dpms_is_off(c) || connector_is_disabled(c) ? "off" : "on",
                        *c->driver ? c->driver : "unknown");
        for (size_t w = 0; w < c->edid.warnings.count; w++)
            strlist_add(&report->found, "  %s", c->edid.warnings.items[w]);
    }
    for (size_t i = 0; i < h->backlight_count; i++) {
        const Backlight *b = h->backlights[i];
        CLEANUP_FREE char *level = attribute(b->syspath, "brightness");
        CLEANUP_FREE char *actual = attribute(b->syspath, "actual_brightness");

        strlist_add(&report->found, "Backlight %s: type %s, brightness %s of %u, actual %s%s",
                    b->name, b->type, level, b->max_brightness, actual,
                    backlight_is_off(b) ? ", switched off (bl_power)" : "");
    }
}

static void explain_no_panel(Report *report, const Hardware *h) {
    bool nvidia = sysfs_equals("/sys/module/nvidia_drm/parameters", "modeset", "N");

    for (size_t i = 0; i < h->backlight_count; i++)
        nvidia |= fnmatch("nvidia_[0-9]*", h->backlights[i]->name, 0) == 0;
    if (nvidia && h->connector_count + h->monitors.count == 0)
        advise(report,
               xstrdup("NVIDIA's driver shows no connectors unless the kernel is started with "
                       "nvidia-drm.modeset=1. Add that option, and reboot"),
               "cat /proc/cmdline");
    else
        advise(report,
               xstrdup(
                   "No internal panel (eDP, LVDS or DSI) is connected. On a laptop, check that the "
                   "GPU's driver is loaded, and that the kernel was not started with nomodeset"),
               "ls /sys/class/drm\ncat /proc/cmdline");

    for (size_t i = 0; i < h->monitors.count && h->backlight_count > 0; i++) {
        CLEANUP_FREE char *kernel = xasprintf("card*-%s", h->monitors.items[i]);

        advise_rule(report,
                    xasprintf("If %s is a built-in screen, as in an all-in-one, say so",
                              h->monitors.items[i]),
                    "drm", kernel, PROPERTY_INTERNAL, "1");
    }
}

void doctor_examine_machine(Report *report, const Survey *survey) {
    const StrList *errors = &survey->files_alone.errors;
    CLEANUP_FREE char *machine = survey_describe_machine();

    strlist_add(&report->found, "%s", machine);
    examine_power(report, survey);
    describe_devices(report, &survey->hardware);
    for (size_t i = 0; i < errors->count; i++)
        strlist_add(&report->found, "Config error: %s", errors->items[i]);
    if (errors->count > 0)
        advise(report, xstrdup("Mend the errors in the configuration, then"),
               "panelctl check-config && " RELOAD);
    if (survey->count == 0)
        explain_no_panel(report, &survey->hardware);
}
