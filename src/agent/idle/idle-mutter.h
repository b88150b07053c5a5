/* SPDX-License-Identifier: MIT */
/* Hears of input from the IdleMonitor of Mutter or Muffin, without polling. */
#pragma once

#include "desktop/desktop.h"

typedef struct IdleMonitor {
    Listener *listener;
    sd_bus *bus;
    const char *service; /* which is the name of the interface too */
    const char *path;
    sd_bus_slot *filter, *call;
    uint32_t idle_id;
    bool awaits_input;
} IdleMonitor;

/* As BackEnd.watch_idle, for WATCH_INPUT. Fill in the first four members before. */
const char *idle_watch_mutter(IdleMonitor *monitor, uint32_t ms);

/* The time without input is over. Mutter itself does not say so while a program inhibits idling. */
void idle_monitor_expire(IdleMonitor *monitor);
