/* SPDX-License-Identifier: MIT */
/*
 * The agent as KWin's backlight. KWin takes the first that a client offers it, and sends that each
 * frame of its animations in place of having PowerDevil write them.
 */
#pragma once

#include "wayland/wayland.h"

typedef struct KwinBacklight {
    struct kde_external_brightness_v1 *manager;
    struct kde_external_brightness_device_v1 *device;
    Hook heard; /* is called after each frame */

    double wanted;   /* the slider times the dim, from 0 to 1. Its owner keeps this up to date */
    bool is_taken;   /* no event says so, but a frame shows it */
    double frame;    /* the last, from 0 to 1 */
    double headroom; /* by which KWin multiplies the light for HDR content */
    bool is_settled; /* no more frames are due */
} KwinBacklight;

/* slider is KWin's, from 0 to 1. Does nothing if the offer stands, or if KWin takes none. */
void kwin_backlight_offer(KwinBacklight *backlight, Wayland *w, double slider, Hook heard);
void kwin_backlight_withdraw(KwinBacklight *backlight);

/* Where the frames will end, from 0 to 1. */
double kwin_backlight_target(const KwinBacklight *backlight);
