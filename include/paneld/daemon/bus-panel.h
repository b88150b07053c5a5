/* SPDX-License-Identifier: MIT */
/* A panel's object on the bus. */
#pragma once

#include "paneld/daemon/bus-methods.h"

/* Most fields are the values that clients were last told; sd-bus reads them straight from here. */
typedef struct PanelObject {
    MethodTarget target; /* first, since sd-bus hands methods the object's address */
    sd_bus *bus;
    char *path;
    sd_bus_slot *slot;

    char *connector, *vendor, *profile;
    uint16_t product;
    uint32_t width, height;

    char *backlight, *backlight_reason, *backlight_status, *backlight_kind;
    double brightness, dwell_ms;
    uint32_t level, min_level, max_level, max_brightness;
    int dimmed, linear, floor_approximate, on_battery;

    char *auto_status, *idle_status;
    double ambient_lux;
    uint32_t idle_dim_sec;
    int auto_brightness, desktop_auto_brightness;

    char *refresh_mode, *refresh_status, *refresh_switch, *desktop;
    double refresh_hz, replaced_hz;
    int refresh_pending, refresh_trial;

    char *config_digest; /* changes when Settings, Warnings or RefreshRates does */
    char *points_digest; /* and when AutoPoints does */
} PanelObject;

/* Puts a configured panel on the bus, and from then on announces its changes. */
PanelObject *bus_panel_new(sd_bus *bus, Authority *authority, Panel *panel, size_t number);
PanelObject *bus_panel_free(PanelObject *object);

/* Call after each further configuration. */
void bus_panel_reconfigured(PanelObject *object);
