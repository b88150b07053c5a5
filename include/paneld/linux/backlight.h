/* SPDX-License-Identifier: MIT */
/* A device of the backlight class. */
#pragma once

#include "paneld/limits/machine.h"
#include "paneld/linux/attribute.h"
#include "paneld/linux/sysfs.h"

typedef struct Backlight {
    char *syspath, *name;
    char *type; /* firmware, platform or raw */
    Attribute level;
    Attribute actual; /* never the level: it can be on another scale, and is 0 while off */
    uint32_t max_brightness;
    bool perceptual; /* sysfs scale is non-linear */
    bool says_linear;
    bool awaits_udev; /* it cannot be written until the rules have run, and an event will tell */
    bool external;    /* a monitor's, over DDC/CI or USB */
    Overrides overrides;
} Backlight;

Backlight *backlight_new(struct udev_device *device);
Backlight *backlight_copy(const Backlight *backlight);
Backlight *backlight_free(Backlight *backlight);

bool backlight_is_off(const Backlight *backlight);

/* backlight may be NULL. The VBT is left for the caller. */
Machine backlight_machine(const Backlight *backlight);

/* Whether a level is known to be proportional to PWM duty, or to more than that. */
bool backlight_is_duty(const Backlight *backlight);
