/* SPDX-License-Identifier: MIT */
/*
 * Between percentages of the usable range and sysfs levels.
 *
 * A light is the level that would give it with a full picture. Under the floor it is no level that
 * paneld writes: the backlight rests at the floor, and the picture keeps a share of its light.
 */
#pragma once

#include "paneld/limits/response.h"

#define CURVE_STEP_PERCENT 5.0

typedef struct Curve {
    uint32_t floor, ceiling; /* floor <= ceiling; the floor is 0 only where that is lit */
    bool linear;
    uint32_t least_step; /* in levels; 0 stands for 1 */
    double depth;        /* in levels, by which the scale goes on under the floor */
    double glow;         /* of level 0, in levels; it matters only with a depth */
    Response response; /* by which the levels from floor to ceiling are evened out; may be empty */
} Curve;

typedef enum Shape {
    SHAPE_BY_DEVICE,
    SHAPE_SQUARE,
    SHAPE_LINEAR,
} Shape;

/* What a driver's levels are like. */
typedef struct Scale {
    uint32_t max_brightness;
    bool perceptual; /* it applies a curve of its own */
    bool zero_is_lit;
    Shape shape; /* as the user wants it */
    uint32_t least_step;
} Scale;

Curve curve_make(Scale scale, double floor_percent, double ceiling_percent);

/* Carries the scale on until the picture keeps darkest_percent. Level 0 has driver_min_percent. */
void curve_deepen(Curve *curve, double darkest_percent, double driver_min_percent,
                  uint32_t max_brightness);

/* Goes by that response, and raises the floor as far as it takes to be sure of least_reading. */
void curve_shape(Curve *curve, const Response *response, double least_reading);

/* The level that would give this light on a driver whose levels are even; and the way back. */
double curve_to_even(const Curve *curve, double light);
double curve_from_even(const Curve *curve, double even);

/* The light that is factor times as strong. */
double curve_scale(const Curve *curve, double light, double factor);

bool curve_contains(const Curve *curve, uint32_t level);
double curve_light(const Curve *curve, double percent);
uint32_t curve_level(const Curve *curve, double percent);

/* The inverse of curve_light(). A light outside the range counts as the nearer end. */
double curve_percent(const Curve *curve, double light);

/* The level and the picture, in percent, that give a light inside the range; and the way back. */
uint32_t curve_level_for(const Curve *curve, double light);
double curve_picture_for(const Curve *curve, double light);
double curve_light_of(const Curve *curve, uint32_t level, double picture);

/* Adds delta to percent, and as much more as it takes to move the least step. Stops at the ends. */
double curve_adjust(const Curve *curve, double percent, double delta);
