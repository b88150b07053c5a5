/* SPDX-License-Identifier: MIT */
/* The login session that the agent serves. */
#pragma once

#include "paneld/util/base.h"

/* Returns its id, or "" if no session at a seat can be found. */
char *session_find(void);

/* Whether the user has logged out of it. Never true of "". */
bool session_has_ended(const char *session);

/* Whether that is one of the names in XDG_CURRENT_DESKTOP. */
bool session_calls_itself(const char *wanted);

/* Returns a descriptor that holds the session's lock, -EWOULDBLOCK if another agent has it, or
 * another negative errno. */
int session_lock(const char *session);
