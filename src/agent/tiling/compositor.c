/* SPDX-License-Identifier: MIT */
#include "tiling/compositor.h"

#include "desktop/ipc.h"

bool compositor_open(Desktop *desktop, const char *hint, const char *pattern,
                     const Stream *stream) {
    Compositor *c = (Compositor *)desktop;

    if (wayland_open(&c->wayland))
        c->socket_path = ipc_find(wayland_server(&c->wayland), hint, pattern);
    if (c->socket_path)
        reloads_watch(&c->reloads, desktop, stream, c->socket_path);
    return c->socket_path;
}

void compositor_close(Desktop *desktop) {
    Compositor *c = (Compositor *)desktop;

    reloads_finish(&c->reloads);
    free(c->socket_path);
    wayland_close(&c->wayland);
}

int compositor_call(Desktop *desktop, const void *request, size_t size,
                    bool (*is_whole)(const Buffer *reply), Buffer *ret) {
    Compositor *c = (Compositor *)desktop;

    /* Reading the events makes room for any that the compositor could not send yet. */
    reloads_catch_up(&c->reloads);
    int r = ipc_call(c->socket_path, request, size, is_whole, ret);
    reloads_catch_up(&c->reloads);
    return r;
}
