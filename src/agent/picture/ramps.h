/* SPDX-License-Identifier: MIT */
/*
 * The gamma ramps of an X server's CRTCs. A ramp outlasts the client that set it, so the one that
 * was there before is kept in a property of the root window, where any later program finds it.
 */
#pragma once

#include "x11/outputs.h"

typedef enum RampState {
    RAMP_UNTOUCHED, /* no earlier ramp is kept */
    RAMP_OURS,      /* it is the kept one, or that one darkened */
    RAMP_TAKEN,     /* somebody has set another since */
    RAMP_MISSING,   /* the CRTC has none, or the server does not answer */
} RampState;

typedef struct CrtcRamp {
    XServer *server;
    xcb_randr_crtc_t crtc;
    xcb_atom_t property;
} CrtcRamp;

CrtcRamp ramp_of(XServer *server, xcb_randr_crtc_t crtc);

/* Sets the earlier ramp times signal, unless somebody has taken the ramp. Under 1, it first keeps
 * the present ramp if none is kept. Returns the state afterwards. */
RampState ramp_darken(const CrtcRamp *ramp, double signal);
bool ramp_reaches_full_light(const CrtcRamp *ramp); /* as it is now, in any colour */
void ramp_forget(const CrtcRamp *ramp);

/* Puts back every kept ramp of the session's X server that nobody has taken. */
void ramps_mend(Listener *listener);
