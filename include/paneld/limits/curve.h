/* SPDX-License-Identifier: MIT */
/* Between percentages of the usable range and sysfs levels. */
#pragma once

#include "paneld/util/base.h"

#define CURVE_STEP_PERCENT 5.0

typedef struct Curve {
    uint32_t floor, ceiling; /* floor <= ceiling; the floor is 0 only where that is lit */
    bool linear;
    uint32_t least_step; /* in levels; 0 stands for 1 */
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
bool curve_contains(const Curve *curve, uint32_t level);
uint32_t curve_level(const Curve *curve, double percent);

/* The inverse of curve_level(). A level outside the range counts as the nearer end. */
double curve_percent(const Curve *curve, uint32_t level);

/* Adds delta to percent, and as much more as it takes to move the least step. Stops at the ends. */
double curve_adjust(const Curve *curve, double percent, double delta);
