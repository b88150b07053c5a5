/* SPDX-License-Identifier: MIT */
/* The power plugin of GNOME's settings daemon, and of Cinnamon's, which may follow the room's
 * light. */
#pragma once

#include "desktop/desktop.h"

typedef struct PowerPlugin {
    const char *bus_name, *schema;
    bool on_without_setting;
} PowerPlugin;

/* Tells the listener when the answer may have changed. The slot is that on the system bus. */
int power_plugin_watch(const PowerPlugin *plugin, Listener *listener, sd_bus *session_bus,
                       sd_bus_slot **ret_slot);

/* Whether it runs, has a light sensor, and is set to follow that; or -ETIMEDOUT. */
int power_plugin_adjusts(const PowerPlugin *plugin, Listener *listener, sd_bus *session_bus);
