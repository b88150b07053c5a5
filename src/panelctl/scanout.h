/* SPDX-License-Identifier: MIT */
/* Counts a panel's real rate, at a moment when opening its card can harm no compositor. */
#pragma once

#include "paneld/linux/connector.h"
#include "paneld/linux/json.h"

/* Takes up to 5 s. panel is the daemon's latest view. Returns NULL, or why nothing was counted. */
const char *scanout_count(sd_bus *bus, const json_object *panel, const Connector *connector,
                          double *ret_hz);

/* Whether the panel is faster than its mode. A slower one is no fault: drivers slow an idle one. */
bool scanout_exceeds(double counted_hz, double mode_hz);
