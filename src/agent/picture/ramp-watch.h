/* SPDX-License-Identifier: MIT */
/*
 * Hears when another client of the X server sets a gamma ramp, as Cinnamon's colour manager does
 * some time after a login or a switch. RandR has no event for that, so the RECORD extension passes
 * that one request on, over a connection of its own.
 */
#pragma once

#include "picture/shade.h"
#include "x11/xserver.h"

typedef struct RampWatch {
    XServer server;
    const Shade *shade;
    unsigned recording; /* the request that the server answers again for each ramp */
} RampWatch;

/* Asks for a reading whenever a client other than own sets a ramp while the shade needs it. Does
 * nothing if the server lacks the extension. */
void ramp_watch_open(RampWatch *watch, const Shade *shade, const XServer *own);
void ramp_watch_close(RampWatch *watch);
