/* SPDX-License-Identifier: MIT */
/* One internal panel, from its appearance to its removal. */
#pragma once

#include "paneld/daemon/brightness.h"
#include "paneld/daemon/bus.h"
#include "paneld/daemon/manager.h"
#include "paneld/daemon/memory.h"
#include "paneld/daemon/rate.h"
#include "paneld/linux/hardware.h"

struct Panel {
    Manager *manager;
    unsigned number;
    Connector *connector;
    Config files;  /* the layers from files, which only a reload changes */
    Config config; /* with the udev layer */
    Limits limits;
    StoreEntry *saved;

    Brightness brightness;
    Memory memory;
    Rate rate;
    PanelObject object;
};

/* The panel takes its place in the manager, and does nothing until panel_configure(). */
Panel *panel_new(Manager *manager, unsigned number, const Connector *connector);
void panel_free(Panel *panel);

/* Takes over pairing->config. */
void panel_configure(Panel *panel, Pairing *pairing);
void panel_power_changed(Panel *panel);
