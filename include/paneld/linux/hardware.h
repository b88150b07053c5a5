/* SPDX-License-Identifier: MIT */
/* One look at the machine's panels and backlights. */
#pragma once

#include "paneld/config/config.h"
#include "paneld/linux/backlight.h"
#include "paneld/linux/connector.h"

typedef struct Hardware {
    Connector *
        *connectors; /* all internal ones, also those that are no panel; the main one first */
    size_t connector_count;
    StrList monitors; /* the names of the other connectors that are connected */
    Backlight **backlights;
    size_t backlight_count;
} Hardware;

int hardware_scan(struct udev *udev, Hardware *ret);
void hardware_clear(Hardware *hardware);

/* Returns NULL if the connector has a panel for paneld to manage. */
const char *hardware_why_no_panel(const Hardware *hardware, const Connector *connector);

/* Loads the files' layers for count panels, with this machine's DMI strings. */
void hardware_load_config(const char *root, const Edid *const *edids, size_t count, Config *ret);
