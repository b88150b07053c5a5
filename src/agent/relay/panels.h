/* SPDX-License-Identifier: MIT */
/* The daemon's panels, as it last described them. They are kept when it goes. */
#pragma once

#include "desktop/desktop.h"
#include "paneld/linux/json.h"
#include "paneld/linux/loop.h"

typedef struct Panels {
    sd_bus *bus;
    sd_bus_slot *call;
    json_object *list; /* each panel's properties, and its "Path" */
    bool daemon_runs;

    /* properties has those that changed, or is NULL if the daemon or a panel has come or gone. */
    void (*changed)(void *userdata, const json_object *properties);
    void *userdata;
} Panels;

int panels_follow(Panels *panels, sd_bus *bus,
                  void (*changed)(void *userdata, const json_object *properties), void *userdata);
void panels_finish(Panels *panels);

/* Whether this output is internal by its name, or is one of the daemon's panels. */
bool panels_include(const Panels *panels, const char *output);

/* The output that shows this panel, or NULL. */
const ViewOutput *panels_find_output(const Panels *panels, const View *view,
                                     const json_object *panel);

/* The highest value that any panel has for a property. True counts as 1. */
double panels_max(const Panels *panels, const char *property);
