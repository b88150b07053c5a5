/* SPDX-License-Identifier: MIT */
/*
 * The events of the devices that concern paneld. Each is heard twice: at once from the kernel, and
 * tens of milliseconds later from udev, with what the rules have added.
 */
#pragma once

#include "paneld/linux/loop.h"
#include "paneld/linux/sysfs.h"

typedef struct Uevent {
    struct udev_device *device; /* NULL if events were lost */
    bool is_news;               /* it has not been heard before */
    bool from_udev;
} Uevent;

typedef void (*UeventHandler)(const Uevent *event, void *userdata);

typedef struct UeventSocket {
    struct udev_monitor *monitor;
    sd_event_source *source;
} UeventSocket;

typedef struct Uevents {
    UeventSocket kernel, udev;
    unsigned long long heard; /* the kernel's latest sequence number */
    UeventHandler handler;
    void *userdata;
} Uevents;

int uevents_start(Uevents *uevents, sd_event *event, struct udev *udev, UeventHandler handler,
                  void *userdata);
void uevents_finish(Uevents *uevents);
