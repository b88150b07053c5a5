/* SPDX-License-Identifier: MIT */
/* Who may change things: root and the user at the seat at once, anyone else through polkit. */
#pragma once

#include "callers.h"

#define POLKIT_BRIGHTNESS "org.paneld.set-brightness"
#define POLKIT_REFRESH "org.paneld.set-refresh-mode"
#define POLKIT_RELOAD "org.paneld.reload"

typedef struct Authority {
    const Seat *seat;
    Callers *callers;
    LIST_HEAD(, Question) questions; /* to polkit */
    sd_bus_message *granted;         /* the call that is being handled for the second time */
} Authority;

/* As callers_identify(), but returns 0 only if the call may go ahead. With no action, polkit is not
 * asked. */
int authority_check(Authority *authority, sd_bus_message *call, const char *action,
                    sd_bus_message_handler_t handler, void *userdata, Caller **ret,
                    sd_bus_error *error);

/* Refuses the calls that wait with this userdata, which is about to be freed. */
void authority_cancel(Authority *authority, const void *userdata);
