/* SPDX-License-Identifier: MIT */
/* Keeps the power state from events, so that no request has to wait for firmware. */
#pragma once

#include "paneld/linux/power.h"
#include "paneld/linux/uevents.h"

typedef struct Supplies {
    struct udev *udev;
    Hook changed; /* an adapter was plugged or pulled */
    Power power;
    Timer timer;
    unsigned rereads; /* since the last plug or pull */
} Supplies;

void supplies_start(Supplies *supplies, sd_event *event, struct udev *udev, Hook changed);
void supplies_finish(Supplies *supplies);

/* For a device of the power_supply or typec class, and for lost events. */
void supplies_handle_uevent(Supplies *supplies, const Uevent *event);

/* After a sleep, in which the adapter may have changed with no event. */
void supplies_recheck(Supplies *supplies);
