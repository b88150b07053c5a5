/* SPDX-License-Identifier: MIT */
/* Keeps the set of panels in step with the devices. */
#pragma once

#include "paneld/linux/loop.h"
#include "paneld/linux/sysfs.h"

struct Manager;

typedef struct Hotplug {
    struct udev_monitor *monitor;
    sd_event_source *source;
    Timer timer;
    unsigned edid_checks;
} Hotplug;

int hotplug_start(struct Manager *manager);
void hotplug_rescan(struct Manager *manager);
void hotplug_finish(Hotplug *hotplug);
