/* SPDX-License-Identifier: MIT */
/* A panel as the JSON that status prints, and what can be read from that. */
#pragma once

#include "paneld/limits/curve.h"
#include "paneld/linux/json.h"

/* It has the properties in snake case, the path, and estimates of nits and watts. */
json_object *panel_from_properties(const char *path, json_object *properties);

bool panel_rate_is_pending(const json_object *panel);

/* Whether automatic brightness is on, and has no light sensor to go by. */
bool panel_lacks_sensor(const json_object *panel);

/* The value of one of a panel's settings; "" if it is unknown. */
const char *panel_setting(const json_object *panel, const char *key);

Curve panel_curve(const json_object *panel);

/* The share of the full light that level 0 stands for, by the driver's minimum. */
double panel_dimmest_share(const json_object *panel);
