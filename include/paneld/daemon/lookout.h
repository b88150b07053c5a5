/* SPDX-License-Identifier: MIT */
/* Finds out whether a panel's screen is lit, without blocking. */
#pragma once

#include "paneld/core/lamp.h"
#include "paneld/linux/backlight.h"
#include "paneld/linux/connector.h"
#include "paneld/linux/logind.h"

typedef enum DesktopWord {
    DESKTOP_SILENT,
    DESKTOP_SAYS_ON,
    DESKTOP_SAYS_OFF,
} DesktopWord;

typedef struct Lookout {
    const Logind *logind;
    const Connector *connector;
    Hook answered;

    DesktopWord word;
    sd_bus_slot *question; /* to logind, about the lid */
    Screen screen;         /* the last answer */
} Lookout;

/* Returns true if screen is the answer already. Otherwise answered is called once it is. */
bool lookout_look(Lookout *lookout, const Backlight *backlight);
void lookout_cancel(Lookout *lookout);
