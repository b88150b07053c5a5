/* SPDX-License-Identifier: MIT */
/* Connects a panel's automatic brightness to the sensor, the lamp and the saved state. */
#pragma once

#include "paneld/core/ambient.h"
#include "paneld/daemon/brightness.h"
#include "paneld/daemon/store.h"
#include "paneld/linux/sensor.h"

typedef struct Automatic {
    Brightness *brightness;
    const Sensor *sensor;
    StoreEntry *saved;
    Hook changed; /* its need of the sensor may have, too */

    Ambient ambient;
    bool configured, configured_on, on;
    char *rival; /* whoever else adjusts the level; NULL if nobody does */
    bool listening;
    unsigned heard_serial;
    Timer timer;

    /* The sensor is claimed only while the screen is lit. */
    Lookout lookout;
    Screen screen;
    usec_t look_at, looked_at;
} Automatic;

/* Fill in the first group of fields before. */
void automatic_init(Automatic *automatic, sd_event *event);
void automatic_finish(Automatic *automatic);

/* on is the configured setting. */
void automatic_configure(Automatic *automatic, bool on);

/* The user's choices, which are saved. */
void automatic_set(Automatic *automatic, bool on);
void automatic_forget(Automatic *automatic);

/* A client has just changed the brightness, from that. */
void automatic_correct(Automatic *automatic, double from_percent);
void automatic_set_rival(Automatic *automatic, const char *rival);

/* Call after any change of the sensor or the lamp. */
void automatic_update(Automatic *automatic);

/* The screen may have come on or gone off. */
void automatic_look(Automatic *automatic);

bool automatic_is_in_charge(const Automatic *automatic);
SensorNeed automatic_need(const Automatic *automatic);
double automatic_lux(const Automatic *automatic);
char *automatic_status(const Automatic *automatic);
