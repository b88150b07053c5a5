/* SPDX-License-Identifier: MIT */
/* labwc mirrors by position, and keeps all that a configuration does not say. So another monitor
 * may be restated there, unless that would wake it. */
#pragma once

#include "paneld/agent/wayland.h"

bool labwc_is_the_compositor(const Wayland *w);

/* By the kernel's word, since labwc goes on calling a monitor enabled while it is powered off. */
bool labwc_output_is_lit(const char *name);
