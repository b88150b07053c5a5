/* SPDX-License-Identifier: MIT */
#include "tiling/compositor.h"

#include "desktop/ipc.h"

bool compositor_open(Desktop *desktop, const char *hint, const char *pattern) {
    Compositor *c = (Compositor *)desktop;

    if (wayland_open(&c->wayland))
        c->socket_path = ipc_find(wayland_server(&c->wayland), hint, pattern);
    return c->socket_path;
}

void compositor_close(Desktop *desktop) {
    Compositor *c = (Compositor *)desktop;

    free(c->socket_path);
    wayland_close(&c->wayland);
}

int compositor_call(Desktop *desktop, const void *request, size_t size,
                    bool (*is_whole)(const Buffer *reply), Buffer *ret) {
    return ipc_call(((Compositor *)desktop)->socket_path, request, size, is_whole, ret);
}
