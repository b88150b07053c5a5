/* SPDX-License-Identifier: MIT */
/* An X server's outputs, by RandR 1.3. */
#pragma once

#include <xcb/randr.h>

#include "x11/xserver.h"

typedef xcb_randr_get_screen_resources_current_reply_t Resources;

typedef struct Output {
    char *name;
    xcb_randr_get_output_info_reply_t *info;
    xcb_randr_get_crtc_info_reply_t *crtc;
    const xcb_randr_mode_info_t *mode; /* NULL while it is off */
} Output;

/* Fails unless the server has real outputs. Close it even then. */
bool randr_open(XServer *server, Listener *listener,
                void (*handle)(XServer *server, const xcb_generic_event_t *event));

/* The caller frees it. NULL if the server does not answer. */
Resources *randr_resources(XServer *server);
const xcb_randr_mode_info_t *randr_find_mode(const Resources *resources, xcb_randr_mode_t id);

/* One that is not connected gets no name. */
void output_load(XServer *server, const Resources *resources, size_t index, Output *ret);
void output_clear(Output *output);
