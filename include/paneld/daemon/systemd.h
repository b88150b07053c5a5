/* SPDX-License-Identifier: MIT */
/* What systemd tells of the boot, of a display manager, and of systemd-backlight. */
#pragma once

#include "paneld/linux/bus.h"
#include "paneld/policy/event.h"

typedef struct Systemd {
    sd_bus *bus;
    void (*tell)(void *userdata, Event event);
    void *userdata;

    sd_bus_slot *boot_match, *console_call, *unit_match, *unit_call;
    char *unit_path;
    usec_t watched_since;
} Systemd;

/* Tells a console event; and if that says "booting", a seat event at the boot's end. */
int systemd_ask_console(Systemd *systemd);

/* Tells when systemd-backlight has restored the backlight of this name. NULL stops that. */
void systemd_watch_backlight(Systemd *systemd, const char *name);
void systemd_finish(Systemd *systemd);
