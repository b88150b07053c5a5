/* SPDX-License-Identifier: MIT */
/* Hears of idleness from a compositor, without polling. */
#pragma once

#include "desktop/desktop.h"

/* Through ext-idle-notify-v1, which before version 2 always obeys the compositor's inhibitors.
 * desktop is a Wayland. */
const char *idle_watch_wayland(Desktop *desktop, Watch watch, uint32_t ms);
