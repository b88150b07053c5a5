/* SPDX-License-Identifier: MIT */
/* Which backlight belongs to which panel. */
#pragma once

#include "paneld/linux/hardware.h"

/* How well a backlight suits a panel. */
typedef struct BacklightFit {
    int rank; /* 0: not at all */
    const char *reason;
} BacklightFit;

/* wanted is the panel's Backlight setting. */
BacklightFit pairing_fit(const Hardware *hardware, const Connector *connector, const char *wanted,
                         const Backlight *backlight);

typedef struct Pairing {
    const Connector *connector;
    const Config *files;        /* in: the layers from files */
    const Backlight *present;   /* in: the one that it has now, which settles a tie; may be NULL */
    Config config;              /* out: with the udev layer; the caller clears it */
    const Backlight *backlight; /* out: may be NULL */
    const char *reason;
    Machine machine; /* out */
} Pairing;

/* Gives each panel at most one backlight, and each backlight to at most one panel. */
void pairing_match(const Hardware *hardware, Pairing *pairings, size_t count);
