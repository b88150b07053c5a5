/* SPDX-License-Identifier: MIT */
/* Which level a panel gets at boot, when its device returns, and on each power source. */
#pragma once

#include "paneld/linux/loop.h"

typedef struct Panel Panel;

typedef struct Memory {
    bool on_battery; /* the source that the present level belongs to */

    /* systemd-backlight restores a raw level of its own, which can be after we have. */
    sd_bus_slot *systemd_backlight;
    usec_t recalled_at;
    double recalled_percent;
} Memory;

/* Call when a backlight has been attached. */
void memory_recall(Panel *panel);

/* Saves the dimmer's target as the user's choice. */
void memory_remember(Panel *panel);
void memory_switch_source(Panel *panel);
void memory_stop_watching(Panel *panel);
