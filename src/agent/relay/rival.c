/* SPDX-License-Identifier: MIT */
#include "relay/rival.h"

#include <dirent.h>
#include <sys/epoll.h>
#include <sys/stat.h>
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

/* Some that follow the light are services of the system. A gamma ramp belongs to one user's
 * desktop. */
static bool is_near(const char *directory, Job job) {
    struct stat process;

    return job == JOB_FOLLOW_LIGHT ||
           (stat(directory, &process) == 0 && process.st_uid == getuid());
}

static const char *name_of(const char *pid, Job job) {
    static const struct {
        Job job;
        const char *program, *name;
    } known[] = {
        {JOB_FOLLOW_LIGHT, "wluma", "wluma"},
        {JOB_FOLLOW_LIGHT, "clight", "Clight"},
        {JOB_FOLLOW_LIGHT, "illuminanced", "illuminanced"},
        {JOB_SET_GAMMA, "gammastep", "gammastep"},
        {JOB_SET_GAMMA, "redshift", "Redshift"},
        {JOB_SET_GAMMA, "wlsunset", "wlsunset"},
    };
    CLEANUP_FREE char *directory = xasprintf("/proc/%s", pid);
    CLEANUP_FREE char *command = sysfs_read(directory, "comm");
    const char *name = NULL;

    for (size_t i = 0; i < ARRAY_SIZE(known); i++)
        if (known[i].job == job && is_called(command, known[i].program) && is_near(directory, job))
            name = known[i].name;
    /* A zombie keeps its name, but has no memory. */
    return name && !sysfs_equals(directory, "statm", "0 0 0 0 0 0 0") ? name : NULL;
}

void rival_forget(Rival *rival) {
    rival->source = sd_event_source_disable_unref(rival->source);
}

static int on_ended(UNUSED sd_event_source *event_source, UNUSED int fd, UNUSED uint32_t events,
                    void *userdata) {
    Rival *rival = userdata;

    rival_forget(rival);
    rival->listener->changed(rival->listener);
    return 0;
}

static void watch(Rival *rival, long pid) {
    int fd = (int)syscall(SYS_pidfd_open, pid, 0);

    if (fd < 0)
        return;
    if (sd_event_add_io(rival->listener->event, &rival->source, fd, EPOLLIN, on_ended, rival) < 0)
        close(fd);
    else
        sd_event_source_set_io_fd_own(rival->source, true);
}

const char *rival_find(Rival *rival) {
    if (rival->source)
        return rival->name;

    CLEANUP(closedirp) DIR *processes = opendir("/proc");
    rival->name = NULL;
    for (const struct dirent *entry = NULL;
         !rival->name && processes && (entry = readdir(processes));) {
        long pid = strtol(entry->d_name, NULL, 10);

        rival->name = pid > 0 ? name_of(entry->d_name, rival->job) : NULL;
        if (rival->name)
            watch(rival, pid);
    }
    return rival->name;
}
