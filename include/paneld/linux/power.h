/* SPDX-License-Identifier: MIT */
/* Whether the machine runs on its battery. */
#pragma once

#include "paneld/linux/sysfs.h"

typedef struct Supply {
    char *syspath, *name;
    bool is_battery; /* or else an adapter */
    bool is_mains;
    bool ignored; /* by PANELD_IGNORE */
    bool present; /* a battery's bay may be empty */
    bool feeding; /* an adapter that is online, or a battery that is charging */
} Supply;

typedef struct Power {
    Supply *supplies; /* without those of mice and pens */
    size_t count;
    bool has_battery, charging;
    uint32_t online; /* one bit an adapter */
    bool on_battery;
    bool in_doubt; /* a supply could not be read */
} Power;

/* Finds the supplies. Follow it with power_read(). */
int power_scan(struct udev *udev, Power *power);
const Supply *power_find(const Power *power, const char *syspath);

/* Asks firmware, which can take a second. Returns whether an adapter was plugged or pulled. */
bool power_read(Power *power);

/* Asks firmware too. Several batteries count as one, by their energies. In percent; 0 if unknown.
 */
double power_read_charge(const Power *power);
void power_clear(Power *power);

/* Whether the device is of a kind that power_scan() lists. */
bool power_is_supply(const char *syspath);
