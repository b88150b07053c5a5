/* SPDX-License-Identifier: MIT */
/* Which level a panel gets at boot, when its device returns, and on each power source. */
#pragma once

#include "paneld/daemon/brightness.h"
#include "paneld/daemon/store.h"

typedef struct Memory {
    sd_bus *bus;
    StoreEntry *saved;
    Brightness *brightness;
    bool separate;   /* each power source has a level of its own */
    bool on_battery; /* the source that the present level belongs to */

    /* systemd-backlight restores a raw level of its own, which can be after we have. */
    sd_bus_slot *systemd_backlight;
    usec_t recalled_at;
    double recalled_percent;
} Memory;

/* Call when a backlight has been attached. starting: so has the daemon. */
void memory_recall(Memory *memory, bool on_battery, bool starting);

/* Call after each change of the brightness: saves a new choice, if there is one. */
void memory_remember(Memory *memory);

/* may_move: the level may go to the one that is saved for that source. */
void memory_switch_source(Memory *memory, bool on_battery, bool may_move);
void memory_stop_watching(Memory *memory);
