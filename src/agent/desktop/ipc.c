/* SPDX-License-Identifier: MIT */
#include "desktop/ipc.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>

#include "desktop/desktop.h"

int ipc_wait(int fd, usec_t deadline) {
    struct pollfd watched = {.fd = fd, .events = POLLIN};

    for (usec_t now = now_us(); now < deadline; now = now_us()) {
        int n = poll(&watched, 1, (int)((deadline - now) / USEC_PER_MSEC) + 1);

        if (n > 0)
            return 0;
        if (n < 0 && errno != EINTR)
            return -errno;
    }
    return -ETIMEDOUT;
}

static int read_reply(int fd, bool (*is_whole)(const Buffer *reply), Buffer *ret) {
    usec_t deadline = now_us() + DESKTOP_PATIENCE;

    *ret = (Buffer){.data = xstrdup("")};
    while (!is_whole || !is_whole(ret)) {
        ssize_t n = ipc_wait(fd, deadline);

        if (n >= 0)
            n = buffer_read(ret, fd);
        if (n <= 0)
            return n == 0 && is_whole ? -ECONNRESET : (int)n;
    }
    return 0;
}

static int connect_to(const char *path) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};

    if (strlen(path) >= sizeof(address.sun_path))
        return -ENAMETOOLONG;
    memcpy(address.sun_path, path, strlen(path) + 1);

    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0)
        return -errno;
    if (connect(fd, (struct sockaddr *)&address, sizeof(address)) == 0)
        return fd;

    /* EAGAIN means that the server has stopped accepting, and its queue is full. */
    int r = errno == EAGAIN ? -ETIMEDOUT : -errno;
    close(fd);
    return r;
}

pid_t ipc_peer(int fd) {
    struct ucred peer = {0};
    socklen_t size = sizeof(peer);

    return getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) < 0 ? 0 : peer.pid;
}

static bool is_served_by(const char *path, pid_t server) {
    CLEANUP_CLOSE int fd = connect_to(path);

    return fd >= 0 && ipc_peer(fd) == server;
}

char *ipc_find(pid_t server, const char *hint, const char *pattern) {
    const char *directory = getenv("XDG_RUNTIME_DIR");
    CLEANUP(globfree) glob_t found = {0};

    if (hint && is_served_by(hint, server))
        return xstrdup(hint);

    CLEANUP_FREE char *paths = xasprintf("%s/%s", directory ? directory : "/run", pattern);
    if (glob(paths, 0, NULL, &found) == 0)
        for (size_t i = 0; i < found.gl_pathc; i++)
            if (is_served_by(found.gl_pathv[i], server))
                return xstrdup(found.gl_pathv[i]);

    /* A launcher may have made the compositor's Wayland socket, and then counts as its server. */
    CLEANUP_CLOSE int fd = hint ? connect_to(hint) : -ENOENT;
    return fd >= 0 ? xstrdup(hint) : NULL;
}

int ipc_send(const char *path, const void *request, size_t size) {
    int fd = connect_to(path);

    /* A request is far smaller than a new socket's buffer. */
    if (fd < 0 || size == 0 || send(fd, request, size, MSG_NOSIGNAL) == (ssize_t)size)
        return fd;
    close(fd);
    return -ECONNRESET;
}

int ipc_call(const char *path, const void *request, size_t size,
             bool (*is_whole)(const Buffer *reply), Buffer *ret) {
    CLEANUP_CLOSE int fd = ipc_send(path, request, size);

    return fd < 0 ? fd : read_reply(fd, is_whole, ret);
}

static int spawn(const char *const *argv, int output_fd, pid_t *ret) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t none;

    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output_fd, STDOUT_FILENO);

    int r = posix_spawnp(ret, argv[0], &actions, &attributes, (char *const *)argv, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return -r;
}

int ipc_run(const char *const *argv, Buffer *ret) {
    int ends[2];
    int status = 0;
    pid_t pid = 0;

    if (pipe2(ends, O_CLOEXEC) < 0)
        return -errno;

    CLEANUP_CLOSE int output = ends[0];
    int r = spawn(argv, ends[1], &pid);
    close(ends[1]);
    if (r < 0)
        return r;

    r = read_reply(output, NULL, ret);
    if (r < 0)
        kill(pid, SIGKILL);
    if (waitpid(pid, &status, 0) < 0)
        return -errno;
    return r == 0 && status != 0 ? -EIO : r;
}
