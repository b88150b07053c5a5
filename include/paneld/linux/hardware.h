/* SPDX-License-Identifier: MIT */
/* One look at the machine's panels and backlights, and which belongs to which. */
#pragma once

#include "paneld/config/config.h"
#include "paneld/linux/backlight.h"
#include "paneld/linux/connector.h"

typedef struct Hardware {
    Connector **connectors; /* all internal ones, also those that are no panel */
    size_t connector_count;
    Backlight **backlights;
    size_t backlight_count;
} Hardware;

int hardware_scan(struct udev *udev, Hardware *ret);
void hardware_clear(Hardware *hardware);

/* Returns NULL if the connector has a panel for paneld to manage. */
const char *hardware_why_no_panel(const Hardware *hardware, const Connector *connector);

/* Loads the files' layers for count panels, with this machine's DMI strings. */
void hardware_load_config(const char *root, const Edid *const *edids, size_t count, Config *ret);

/* How well a backlight suits a panel. */
typedef struct Fit {
    int rank; /* 0: not at all */
    const char *reason;
} Fit;

/* wanted is the panel's Backlight setting. */
Fit hardware_fit(const Hardware *hardware, const Connector *connector, const char *wanted,
                 const Backlight *backlight);

typedef struct Pairing {
    const Connector *connector;
    const Config *files;        /* in: the layers from files */
    Config config;              /* out: with the udev layer; the caller clears it */
    const Backlight *backlight; /* out: may be NULL */
    const char *reason;
} Pairing;

/* Gives each panel at most one backlight, and each backlight to at most one panel. */
void hardware_pair(const Hardware *hardware, Pairing *pairings, size_t count);
