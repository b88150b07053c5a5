/* SPDX-License-Identifier: MIT */
/* Connects a panel's dimmer to its backlight, to the clock and to the bus. */
#pragma once

#include "paneld/core/dimmer.h"
#include "paneld/linux/backlight.h"
#include "paneld/linux/loop.h"

typedef struct Panel Panel;

typedef struct Brightness {
    Backlight *backlight; /* NULL without one; the dimmer is then zeroed */
    const char *reason;   /* why this backlight */
    bool approximate;     /* its levels are not known to be duty */
    Dimmer dimmer;
    Timer timer;
    sd_bus_slot *lid_question;
    int error; /* of the last write */
    bool conceded, logged_correction;
} Brightness;

void brightness_init(Panel *panel);
void brightness_finish(Panel *panel);

/* backlight may be NULL. */
void brightness_configure(Panel *panel, const Backlight *backlight, const char *reason);
void brightness_detach(Panel *panel);

/* These return the error of the last write, which is their own unless a dwell holds that back. */
int brightness_set(Panel *panel, double percent, usec_t duration);
int brightness_adjust(Panel *panel, double delta, usec_t duration);

/* Ramps to a remembered percentage, once the screen is on. */
void brightness_restore(Panel *panel, double percent);

/* Looks for another writer's level in sysfs. */
void brightness_observe(Panel *panel);
void brightness_power_changed(Panel *panel);
void brightness_resume(Panel *panel);

/* Before the daemon exits: blocks for at most one dwell, and writes the target. */
void brightness_finish_ramp(Panel *panel);

usec_t brightness_ramp_duration(const Panel *panel);
char *brightness_status(const Panel *panel);
