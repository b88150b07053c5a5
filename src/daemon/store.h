/* SPDX-License-Identifier: MIT */
/* Saved state on disk. An entry outlives its panel, which may come back. */
#pragma once

#include <systemd/sd-event.h>

#include "paneld/config/state-file.h"
#include "paneld/policy/event.h"

typedef struct StoreEntry {
    struct Store *store;
    char *key;
    State state;
    char *on_disk; /* the state as last read or written */
    bool in_use;
    bool seen_this_boot; /* an earlier run of the daemon had this panel */
    Handover handover;   /* as it stands in the mark under /run */

    /* A child process writes the file, since a disk can take any time over that. */
    sd_event_source *writer;
    char *being_written;
    int error;  /* of the last write, as a negative errno */
    Hook saved; /* is called after each write */
} StoreEntry;

typedef struct Store {
    const char *root;
    sd_event *event;
    StoreEntry **entries;
    size_t count;
} Store;

/* Removes the temporary files that a killed daemon has left. */
void store_start(Store *store, sd_event *event);

/* Blocks until all is written, and tries once more what has failed. */
void store_finish(Store *store);

/* Returns the first entry for this model that is not in use. */
StoreEntry *store_claim(Store *store, const char *model, Hook saved);
void store_release(StoreEntry *entry);

/* Returns whether the outcome is known already. If not, the entry's hook is called once it is. */
bool store_save(StoreEntry *entry, const State *state);

/* Why the last write failed, or NULL. */
char *store_fault(const StoreEntry *entry);

/* For the daemon that follows, and only until the next boot. A failure leaves the earlier one. */
int store_hand_over(StoreEntry *entry, Handover handover);

/* Tells systemd-backlight whether paneld restores the level of this device. */
void store_set_restored(const Store *store, const char *backlight, bool restored);
