/* SPDX-License-Identifier: MIT */
/* Which desktop this is. */
#pragma once

#include "desktop/desktop.h"

/* The names of the back ends in this build, separated by spaces. */
char *detect_names(void);

/* Opens the first back end whose desktop runs, or returns NULL. only, if not NULL, is the one to
 * try. A desktop that is silent for DESKTOP_PATIENCE ends the search. */
Desktop *detect_desktop(Listener *listener, const char *only);

/* Whether the session has a power manager of its own, which dims an idle screen. */
bool detect_own_dimming(const Desktop *desktop);
