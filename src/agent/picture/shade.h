/* SPDX-License-Identifier: MIT */
/* What darkens one panel's picture. Each kind of desktop has its own way. */
#pragma once

#include "desktop/desktop.h"

#define SHADE_MIRRORED "another monitor shows the same picture, and would be darkened too"

/* The first member of its shading's own struct. */
typedef struct Shade {
    LIST_ENTRY(Shade) link;
    Desktop *desktop;

    /* What is wanted */
    ViewOutput output;
    double signal; /* the factor for each pixel's value; at 1, nothing of the shade may exist */
    bool by_gamma;
    const char *night_light; /* a program that sets the gamma ramp, or NULL */

    /* What has come of it */
    bool works, uses_gamma;
    char status[160]; /* if it works, what does the darkening; or else why it cannot, as a clause */
} Shade;

typedef struct Shading {
    size_t size; /* of that struct, which starts out zeroed */

    /* Takes in a reading of the desktop. show() follows. */
    void (*review)(Shade *shade, const View *view);

    /* Brings the screen into line, waits until the desktop has heard that, and sets the outcome. */
    void (*show)(Shade *shade);
    void (*end)(Shade *shade); /* the signal is 1 by then */

    /* Optional, for a shade that can outlast its agent. */
    void (*mend)(Listener *listener);
} Shading;

extern const Shading shading_wayland, shading_shell, shading_randr;

void shade_conclude(Shade *shade, bool works, const char *format, ...) PRINTF_LIKE(3, 4);

/* The opacity of a black layer that gives its signal, of 255. */
uint8_t shade_opacity(const Shade *shade);
