/* SPDX-License-Identifier: MIT */
#include "relay/adjuster.h"

#include <dirent.h>
#include <sys/epoll.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "paneld/linux/sysfs.h"

#define COMMAND_MAX 15

DEFINE_CLEANUP(DIR *, closedir)

/* Nix runs a program as ".NAME-wrapped", and the kernel cuts a name at 15 characters. */
static bool is_called(const char *command, const char *program) {
    CLEANUP_FREE char *wrapped = xasprintf(".%s-wrapped", program);

    return command && (strncmp(command, program, COMMAND_MAX) == 0 ||
                       strncmp(command, wrapped, COMMAND_MAX) == 0);
}

/* Some of them run as a service of the system, so any user's process counts. */
static const char *name_of(const char *pid) {
    static const struct {
        const char *program, *name;
    } known[] = {{"wluma", "wluma"}, {"clight", "Clight"}, {"illuminanced", "illuminanced"}};
    CLEANUP_FREE char *directory = xasprintf("/proc/%s", pid);
    CLEANUP_FREE char *command = sysfs_read(directory, "comm");
    const char *name = NULL;

    for (size_t i = 0; i < ARRAY_SIZE(known); i++)
        if (is_called(command, known[i].program))
            name = known[i].name;
    /* One that has ended keeps its name, but no memory, until its parent asks after it. */
    return name && !sysfs_equals(directory, "statm", "0 0 0 0 0 0 0") ? name : NULL;
}

void adjuster_forget(Adjuster *a) {
    a->source = sd_event_source_disable_unref(a->source);
}

static int on_ended(UNUSED sd_event_source *event_source, UNUSED int fd, UNUSED uint32_t events,
                    void *userdata) {
    Adjuster *a = userdata;

    adjuster_forget(a);
    a->listener->changed(a->listener);
    return 0;
}

static void watch(Adjuster *a, long pid) {
    int fd = (int)syscall(SYS_pidfd_open, pid, 0);

    if (fd < 0)
        return;
    if (sd_event_add_io(a->listener->event, &a->source, fd, EPOLLIN, on_ended, a) < 0)
        close(fd);
    else
        sd_event_source_set_io_fd_own(a->source, true);
}

const char *adjuster_find(Adjuster *a) {
    if (a->source)
        return a->name;

    CLEANUP(closedirp) DIR *processes = opendir("/proc");
    a->name = NULL;
    for (const struct dirent *entry = NULL;
         !a->name && processes && (entry = readdir(processes));) {
        long pid = strtol(entry->d_name, NULL, 10);

        a->name = pid > 0 ? name_of(entry->d_name) : NULL;
        if (a->name)
            watch(a, pid);
    }
    return a->name;
}
