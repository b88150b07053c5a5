/* SPDX-License-Identifier: MIT */
/* Whether the daemon's user may do what it has to. */
#pragma once

#include "paneld/linux/backlight.h"
#include "paneld/linux/connector.h"

/* Each warning starts with this. */
#define ACCESS_DENIED "no permission"

/* backlight may be NULL. */
void access_check(const char *root, const Connector *connector, const Backlight *backlight,
                  StrList *warnings);
