/* SPDX-License-Identifier: MIT */
#pragma once

#include "paneld/util/base.h"

/* Whether a connector is built in, by the kernel's name (eDP-1) or an X driver's (eDP1, eDP). */
bool output_name_is_internal(const char *name);
