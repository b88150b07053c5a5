/* SPDX-License-Identifier: MIT */
/* Two ways to fill in Desktop.watch_idle. Neither polls. */
#pragma once

#include "paneld/agent/desktop.h"

/* Through ext-idle-notify-v1, which obeys the compositor's inhibitors. Needs wayland_open(). */
const char *idle_watch_wayland(const Listener *listener, uint32_t ms);

/* Through an alarm on the X server's IDLETIME counter. */
const char *idle_watch_x11(const Listener *listener, uint32_t ms);
