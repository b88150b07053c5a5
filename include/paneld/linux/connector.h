/* SPDX-License-Identifier: MIT */
/* DRM connectors, through sysfs alone: that wakes no GPU and takes no DRM master. */
#pragma once

#include "paneld/firmware/edid.h"
#include "paneld/linux/sysfs.h"

typedef struct Connector {
    char *syspath;
    char *sysname;    /* card0-eDP-1 */
    const char *name; /* eDP-1 */
    char *card_node;  /* /dev/dri/card0 */
    char *gpu_syspath;
    char driver[32];        /* the GPU's; empty if unknown */
    bool declared_internal; /* by PANELD_INTERNAL */
    bool connected;
    Edid edid;
    const char *edid_fault; /* NULL if edid is valid */
    Overrides overrides;
} Connector;

/* Returns NULL if the device is no connector. */
Connector *connector_new(struct udev_device *device);

/* Without the udev properties, which each scan reads afresh. */
Connector *connector_copy(const Connector *connector);
Connector *connector_free(Connector *connector);

bool connector_same_edid(const Connector *a, const Connector *b);

/* Whether a mux may lead both to one panel: they have the same EDID, on two GPUs. */
bool connector_is_twin(const Connector *a, const Connector *b);
bool connector_is_internal(const Connector *connector);
bool connector_is_dsi(const Connector *connector);

/* Each is true only if the connector is known to have no picture. */
bool connector_is_disabled(const Connector *connector);
bool connector_dpms_is_off(const Connector *connector);

/* amdgpu's level of saving, under which it dims by itself; 0 if that is off, or another driver's.
 */
uint32_t connector_power_savings(const Connector *connector);

/* Whether the kernel has a connector of this name, such as HDMI-A-1, and shows nothing on it. */
bool connector_is_dark(const char *name);
