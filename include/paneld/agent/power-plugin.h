/* SPDX-License-Identifier: MIT */
/* The power plugin of GNOME's settings daemon, and of Cinnamon's, which may follow the room's
 * light. */
#pragma once

#include "paneld/agent/desktop.h"

typedef struct PowerPlugin {
    const char *bus_name, *schema;
    bool on_without_setting;

    const Listener *listener;
    sd_bus *bus;
    sd_bus_slot *proxy_match;
} PowerPlugin;

/* Fill in the first group of fields before. Tells the listener when the answer may have changed. */
int power_plugin_watch(PowerPlugin *plugin, const Listener *listener, sd_bus *session_bus);
void power_plugin_finish(PowerPlugin *plugin);

/* Whether it runs, has a light sensor, and is set to follow that. */
bool power_plugin_adjusts(const PowerPlugin *plugin);
