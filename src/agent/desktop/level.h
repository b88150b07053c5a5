/* SPDX-License-Identifier: MIT */
/* The backlight as any program of the session sees it, for the times when the daemon is away. */
#pragma once

#include "paneld/linux/bus.h"

int level_read(const char *name, uint32_t *ret);

/* Through logind. Waits, and logs a failure. */
void level_write(sd_bus *system_bus, const char *name, uint32_t level);
