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
    usec_t calm_at; /* from when on no compositor is likely to be starting */

    sd_login_monitor *monitor;
    sd_event_source *login_source, *vt_source;
    int vt_fd;
    void (*changed)(void *userdata);
    void *userdata;
} Seat;

/* changed is called when the active session, its type or the VT changes. */
void seat_init(Seat *seat, sd_event *event, void (*changed)(void *userdata), void *userdata);

/* Moves calm_at to a few seconds after something happened that may bring up a compositor. */
void seat_stir(Seat *seat, usec_t happened_at);
void seat_finish(Seat *seat);
