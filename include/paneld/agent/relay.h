/* SPDX-License-Identifier: MIT */
/* Passes the daemon's requests to the desktop, and the desktop's state to the daemon. */
#pragma once

#include "paneld/agent/desktop.h"

/* Connects to the system bus. Returns what a back end is to be opened with, or NULL after logging
 * why not. Call relay_finish() in either case. */
const Listener *relay_init(void);
void relay_finish(void);

typedef enum RelayEnd {
    RELAY_STOPPED, /* by a signal */
    RELAY_DESKTOP_GONE,
    RELAY_FAILED,
} RelayEnd;

/* Serves an open desktop. It can be called once after each relay_init(). */
RelayEnd relay_run(const Desktop *desktop, const char *session);
