/* SPDX-License-Identifier: MIT */
/* Plasma's brightness slider.
 *
 * KWin never reads the backlight again. Told of a level, it animates there from its own last one,
 * so to tell it afterwards is a flash. Instead the daemon hands over each step of a ramp, and KWin
 * does the writing. */
#pragma once

#include "paneld/agent/desktop.h"

void powerdevil_open(Listener *listener);
void powerdevil_close(void);

/* Looks for the panel's slider. Returns whether there is just one. */
bool powerdevil_find(void);
int powerdevil_set_level(Desktop *desktop, uint32_t level, uint32_t max_brightness);
