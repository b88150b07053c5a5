/* SPDX-License-Identifier: MIT */
#include "desktop/session.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <systemd/sd-login.h>
#include <unistd.h>

static bool is_ours_at_a_seat(const char *session) {
    CLEANUP_FREE char *seat = NULL;
    uid_t uid = 0;

    return session && sd_session_get_seat(session, &seat) >= 0 &&
           sd_session_get_uid(session, &uid) >= 0 && uid == getuid();
}

/* A user unit runs outside any session, and serves the one that has the user's display. */
char *session_find(void) {
    CLEANUP_FREE char *own = NULL;
    CLEANUP_FREE char *display = NULL;

    sd_pid_get_session(0, &own);
    sd_uid_get_display(getuid(), &display);

    const char *const candidates[] = {own, getenv("XDG_SESSION_ID"), display};
    for (size_t i = 0; i < ARRAY_SIZE(candidates); i++)
        if (is_ours_at_a_seat(candidates[i]))
            return xstrdup(candidates[i]);
    return xstrdup("");
}

bool session_has_ended(const char *session) {
    CLEANUP_FREE char *state = NULL;

    return *session && (sd_session_get_state(session, &state) < 0 || streq(state, "closing"));
}

int session_lock(const char *session) {
    const char *directory = getenv("XDG_RUNTIME_DIR");

    if (!directory)
        directory = getuid() == 0 ? "/run" : getenv("HOME");
    if (!directory)
        return -ENXIO;

    CLEANUP_FREE char *path = xasprintf("%s/.paneld-agent-%s.lock", directory, session);
    int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);
    if (fd < 0)
        return -errno;
    if (flock(fd, LOCK_EX | LOCK_NB) == 0)
        return fd;

    int r = -errno;
    close(fd);
    return r;
}

bool session_calls_itself(const char *wanted) {
    const char *current = getenv("XDG_CURRENT_DESKTOP");
    CLEANUP_FREE char *names = xstrdup(current ? current : "");

    for (char *rest = names, *name = NULL; (name = strsep(&rest, ":"));)
        if (strcaseeq(name, wanted))
            return true;
    return false;
}
