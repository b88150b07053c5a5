/* SPDX-License-Identifier: MIT */
/* The clients that want the panels as on AC, for as long as they are connected. */
#pragma once

#include "paneld/daemon/callers.h"
#include "paneld/util/strlist.h"

typedef struct Holds {
    LIST_HEAD(, Hold) list;
    const Seat *seat;
    Hook changed;
} Holds;

/* A second call changes only the name. Without one, that of the caller's program is used. */
int holds_add(Holds *holds, Caller *caller, const char *name);
void holds_drop_departed(Holds *holds);

/* Those that count, which are root's and those of the user at the seat. The names are escaped. */
void holds_list(const Holds *holds, StrList *ret);
void holds_clear(Holds *holds);
