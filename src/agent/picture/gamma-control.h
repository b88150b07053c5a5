/* SPDX-License-Identifier: MIT */
/* One output's gamma ramp, which a compositor lends to one client at a time. */
#pragma once

#include "wayland/wayland.h"

typedef struct GammaControl {
    Wayland *wayland;
    struct zwlr_gamma_control_v1 *control; /* while it is lent */
    uint32_t size;
    double signal;
    bool was_refused;
} GammaControl;

/* Whether it is worth asking. Under Hyprland, a refusal keeps every later client out too. */
bool gamma_control_is_offered(const GammaControl *g);

/* Returns whether the ramp now has this signal. */
bool gamma_control_show(GammaControl *g, struct wl_output *output, double signal);
void gamma_control_give_back(GammaControl *g);
