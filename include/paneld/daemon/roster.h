/* SPDX-License-Identifier: MIT */
/* Keeps the set of panels in step with the devices and the files. */
#pragma once

#include "paneld/daemon/panel.h"
#include "paneld/linux/uevents.h"

#define PANELS_MAX 8

typedef struct RosterListener {
    void (*configured)(void *userdata, size_t number); /* for the first time, or again */
    void (*leaving)(void *userdata, size_t number);
    void *userdata;
} RosterListener;

typedef struct Roster {
    const Commons *commons;
    struct udev *udev;
    RosterListener listener;

    Panel *panels[PANELS_MAX]; /* by the number in their path; with gaps */
    Timer timer;
    unsigned edid_checks;
    bool started;
} Roster;

#define FOREACH_PANEL(panel, roster) \
    for (Panel **slot_ = (roster)->panels, *(panel) = NULL; slot_ < (roster)->panels + PANELS_MAX; \
         slot_++) \
        if (((panel) = *slot_))

/* Takes up the panels that are there. */
void roster_start(Roster *roster, const Commons *commons, struct udev *udev,
                  RosterListener listener);
void roster_finish(Roster *roster);

/* For a device of the drm or backlight class, and for lost events. */
void roster_handle_uevent(Roster *roster, const Uevent *event);

/* Reads the files again. If any has an error, nothing changes, and errors says why. */
bool roster_reload(Roster *roster, StrList *errors);
