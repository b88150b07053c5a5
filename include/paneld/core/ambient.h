/* SPDX-License-Identifier: MIT */
/* Automatic brightness: which level belongs to the present light, and when to go there. */
#pragma once

#include "paneld/core/daylight.h"
#include "paneld/policy/light-curve.h"

/* A correction that was made at a reading which the next may show to be a glitch. */
typedef struct Doubt {
    usec_t until;
    double lux_before; /* negative if there was no reading before */
    double percent;
    LightCurve curve_before;
} Doubt;

typedef struct Ambient {
    LightCurve curve;
    Daylight daylight;
    usec_t listening_since, weighed_at;
    double to_learn; /* a percentage that waits for a reading; negative if there is none */
    Doubt doubt;

    /* In a dark room, a change of the screen's own light reaches the sensor. */
    usec_t glow_until;
    double glow_from_lux, glow_direction;
} Ambient;

typedef struct AmbientMove {
    double percent;
    usec_t duration;
} AmbientMove;

void ambient_init(Ambient *ambient, const LightCurve *curve);

/* Anything but a number from 0 up counts as no reading. */
void ambient_read(Ambient *ambient, usec_t now, double lux);

/* The sensor is not being heard, as in the dark and in a dim. The level stays. */
void ambient_interrupt(Ambient *ambient);

/* The user wants percent in this light, and had from_percent. */
void ambient_correct(Ambient *ambient, usec_t now, double from_percent, double percent);
void ambient_forget(Ambient *ambient);

/* When to call ambient_advance(); USEC_NEVER in steady light. */
usec_t ambient_deadline(const Ambient *ambient, usec_t now);

/* Returns true if the brightness, which is percent, is to move. */
bool ambient_advance(Ambient *ambient, usec_t now, double percent, AmbientMove *ret);
