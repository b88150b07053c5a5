/* SPDX-License-Identifier: MIT */
/* Counts the reloads of a compositor's configuration, each of which may put its own rate back. */
#pragma once

#include "desktop/desktop.h"

#define MARK_SIZE 32

/* How a compositor streams its events. */
typedef struct Stream {
    const char *socket;  /* beside the one for commands; NULL for that very one */
    const char *request; /* that begins the stream */
    size_t request_size;
    const char *mark; /* stands in the event of a reload, and in no other */

    /* It tells of every window's title too. So that this wakes nothing, it is left unread until the
     * outputs are read, or until the compositor drops it for being full. */
    bool is_busy;
} Stream;

typedef struct Reloads {
    Desktop *desktop;
    const Stream *stream;
    char *path;
    sd_event_source *source; /* NULL while there is no connection */
    char tail[MARK_SIZE];    /* of what was read, since a mark may come in two parts */
    bool hears_all;
    size_t received; /* on this connection */
} Reloads;

void reloads_watch(Reloads *reloads, Desktop *desktop, const Stream *stream, const char *socket);

/* Brings the desktop's count up to date. */
void reloads_catch_up(Reloads *reloads);

/* While on, any event makes the outputs be read again. */
void reloads_hear_all(Reloads *reloads, bool on);
void reloads_finish(Reloads *reloads);
