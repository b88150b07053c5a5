/* SPDX-License-Identifier: MIT */
/* Reads the reply of GetCurrentState, and restates it for ApplyMonitorsConfig. */
#pragma once

#include "desktop/desktop.h"
#include "paneld/linux/json.h"

#define LAYOUT_SIGNATURE "ua((ssss)a(siiddada{sv})a{sv})a(iiduba(ssss)a{sv})a{sv}"

void layout_view(const json_object *state, View *ret);

/* Whether the same monitors are plugged in, but are set up in another way. */
bool layout_was_edited(const json_object *before, const json_object *after);

/* Appends the arguments that change one output's rate for now, and leave all else as it is. */
int layout_append(sd_bus_message *call, const json_object *state, const char *output, double hz,
                  sd_bus_error *error);
