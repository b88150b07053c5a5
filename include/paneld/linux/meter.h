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

/* Returns false if the batteries give neither a rate nor an energy. */
bool meter_open(Meter *meter, const Power *power);
void meter_close(Meter *meter);

/* In W, or else the Wh that are left. Returns false if firmware does not know just now. */
bool meter_read(const Meter *meter, double *ret);
