/* SPDX-License-Identifier: MIT */
/* What a driver makes of its levels, by what it has read back as actual_brightness. */
#pragma once

#include "paneld/util/base.h"

#define RESPONSE_POINTS_MAX 40

typedef struct ResponsePoint {
    uint32_t level, reading;
} ResponsePoint;

/* The levels rise, and the readings never fall. A zeroed one knows nothing. */
typedef struct Response {
    uint32_t max_brightness;
    size_t count;
    ResponsePoint points[RESPONSE_POINTS_MAX];
} Response;

/* Whether a reading is on the scale of the levels at all. */
bool response_is_plausible(const Response *response, ResponsePoint point);

/* Returns false, and changes nothing, if the point contradicts the others. To make room, it drops
 * the one that says least, but not the one at kept_level. */
bool response_add(Response *response, ResponsePoint point, uint32_t kept_level);

/* Whether it reaches from this level to the upper part of the range, and says more than the levels
 * do; and whether it has proved to repeat them. */
bool response_is_useful(const Response *response, uint32_t lowest_level);
bool response_is_echo(const Response *response);
bool response_has_level(const Response *response, uint32_t level);

/* The reading of any level, and the way back. Each rises a little even where the driver stalls. */
double response_reading(const Response *response, double level);
double response_level(const Response *response, double reading);

/* As "MAX,LEVEL:READING,...", or as nothing if it knows nothing. */
char *response_format(const Response *response);
bool response_parse(const char *text, Response *ret);
