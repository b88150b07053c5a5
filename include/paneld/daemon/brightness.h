/* SPDX-License-Identifier: MIT */
/* Connects a dimmer to a backlight and to the clock. */
#pragma once

#include "paneld/core/dimmer.h"
#include "paneld/core/limits.h"
#include "paneld/linux/backlight.h"
#include "paneld/linux/connector.h"
#include "paneld/linux/loop.h"

typedef struct BrightnessHooks {
    Hook changed;
    Hook chosen;       /* the dimmer's target is now the user's choice */
    Hook before_write; /* the last moment to tell of an adapter event */
} BrightnessHooks;

typedef struct Brightness {
    sd_bus *bus;
    const Connector *connector;
    BrightnessHooks hooks;
    Timer timer;
    usec_t ramp_duration;
    usec_t asleep_until; /* between logind's two signals, with a limit in case it dies */

    Backlight *backlight; /* NULL without one; the dimmer is then zeroed */
    const char *reason;   /* why this backlight */
    bool approximate;     /* its levels are not known to be duty */
    Dimmer dimmer;
    sd_bus_slot *lid_question;
    int error; /* of the last write */
    bool conceded, logged_correction;
} Brightness;

void brightness_init(Brightness *b, sd_event *event, sd_bus *bus, const Connector *connector,
                     BrightnessHooks hooks);
void brightness_finish(Brightness *b);

/* backlight may be NULL. Returns whether it is a new one. */
bool brightness_configure(Brightness *b, const Backlight *backlight, const char *reason,
                          const Limits *limits, usec_t ramp_duration);
void brightness_detach(Brightness *b);

/* These return the error of the last write, which is their own unless a dwell holds that back. */
int brightness_set(Brightness *b, double percent, usec_t duration);
int brightness_adjust(Brightness *b, double delta, usec_t duration);

/* Ramps to a remembered percentage, once the screen is on. */
void brightness_restore(Brightness *b, double percent);

/* Looks for another writer's level in sysfs. */
void brightness_observe(Brightness *b);
void brightness_power_changed(Brightness *b);
void brightness_sleep(Brightness *b);
void brightness_resume(Brightness *b);

/* Before the daemon exits: blocks for at most one dwell, and writes the target. */
void brightness_finish_ramp(Brightness *b);

char *brightness_status(const Brightness *b);
