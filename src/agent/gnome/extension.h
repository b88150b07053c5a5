/* SPDX-License-Identifier: MIT */
/* paneld's extension of GNOME Shell, as the shell lists it. */
#pragma once

#include "desktop/desktop.h"

#define SHELL "org.gnome.Shell"
#define SHELL_PATH "/org/gnome/Shell"
#define EXTENSION_PATH "/org/paneld/shell"
#define EXTENSION_INTERFACE "org.paneld.Shell1"

/* Tells the listener when the extension's state may have changed. */
int extension_watch(sd_bus *session_bus, Listener *listener);

/* Turns it on, if that has never been done for this user. *ret is its state, as a word of the
 * property DesktopExtension. */
int extension_attend(sd_bus *session_bus, const char **ret);
