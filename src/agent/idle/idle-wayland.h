/* SPDX-License-Identifier: MIT */
/* Hears of idleness from a compositor, without polling. */
#pragma once

#include "desktop/desktop.h"

/* Through ext-idle-notify-v1, which obeys the compositor's inhibitors. desktop is a Wayland. */
const char *idle_watch_wayland(Desktop *desktop, uint32_t ms);
