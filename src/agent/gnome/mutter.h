/* SPDX-License-Identifier: MIT */
/* The DisplayConfig interface of Mutter, and of Muffin, which has it under another name. */
#pragma once

#include "gnome/power-plugin.h"
#include "idle/idle-mutter.h"
#include "paneld/linux/json.h"

/* What tells GNOME from Cinnamon. */
typedef struct MutterNames {
    const char *service; /* which is the name of the interface too */
    const char *path;
    const char *idle_service, *idle_path;
    PowerPlugin power;
} MutterNames;

typedef struct Mutter {
    Desktop desktop;
    const MutterNames *names;
    sd_bus *bus; /* the session's */
    IdleMonitor idle;
    sd_bus_slot *sensor_match;
    json_object *state;
    bool has_applied; /* since state was read, so that the next change is the agent's own */
    usec_t dialog_until;
} Mutter;

/* Each desktop here is a Mutter. */
bool mutter_open(Desktop *desktop, const MutterNames *names);
void mutter_close(Desktop *desktop);
int mutter_read(Desktop *desktop, View *ret);
int mutter_set_rate(Desktop *desktop, const char *output, double hz, sd_bus_error *error);
const char *mutter_watch_idle(Desktop *desktop, Watch watch, uint32_t ms);
