/* SPDX-License-Identifier: MIT */
/* Which brightness belongs to which light. It bends to the user's corrections, and never falls. */
#pragma once

#include "paneld/util/base.h"

#define LIGHT_POINTS_MAX 24
#define LIGHT_SAME_WITHIN 0.5 /* in log(1 + lux) */
#define LUX_MAX 1e6

typedef struct LightPoint {
    double lux, percent;
} LightPoint;

/* A zeroed one has learnt nothing. */
typedef struct LightCurve {
    LightPoint points[LIGHT_POINTS_MAX]; /* oldest first */
    size_t count;
} LightCurve;

/* In log(1 + lux). */
double light_points_distance(LightPoint a, LightPoint b);

/* Whether a curve through both would fall. */
bool light_points_contradict(LightPoint a, LightPoint b);

double light_curve_percent(const LightCurve *curve, double lux);

/* The curve then passes through point. Points that are near it, or that contradict it, go. */
void light_curve_learn(LightCurve *curve, LightPoint point);

/* As "LUX:PERCENT LUX:PERCENT ...". If any of it is unsound: false, and an empty curve. */
bool light_curve_parse(const char *text, LightCurve *ret);
char *light_curve_format(const LightCurve *curve);
