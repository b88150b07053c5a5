/* SPDX-License-Identifier: MIT */
/* The daemon's objects on the bus. */
#pragma once

#include "paneld/linux/loop.h"

typedef struct Panel Panel;
struct Manager;

/* The values that clients were last told. sd-bus reads properties straight from here. */
typedef struct PanelObject {
    char *path;
    sd_bus_slot *slot;

    char *connector, *vendor, *profile;
    uint16_t product;
    uint32_t width, height;

    char *backlight, *backlight_reason, *backlight_status;
    double brightness, dwell_ms;
    uint32_t level, min_level, max_level, max_brightness;
    int linear, floor_approximate, on_battery;

    char *refresh_mode, *refresh_status, *desktop;
    double refresh_hz;
    int refresh_pending;

    char *config_digest; /* changes when Settings, Warnings or RefreshRates does */
} PanelObject;

int bus_manager_publish(struct Manager *manager);

/* Call after each configuration; the first call adds the object. */
void bus_panel_publish(Panel *panel);

/* Signals the properties that differ from what clients were last told. */
void bus_panel_announce(Panel *panel);
void bus_panel_withdraw(Panel *panel);

int method_set_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error);
int method_fade_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error);
int method_step_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error);
int method_adjust_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error);
int method_set_refresh_mode(sd_bus_message *call, void *userdata, sd_bus_error *error);
