/* SPDX-License-Identifier: MIT */
/* The daemon as a whole: what the panels share, and the events that concern them all. */
#pragma once

#include "paneld/daemon/agents.h"
#include "paneld/daemon/authority.h"
#include "paneld/daemon/console.h"
#include "paneld/daemon/hotplug.h"
#include "paneld/daemon/store.h"
#include "paneld/linux/power.h"

#define PANELS_MAX 8

typedef struct Panel Panel;

typedef struct Manager {
    const char *root;
    sd_event *event;
    sd_bus *bus;
    struct udev *udev;

    Panel *panels[PANELS_MAX]; /* by the number in their path; with gaps */
    Hotplug hotplug;
    Power power;
    Seat seat;
    Store store;
    Authority authority;
    Agents agents;
    Console console;

    bool started;
    usec_t asleep_until; /* between logind's two signals, with a limit in case it dies */
} Manager;

#define FOREACH_PANEL(panel, manager) \
    for (Panel **slot_ = (manager)->panels, *(panel) = NULL; \
         slot_ < (manager)->panels + PANELS_MAX; slot_++) \
        if (((panel) = *slot_))

int manager_run(const char *root);

/* Reads the adapters, and tells the panels of a plug or a pull. */
void manager_check_power(Manager *manager);

/* Reads the files again. If any has an error, nothing changes, and errors says why. */
bool manager_reload(Manager *manager, StrList *errors);
