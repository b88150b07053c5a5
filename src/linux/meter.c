/* SPDX-License-Identifier: MIT */
#include "paneld/linux/meter.h"

#include <math.h>

/* In whole units, and without the sign that some drivers give a discharge; or NAN. */
static double read_micro(const char *syspath, const char *attribute) {
    CLEANUP_FREE char *text = sysfs_read(syspath, attribute);
    char *end = NULL;
    double value = text ? (double)strtoll(text, &end, 10) : 0;

    return end != text && !*end ? fabs(value) / 1e6 : NAN;
}

/* A battery has its figures in W and Wh, or else in A and Ah. */
static double read_either(const char *syspath, const char *watts, const char *amperes,
                          double volts) {
    double value = read_micro(syspath, watts);

    return isnan(value) ? read_micro(syspath, amperes) * volts : value;
}

bool meter_read(const Meter *meter, double *ret) {
    *ret = 0;
    for (size_t i = 0; i < meter->count; i++) {
        const char *syspath = meter->batteries[i].syspath;

        /* A second battery that is idle may give no rate at all. */
        if (meter->counts_energy)
            *ret += read_either(syspath, "energy_now", "charge_now", meter->batteries[i].volts);
        else
            *ret += fmax(0, read_either(syspath, "power_now", "current_now",
                                        read_micro(syspath, "voltage_now")));
    }
    return *ret > 0;
}

void meter_open(Meter *meter, const Power *power) {
    *meter = (Meter){.batteries = xcalloc(power->count + 1, sizeof(struct MeterBattery))};
    for (const Supply *s = power->supplies; s < power->supplies + power->count; s++) {
        if (!s->present)
            continue;

        double volts = read_micro(s->syspath, "voltage_now");
        meter->batteries[meter->count++] = (struct MeterBattery){xstrdup(s->syspath), volts};
        meter->full_wh += fmax(0, read_either(s->syspath, "energy_full", "charge_full", volts));
    }
}

bool meter_gives_zero(const Meter *meter) {
    double value = 0;

    for (size_t i = 0; i < meter->count; i++)
        if (read_either(meter->batteries[i].syspath, "power_now", "current_now", 1) == 0)
            return !meter_read(meter, &value);
    return false;
}

bool meter_choose(Meter *meter) {
    double value = 0;

    meter->counts_energy = !meter_read(meter, &value);
    return meter_read(meter, &value);
}

void meter_close(Meter *meter) {
    for (size_t i = 0; i < meter->count; i++)
        free(meter->batteries[i].syspath);
    free(meter->batteries);
}
