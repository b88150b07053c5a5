/* SPDX-License-Identifier: MIT */
/* What the files of the back end for Plasma share. */
#pragma once

#include "plasma/backlight.h"
#include "wayland/heads.h"

#define POWERDEVIL "org.kde.ScreenBrightness"

#define CAN_VARY_RATE 0x2U
#define CAN_SET_BRIGHTNESS 0x80U
#define CAN_FOLLOW_LIGHT 0x4000U /* there is a sensor */
#define SLIDER_MAX 10000U

typedef struct Device {
    Head head;
    uint32_t global_id; /* before Plasma 6.7, each device is a global */
    uint32_t capabilities;
    bool hdr, follows_light;
    bool has_slider;
    uint32_t slider, dimming; /* of SLIDER_MAX */
} Device;

typedef struct Kde {
    Wayland wayland;
    struct kde_output_management_v2 *management;
    struct kde_output_device_registry_v2 *registry;
    struct wl_list devices;
    sd_bus *bus; /* the session's */
    bool has_powerdevil;

    KwinBacklight backlight;
    bool is_offering;

    /* KWin saves its settings at each move of the slider. One is on its way at a time, so that a
     * slow KWin skips moves and does not queue them. */
    struct kde_output_configuration_v2 *move;
    uint32_t moves_to, next_position;
    bool has_next_position, is_still;
} Kde;

/* slider.c: KWin's slider, and who writes the level that it stands for. */

/* Works out the desktop's Levels anew, and tells the listener if they have changed. */
void slider_update(Kde *k);
void slider_hear(Device *device, uint32_t position);

/* These are the back end's functions of the same names. */
void slider_follow_daemon(Desktop *desktop);
int slider_set_slider(Desktop *desktop, double percent);
int slider_set_level(Desktop *desktop, uint32_t level, uint32_t max_brightness);
void slider_sync(Desktop *desktop, sd_bus_message *call);

/* Leaves KWin with the level that is on the screen, and with PowerDevil's backlight. */
void slider_give_back(Kde *k);
