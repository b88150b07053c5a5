/* SPDX-License-Identifier: MIT */
#include "picture/shade.h"

#include <math.h>
#include <stdio.h>

void shade_conclude(Shade *shade, bool works, const char *format, ...) {
    va_list arguments;

    va_start(arguments, format);
    CLEANUP_FREE char *text = xvasprintf(format, arguments);
    va_end(arguments);
    snprintf(shade->status, sizeof(shade->status), "%s", text);
    shade->works = works;
}

uint8_t shade_opacity(const Shade *shade) {
    return (uint8_t)lround(UINT8_MAX * (1 - shade->signal));
}
