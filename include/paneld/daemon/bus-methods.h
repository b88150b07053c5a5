/* SPDX-License-Identifier: MIT */
/* A panel's methods. Each parses, validates, authorizes, acts and replies. */
#pragma once

#include "paneld/daemon/authority.h"
#include "paneld/daemon/panel.h"

/* The userdata of each method. */
typedef struct MethodTarget {
    Panel *panel;
    Authority *authority;
} MethodTarget;

int method_set_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error);
int method_fade_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error);
int method_step_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error);
int method_adjust_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error);
int method_set_dimmed(sd_bus_message *call, void *userdata, sd_bus_error *error);
int method_reapply(sd_bus_message *call, void *userdata, sd_bus_error *error);
int method_set_auto_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error);
int method_forget_auto_curve(sd_bus_message *call, void *userdata, sd_bus_error *error);
int method_try_refresh(sd_bus_message *call, void *userdata, sd_bus_error *error);
int method_set_refresh_mode(sd_bus_message *call, void *userdata, sd_bus_error *error);
