/* SPDX-License-Identifier: MIT */
/* A panel's last changes of level and rate, for "panelctl why". */
#pragma once

#include <systemd/sd-bus.h>

#include "paneld/policy/policy.h"

typedef struct History {
    struct {
        usec_t time; /* since 1970, as the monotonic clock stands still in a sleep */
        Change change;
    } entries[32];
    size_t count; /* of all that there have been */
} History;

void history_add(History *history, const Change *change);

/* As an a(tsuds), oldest first. */
int history_append(const History *history, sd_bus_message *reply);
