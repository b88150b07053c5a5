/* SPDX-License-Identifier: MIT */
/* What the machine itself says about its backlight: the layer between defaults and profiles. */
#pragma once

#include "paneld/firmware/edid.h"
#include "paneld/firmware/vbt.h"
#include "paneld/limits/curve.h"

typedef enum Driver {
    DRIVER_OTHER,
    DRIVER_INTEL,
    DRIVER_AMDGPU,
} Driver;

/* A backlight, as sysfs and udev show it. A zeroed one stands for none. */
typedef struct Machine {
    Driver driver;
    Scale scale;
    bool reads_back;  /* actual_brightness is the hardware's own number */
    bool says_linear; /* scale is "linear", and not merely unknown */
    Vbt vbt;
} Machine;

typedef enum LightKind {
    LIGHT_UNKNOWN,
    LIGHT_PWM,
    LIGHT_AUX, /* the panel is sent a number, often in nits */
    LIGHT_OLED,
} LightKind;

/* Where it is known, duty = min + (1 - min) * gain * level / max_brightness. */
typedef struct Drive {
    LightKind kind;
    const char *min_origin; /* NULL if min_percent is unknown */
    double min_percent, gain;
    double pwm_hz;       /* 0 if unknown */
    double zero_percent; /* the duty at which actual_brightness is 0; 0 if unknown */
    double full_reading; /* and what that is at full duty; 0 for max_brightness */
} Drive;

Drive machine_drive(const Machine *machine, const Edid *edid);

/* By how many levels a step must move to change the duty, if that is more than one; or else 0. */
uint32_t machine_least_step(const Machine *machine);
const char *light_kind_name(LightKind kind);
