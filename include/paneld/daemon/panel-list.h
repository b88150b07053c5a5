/* SPDX-License-Identifier: MIT */
/* Keeps the set of panels in step with the devices and the files. */
#pragma once

#include "paneld/daemon/panel.h"
#include "paneld/linux/uevents.h"

#define PANELS_MAX 8

typedef struct PanelListener {
    void (*configured)(void *userdata, size_t number); /* for the first time, or again */
    void (*leaving)(void *userdata, size_t number);
    void *userdata;
} PanelListener;

typedef struct PanelList {
    const Services *services;
    struct udev *udev;
    PanelListener listener;

    Panel *panels[PANELS_MAX]; /* by the number in their path; with gaps */
    Timer timer;
    unsigned edid_checks;
    bool started;
} PanelList;

#define FOREACH_PANEL(panel, list) \
    for (Panel **slot_ = (list)->panels, *(panel) = NULL; slot_ < (list)->panels + PANELS_MAX; \
         slot_++) \
        if (((panel) = *slot_))

/* Takes up the panels that are there. */
void panel_list_start(PanelList *list, const Services *services, struct udev *udev,
                      PanelListener listener);
void panel_list_finish(PanelList *list);

void panel_list_dispatch(PanelList *list, Event event);

/* For a device of the drm or backlight class, and for lost events. */
void panel_list_handle_uevent(PanelList *list, const Uevent *event);

/* Reads the files again. If any has an error, nothing changes, and errors says why. */
bool panel_list_reload(PanelList *list, StrList *errors);
