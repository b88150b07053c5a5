/* SPDX-License-Identifier: MIT */
/* Whether the machine runs on its battery. */
#pragma once

#include "paneld/linux/sysfs.h"

typedef struct Power {
    StrList adapters; /* the paths of the supplies that can feed the machine */
    bool has_battery;
    uint64_t online; /* one bit an adapter */
    bool on_battery;
} Power;

/* Finds the supplies. Follow it with power_read(). */
int power_scan(struct udev *udev, Power *power);

/* Returns whether an adapter was plugged or pulled since the last call. */
bool power_read(Power *power);
void power_clear(Power *power);
