/* SPDX-License-Identifier: MIT */
/* Whether the daemon's user may do what it has to. */
#pragma once

#include "paneld/linux/backlight.h"
#include "paneld/linux/connector.h"

/* backlight may be NULL. */
void access_check(const char *root, const Connector *connector, const Backlight *backlight,
                  StrList *warnings);
