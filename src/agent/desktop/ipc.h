/* SPDX-License-Identifier: MIT */
/* Asks another process, through a socket or by running it, and waits DESKTOP_PATIENCE at most. */
#pragma once

#include "paneld/config/file.h"

/* The process at the other end of a socket, or 0. */
pid_t ipc_peer(int fd);

/* Returns the path of the socket that this process serves, among hint and the matches of pattern
 * under XDG_RUNTIME_DIR; else hint, if anything listens there; else NULL. A variable such as
 * SWAYSOCK is no more than a hint: a user unit may lack it, or have an earlier session's. */
char *ipc_find(pid_t server, const char *hint, const char *pattern);

/* Sends a request on a new connection, and returns that or a negative errno. It never blocks. */
int ipc_send(const char *path, const void *request, size_t size);

/* The same, and it waits for the reply. That ends with the connection, or as soon as
 * is_whole, which may be NULL, says so. */
int ipc_call(const char *path, const void *request, size_t size,
             bool (*is_whole)(const Buffer *reply), Buffer *ret);

/* Runs a program, with no shell, for its output. Returns -EIO if it fails. */
int ipc_run(const char *const *argv, Buffer *ret);

/* Returns 0 once fd is readable, or -ETIMEDOUT. */
int ipc_wait(int fd, usec_t deadline);
