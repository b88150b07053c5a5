/* SPDX-License-Identifier: MIT */
/* What the laptop draws from all its batteries together. */
#pragma once

#include "paneld/linux/power.h"

typedef struct Meter {
    struct MeterBattery {
        char *syspath;
        double volts; /* at the start, to turn a charge into an energy */
    } * batteries;
    size_t count;
    bool counts_energy; /* no battery gives a rate */
    double full_wh;     /* 0 if that is unknown */
} Meter;

void meter_open(Meter *meter, const Power *power);

/* Whether the batteries have a rate, and that is 0. */
bool meter_gives_zero(const Meter *meter);

/* Settles on the rate, or else on the energy. Returns false if the batteries give neither. */
bool meter_choose(Meter *meter);
void meter_close(Meter *meter);

/* In W, or else the Wh that are left. Returns false if firmware does not know just now. */
bool meter_read(const Meter *meter, double *ret);
