/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>

#include "paneld/config/file.h"
#include "paneld/linux/log.h"
#include "paneld/util/value.h"

static char *state_path(const Store *store, const StoreEntry *entry) {
    return xasprintf("%s/var/lib/paneld/%s.state", store->root, entry->key);
}

static char *mark_path(const StoreEntry *entry) {
    return xasprintf("%s/run/paneld/%s", entry->store->root, entry->key);
}

/* A mark is empty, or holds "DIMMED RAW PERCENT". */
static void write_mark(const StoreEntry *entry) {
    CLEANUP_FREE char *path = mark_path(entry);
    CLEANUP_CLOSE int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);
    const Handover *h = &entry->handover;

    if (fd >= 0 && h->present)
        dprintf(fd, "%d %u %.10f\n", h->dimmed, h->level, h->percent);
}

/* /run is empty after a boot, so a mark there tells a restart from a boot. */
static void read_mark(StoreEntry *entry) {
    CLEANUP_FREE char *path = mark_path(entry);
    CLEANUP(buffer_clear) Buffer buffer = {0};
    Number dimmed, raw, percent;

    entry->seen_this_boot = file_read(path, &buffer) == 0;
    if (!entry->seen_this_boot)
        write_mark(entry);
    else if (number_parse(buffer.data, &dimmed) && number_parse(dimmed.rest, &raw) &&
             number_parse(raw.rest, &percent) && raw.value <= INT32_MAX && percent.value <= 100)
        entry->handover = (Handover){true, dimmed.value > 0, (uint32_t)raw.value, percent.value};
}

void store_hand_over(StoreEntry *entry, Handover h) {
    entry->handover = h;
    write_mark(entry);
}

static void load(const Store *store, StoreEntry *entry) {
    CLEANUP_FREE char *path = state_path(store, entry);
    CLEANUP(buffer_clear) Buffer buffer = {0};
    CLEANUP_FREE char *fault = NULL;
    int r = file_read(path, &buffer);

    entry->state = state_empty;
    if (r == 0)
        fault = state_parse(path, buffer.data, buffer.size, &entry->state);
    else if (r != -ENOENT)
        fault = xasprintf("%s: %s", path, file_strerror(r));
    if (fault)
        log_warning("Cannot use all of the saved state: %s", fault);
    entry->on_disk = state_format(&entry->state);
}

static StoreEntry *find_or_load(Store *store, const char *key) {
    for (size_t i = 0; i < store->count; i++)
        if (streq(store->entries[i]->key, key))
            return store->entries[i];

    StoreEntry *entry = xcalloc(1, sizeof(StoreEntry));
    entry->store = store;
    entry->key = xstrdup(key);
    read_mark(entry);
    load(store, entry);
    store->entries = array_grow(store->entries, store->count, sizeof(StoreEntry *));
    store->entries[store->count++] = entry;
    return entry;
}

StoreEntry *store_claim(Store *store, const char *model) {
    for (unsigned n = 1;; n++) {
        CLEANUP_FREE char *key = n == 1 ? xstrdup(model) : xasprintf("%s-%u", model, n);
        StoreEntry *entry = find_or_load(store, key);

        if (!entry->in_use) {
            entry->in_use = true;
            return entry;
        }
    }
}

void store_save(StoreEntry *entry, const State *state) {
    Store *store = entry->store;
    CLEANUP_FREE char *text = state_format(state);
    CLEANUP_FREE char *path = state_path(store, entry);

    entry->state = *state;
    if (state->from_newer_version || streq(text, entry->on_disk))
        return;

    int r = file_write(path, text, strlen(text));
    if (r < 0 && !store->failing)
        log_warning_errno(r, "Settings will not survive a reboot: cannot write %s", path);
    if (r == 0)
        string_replace(&entry->on_disk, xstrdup(text));
    store->failing = r < 0;
}

void store_finish(Store *store) {
    for (size_t i = 0; i < store->count; i++) {
        free(store->entries[i]->key);
        free(store->entries[i]->on_disk);
        free(store->entries[i]);
    }
    free(store->entries);
}
