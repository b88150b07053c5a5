/* SPDX-License-Identifier: MIT */
/* What systemd tells of the boot, and of a display manager. */
#pragma once

#include "paneld/linux/bus.h"
#include "paneld/policy/event.h"

typedef struct Systemd {
    sd_bus *bus;
    void (*tell)(void *userdata, Event event);
    void *userdata;

    sd_bus_slot *boot_match, *console_call;
} Systemd;

/* Tells a console event; and if that says "booting", a seat event at the boot's end. */
int systemd_ask_console(Systemd *systemd);
void systemd_finish(Systemd *systemd);
