/* SPDX-License-Identifier: MIT */
/* Another program that follows the ambient light. */
#pragma once

#include "paneld/agent/desktop.h"

/* Returns its name, or NULL. The listener is told when the one that was found ends. */
const char *adjuster_find(const Listener *listener);
void adjuster_forget(void);
