/* SPDX-License-Identifier: MIT */
/* A Wayland compositor that takes commands on a socket of its own. One is open at a time. */
#pragma once

#include "paneld/agent/desktop.h"
#include "paneld/config/file.h"

/* Connects to Wayland, and finds that compositor's socket as ipc_find() does. */
bool compositor_open(const Listener *listener, const char *hint, const char *pattern);
void compositor_close(void);

/* ipc_call() on that socket. */
int compositor_call(const void *request, size_t size, bool (*is_whole)(const Buffer *reply),
                    Buffer *ret);
