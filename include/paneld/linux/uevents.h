/* SPDX-License-Identifier: MIT */
/* The events of the devices that concern paneld. */
#pragma once

#include "paneld/linux/loop.h"
#include "paneld/linux/sysfs.h"

/* device is NULL if events were lost. */
typedef void (*UeventHandler)(struct udev_device *device, void *userdata);

typedef struct Uevents {
    struct udev_monitor *monitor;
    sd_event_source *source;
    UeventHandler handler;
    void *userdata;
} Uevents;

int uevents_start(Uevents *uevents, sd_event *event, struct udev *udev, UeventHandler handler,
                  void *userdata);
void uevents_finish(Uevents *uevents);
