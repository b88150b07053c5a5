/* SPDX-License-Identifier: MIT */
#include "store.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "paneld/config/file.h"
#include "paneld/linux/log.h"
#include "paneld/util/value.h"

#define STATE_DIRECTORY "/var/lib/paneld"

static char *state_path(const Store *store, const StoreEntry *entry) {
    return xasprintf("%s" STATE_DIRECTORY "/%s.state", store->root, entry->key);
}

static char *mark_path(const StoreEntry *entry) {
    return xasprintf("%s/run/paneld/%s", entry->store->root, entry->key);
}

/* A mark is empty, or holds "PASSING 0 PERCENT", and perhaps "gamma". Release 0.3 reads a level in
 * the middle. */
int store_hand_over(StoreEntry *entry, Handover h) {
    CLEANUP_FREE char *path = mark_path(entry);
    CLEANUP_FREE char *draft = xasprintf("%s.new", path);
    CLEANUP_CLOSE int fd = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);

    entry->handover = h;
    if (fd < 0 || (h.present && dprintf(fd, "%d 0 %.10f%s\n", h.passing, h.percent,
                                        h.gamma_is_dark ? " gamma" : "") < 0))
        return -errno;
    return rename(draft, path) < 0 ? -errno : 0;
}

/* /run is empty after a boot, so a mark there tells a restart from a boot. */
static void read_mark(StoreEntry *entry) {
    CLEANUP_FREE char *path = mark_path(entry);
    CLEANUP(buffer_clear) Buffer buffer = {0};
    Number passing, level, percent;

    entry->seen_this_boot = file_read(path, &buffer) == 0;
    if (!entry->seen_this_boot)
        store_hand_over(entry, (Handover){0});
    else if (number_parse(buffer.data, &passing) && number_parse(passing.rest, &level) &&
             number_parse(level.rest, &percent) && percent.value <= 100)
        entry->handover =
            (Handover){true, passing.value > 0, percent.value, streq(percent.rest, "gamma\n")};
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

StoreEntry *store_claim(Store *store, const char *model, Hook saved) {
    for (unsigned n = 1;; n++) {
        CLEANUP_FREE char *key = n == 1 ? xstrdup(model) : xasprintf("%s-%u", model, n);
        StoreEntry *entry = find_or_load(store, key);

        if (!entry->in_use) {
            entry->in_use = true;
            entry->saved = saved;
            return entry;
        }
    }
}

void store_release(StoreEntry *entry) {
    entry->in_use = false;
    entry->saved = (Hook){0};
}

char *store_fault(const StoreEntry *entry) {
    CLEANUP_FREE char *path = state_path(entry->store, entry);

    return entry->error == 0 ? NULL
                             : xasprintf("settings will not survive a reboot: cannot write %s: %s",
                                         path, strerror(-entry->error));
}

static void end_write(StoreEntry *entry, int error) {
    bool is_news = error < 0 && entry->error == 0;

    entry->writer = sd_event_source_disable_unref(entry->writer);
    entry->error = error;
    if (error == 0)
        string_replace(&entry->on_disk, xstrdup(entry->being_written));

    CLEANUP_FREE char *fault = is_news ? store_fault(entry) : NULL;
    if (fault)
        log_warning("%s: %s", entry->key, fault);
}

/* Returns whether the state differs from the file. */
static bool begin_write(StoreEntry *entry) {
    string_replace(&entry->being_written, state_format(&entry->state));
    if (!entry->state.from_newer_version && !streq(entry->being_written, entry->on_disk))
        return true;
    entry->error = 0;
    return false;
}

static int write_file(const StoreEntry *entry) {
    CLEANUP_FREE char *path = state_path(entry->store, entry);

    return file_write(path, entry->being_written, strlen(entry->being_written));
}

static int error_of(const siginfo_t *child) {
    return child->si_code == CLD_EXITED ? -child->si_status : -EINTR;
}

static int await_writer(pid_t pid) {
    siginfo_t child = {0};

    return waitid(P_PID, (id_t)pid, &child, WEXITED) < 0 ? -errno : error_of(&child);
}

static int on_written(UNUSED sd_event_source *source, const siginfo_t *child, void *userdata) {
    StoreEntry *entry = userdata;
    CLEANUP_FREE char *latest = state_format(&entry->state);

    end_write(entry, error_of(child));
    if (streq(latest, entry->being_written) || store_save(entry, &entry->state))
        hook_call(entry->saved);
    return 0;
}

bool store_save(StoreEntry *entry, const State *state) {
    entry->state = *state;
    if (entry->writer)
        return false;
    if (!begin_write(entry))
        return true;

    pid_t pid = fork();
    if (pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL); /* or it might overwrite what the next daemon saves */
        closefrom(STDERR_FILENO + 1);     /* or it would keep the bus name and the card */
        _exit(-write_file(entry));
    }

    int r = pid < 0 ? -errno
                    : sd_event_add_child(entry->store->event, &entry->writer, pid, WEXITED,
                                         on_written, entry);
    if (r < 0) /* as when the event loop has ended */
        end_write(entry, pid < 0 ? r : await_writer(pid));
    return r < 0;
}

void store_set_restored(const Store *store, const char *backlight, bool restored) {
    CLEANUP_FREE char *path =
        xasprintf("%s" STATE_DIRECTORY "/backlight:%s", store->root, backlight);
    CLEANUP_CLOSE UNUSED int fd = restored ? open(path, O_RDONLY | O_CREAT | O_CLOEXEC, 0644) : -1;

    if (!restored)
        unlink(path);
}

void store_start(Store *store, sd_event *event) {
    CLEANUP_FREE char *pattern = xasprintf("%s" STATE_DIRECTORY "/*.state.??????", store->root);
    sigset_t signals;
    glob_t found;

    store->event = event;
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    if (glob(pattern, 0, NULL, &found) != 0)
        return;
    for (size_t i = 0; i < found.gl_pathc; i++)
        unlink(found.gl_pathv[i]);
    globfree(&found);
}

static void flush(StoreEntry *entry) {
    pid_t pid = 0;

    if (entry->writer && sd_event_source_get_child_pid(entry->writer, &pid) >= 0)
        end_write(entry, await_writer(pid));
    if (begin_write(entry))
        end_write(entry, write_file(entry));
}

void store_finish(Store *store) {
    for (size_t i = 0; i < store->count; i++) {
        StoreEntry *entry = store->entries[i];

        flush(entry);
        free(entry->key);
        free(entry->on_disk);
        free(entry->being_written);
        free(entry);
    }
    free(store->entries);
}
