/* SPDX-License-Identifier: MIT */
/* Who may change things: root and the user at the seat at once, anyone else through polkit. */
#pragma once

#include <sys/queue.h>

#include "paneld/linux/seat.h"

#define POLKIT_BRIGHTNESS "org.paneld.set-brightness"
#define POLKIT_REFRESH "org.paneld.set-refresh-mode"
#define POLKIT_RELOAD "org.paneld.reload"

typedef struct Authority {
    const Seat *seat;

    /* A bus never reuses a unique name, so these stay true. */
    struct {
        char name[32];
        uid_t uid;
    } callers[16];
    size_t next_caller;

    LIST_HEAD(, Question) questions; /* to polkit */
    sd_bus_message *granted;         /* the call that is being handled for the second time */
} Authority;

int authority_caller_uid(Authority *authority, sd_bus_message *call, uid_t *ret);

/* Returns 0 if the call may go ahead. Anything else is for the handler to return: a negative errno
 * with error set, or 1 while polkit is asked. The call is then refused, or handled again.
 * With no action, polkit is not asked. */
int authority_check(Authority *authority, sd_bus_message *call, const char *action,
                    sd_bus_message_handler_t handler, void *userdata, sd_bus_error *error);

/* Refuses the calls that wait with this userdata, which is about to be freed. */
void authority_cancel(Authority *authority, const void *userdata);
