/* SPDX-License-Identifier: MIT */
/* The agent's side of the extension, through which GNOME Shell asks for levels. */
#pragma once

#include "gnome/mutter.h"

/* Each desktop here is a Mutter. */
int takeover_watch(Mutter *m);

/* These are the back end's functions of the same names. */
void takeover_follow_daemon(Desktop *desktop);
int takeover_set_slider(Desktop *desktop, double percent);
