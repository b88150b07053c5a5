/* SPDX-License-Identifier: MIT */
/* Passes the daemon's requests to the desktop, and the desktop's rates to the daemon. */
#pragma once

#include "paneld/agent/desktop.h"

/* Runs until the desktop ends. only, if not NULL, is the one back end to try. */
int relay_run(const char *session, const char *only);

/* The names of the back ends in this build, separated by spaces. */
char *relay_desktop_names(void);
