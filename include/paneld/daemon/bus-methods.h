/* SPDX-License-Identifier: MIT */
/* A panel's methods. */
#pragma once

#include "paneld/daemon/authority.h"
#include "paneld/daemon/panel.h"

/* The userdata of each method. */
typedef struct MethodTarget {
    Panel *panel;
    Authority *authority;
} MethodTarget;

/* Serves all that change something: parses the call into an event, validates and authorizes that,
 * dispatches it, and replies. */
int method_request(sd_bus_message *call, void *userdata, sd_bus_error *error);
int method_get_changes(sd_bus_message *call, void *userdata, sd_bus_error *error);
