/* SPDX-License-Identifier: MIT */
/* Passes the daemon's requests to the desktop, and the desktop's state to the daemon. */
#pragma once

#include "desktop/desktop.h"

typedef struct Relay Relay;

/* Connects to the system bus. Returns NULL after logging why it cannot. */
Relay *relay_new(void);
void relay_free(Relay *relay);
DEFINE_CLEANUP(Relay *, relay_free)

/* What a back end is to be opened with. */
Listener *relay_listener(Relay *relay);

typedef enum RelayEnd {
    RELAY_STOPPED, /* by a signal */
    RELAY_DESKTOP_GONE,
    RELAY_FAILED,
} RelayEnd;

/* Serves an open desktop. A relay does that only once. */
RelayEnd relay_run(Relay *relay, Desktop *desktop, const char *session);
