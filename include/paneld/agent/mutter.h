/* SPDX-License-Identifier: MIT */
/* The DisplayConfig interface of Mutter, and of Muffin, which has it under another name. */
#pragma once

#include "paneld/agent/desktop.h"

/* name is that of both the service and the interface. Returns the session's bus, which is valid
 * until mutter_close(), or NULL. */
sd_bus *mutter_open(const Listener *listener, const char *name, const char *path);
void mutter_close(void);
int mutter_read(View *ret);
int mutter_set_rate(const char *output, double hz, sd_bus_error *error);
