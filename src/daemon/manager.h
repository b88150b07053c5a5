/* SPDX-License-Identifier: MIT */
/* The daemon as a whole: the panels, and all that they share. */
#pragma once

#include "agents.h"
#include "authority.h"
#include "holds.h"
#include "paneld/linux/logind.h"
#include "paneld/linux/power-profile.h"
#include "paneld/linux/power.h"
#include "paneld/linux/sensor.h"
#include "paneld/linux/uevents.h"
#include "store.h"

#define PANELS_MAX 8

typedef struct Panel Panel;

typedef struct Manager {
    sd_event *event;
    sd_bus *bus;
    struct udev *udev;
    Uevents uevents;
    Logind logind;
    Sensor sensor;
    Seat seat;
    Store store;
    Callers callers;
    Authority authority;
    Agents agents;
    Holds holds;

    Power power;
    double charge;
    ProfileWatch profiles;
    unsigned power_need; /* of all panels */
    Hook power_changed;
    Timer power_timer;
    unsigned power_rereads; /* since the last plug or pull */

    Panel *panels[PANELS_MAX]; /* by the number in their path; with gaps */
    Timer rescan_timer;
    unsigned edid_checks;
    bool started;
    StrList stamps; /* of the files, as they were last read */
} Manager;

#define FOREACH_PANEL(panel, m) \
    for (Panel **slot_ = (m)->panels, *(panel) = NULL; slot_ < (m)->panels + PANELS_MAX; slot_++) \
        if (((panel) = *slot_))

int manager_run(const char *root);

/* bus-manager.c: the object at /org/paneld. */
int bus_manager_publish(Manager *m);

/* bus-log.c: the log's level, which can change at any time. */
int bus_log_publish(Manager *m);

/* panel-list.c: keeps the set of panels in step with the devices and the files. */
void panel_list_start(Manager *m);
void panel_list_handle_uevent(Manager *m, const Uevent *event);
void panel_list_dispatch(Manager *m, Event event);

/* Reads the files again. If any has an error, nothing changes, and errors says why. */
bool panel_list_reload(Manager *m, StrList *errors);

/* Adds the paths of the files that have been changed, added or removed since then. */
void panel_list_find_edits(const Manager *m, StrList *ret);

/* supplies.c: keeps the power state from events, so that no request has to wait for firmware. */
void supplies_start(Manager *m, Hook changed);
void supplies_handle_uevent(Manager *m, const Uevent *event);
void supplies_follow_needs(Manager *m);
PowerFacts supplies_facts(const Manager *m);

/* After a sleep, in which the adapter may have changed with no event. */
void supplies_recheck(Manager *m);
