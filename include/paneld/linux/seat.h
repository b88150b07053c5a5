/* SPDX-License-Identifier: MIT */
/* Who is in front of the laptop, from logind's files and the kernel's active VT. */
#pragma once

#include <sys/types.h>
#include <systemd/sd-login.h>

#include "paneld/linux/bus.h"
#include "paneld/linux/loop.h"

#define UID_NONE ((uid_t)-1)

typedef struct Seat {
    uid_t uid;     /* of the active session; UID_NONE without one */
    char *session; /* NULL without one */
    bool graphical;
    bool vacant;     /* there is none, or it is a login screen */
    uint32_t serial; /* counts the sessions that have been active */

    sd_login_monitor *monitor;
    sd_event_source *login_source, *vt_source;
    int vt_fd;
    Hook session_changed, vt_changed;
} Seat;

/* session_changed is called when the active session or its type changes. */
void seat_init(Seat *seat, sd_event *event, Hook session_changed, Hook vt_changed);
void seat_finish(Seat *seat);
