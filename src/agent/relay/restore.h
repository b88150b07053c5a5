/* SPDX-License-Identifier: MIT */
/* Leaves no trace of paneld in the desktop. */
#pragma once

#include "desktop/desktop.h"
#include "relay/panels.h"

/* Puts back each rate that the daemon replaced under this desktop, unless somebody has changed it
 * since, and keeps the brightness. view has just been read. Returns whether all went well. */
bool restore_rates(Desktop *desktop, const View *view, const Panels *panels);
