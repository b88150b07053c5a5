/* SPDX-License-Identifier: MIT */
/* Connects a lamp to its backlight and to the clock. */
#pragma once

#include "paneld/daemon/carrier.h"
#include "paneld/daemon/lookout.h"
#include "paneld/limits/limits.h"

typedef struct Brightness {
    Hook changed;
    Lookout lookout;
    Timer timer;

    Backlight *backlight; /* NULL without one; the lamp is then zeroed */
    const char *reason;   /* why this backlight */
    bool approximate;     /* its floor is not known to be duty */
    Lamp lamp;
    Carrier carrier;
    int error; /* of the last write */
    bool conceded, logged_correction;
} Brightness;

void brightness_init(Brightness *b, sd_event *event, const Logind *logind,
                     const Connector *connector, Hook changed);
void brightness_finish(Brightness *b);

/* backlight may be NULL. Returns whether it is a new one. Follow it with brightness_advance(). */
bool brightness_configure(Brightness *b, const Backlight *backlight, const char *reason,
                          const Limits *limits);
void brightness_detach(Brightness *b);

/*
 * An event reaches the lamp in two steps:
 *
 *     Lamp *lamp = brightness_lamp(b);   which has caught up with sysfs, or is NULL
 *     lamp_...(lamp, now_us(), ...);
 *     brightness_advance(b);             makes the write that is due, and returns the last one's
 * error
 */
Lamp *brightness_lamp(Brightness *b);
int brightness_advance(Brightness *b);

/* A uevent has told of a write. */
void brightness_observe(Brightness *b, Writer writer);
void brightness_resume(Brightness *b);

/* What the carrier writes from now on is another program's write again. */
void brightness_stop_carrying(Brightness *b);

/* The lid has opened, the rate has changed, or an agent has said so. */
void brightness_screen_came_on(Brightness *b);

/* Before the daemon exits: blocks for at most one dwell, and writes the undimmed target. */
void brightness_wind_up(Brightness *b);

char *brightness_status(const Brightness *b);
