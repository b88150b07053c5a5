/* SPDX-License-Identifier: MIT */
/* A Wayland compositor that takes commands on a socket of its own. */
#pragma once

#include "paneld/config/file.h"
#include "tiling/reloads.h"
#include "wayland/wayland.h"

typedef struct Compositor {
    Wayland wayland;
    char *socket_path;
    Reloads reloads;
} Compositor;

/* Each desktop here is a Compositor. This connects, and finds the socket as ipc_find() does. */
bool compositor_open(Desktop *desktop, const char *hint, const char *pattern, const Stream *stream);
void compositor_close(Desktop *desktop);

/* ipc_call() on that socket. Once it has answered, the reloads before that are counted. */
int compositor_call(Desktop *desktop, const void *request, size_t size,
                    bool (*is_whole)(const Buffer *reply), Buffer *ret);
