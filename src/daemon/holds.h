/* SPDX-License-Identifier: MIT */
/* The clients that want the panels as on AC, for as long as they are connected. */
#pragma once

#include "authority.h"
#include "paneld/util/strlist.h"

typedef struct Holds {
    LIST_HEAD(, Hold) list;
    Authority *authority;
    const Seat *seat;
    Hook changed;
} Holds;

/* Serves a call for a hold, whose handler is run again if the caller has to be looked up. A second
 * call changes only the name. Without one, that of the caller's program is used. */
int holds_answer(Holds *holds, sd_bus_message *call, const char *name,
                 sd_bus_message_handler_t handler, void *userdata, sd_bus_error *error);
void holds_drop_departed(Holds *holds);

/* Those that count, which are root's and those of the user at the seat. The names are escaped. */
void holds_list(const Holds *holds, StrList *ret);
void holds_clear(Holds *holds);
