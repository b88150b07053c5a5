/* SPDX-License-Identifier: MIT */
/* Saved state on disk. An entry outlives its panel, which may come back. */
#pragma once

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
} StoreEntry;

typedef struct Store {
    const char *root;
    StoreEntry **entries;
    size_t count;
    bool failing;
} Store;

void store_finish(Store *store);

/* Returns the first entry for this model that is not in use. Clear in_use to give it back. */
StoreEntry *store_claim(Store *store, const char *model);

void store_save(StoreEntry *entry, const State *state);

/* For the daemon that follows, and only until the next boot. */
void store_hand_over(StoreEntry *entry, Handover handover);
