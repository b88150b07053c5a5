/* SPDX-License-Identifier: MIT */
#include "paneld/agent/compositor.h"

#include "paneld/agent/ipc.h"
#include "paneld/agent/wayland.h"

static char *socket_path;

void compositor_close(void) {
    string_replace(&socket_path, NULL);
    wayland_close();
}

bool compositor_open(const Listener *listener, const char *hint, const char *pattern) {
    if (wayland_open(listener))
        socket_path = ipc_find(wayland_server(), hint, pattern);
    if (!socket_path)
        compositor_close();
    return socket_path;
}

int compositor_call(const void *request, size_t size, bool (*is_whole)(const Buffer *reply),
                    Buffer *ret) {
    return ipc_call(socket_path, request, size, is_whole, ret);
}
