/* SPDX-License-Identifier: MIT */
/* KWin saves its output settings at each change. That is the only public sign of those that
 * wl_output does not carry: automatic brightness, the variable rate and HDR. */
#pragma once

#include "paneld/agent/desktop.h"

/* Tells the listener when one of those three changes. */
void kwin_settings_watch(Listener *listener);
void kwin_settings_unwatch(void);
