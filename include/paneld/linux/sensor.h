/* SPDX-License-Identifier: MIT */
/* The light sensor, through iio-sensor-proxy: a direct read of a HID sensor can block. */
#pragma once

#include "paneld/linux/bus.h"
#include "paneld/linux/loop.h"
#include "paneld/policy/policy.h"

typedef struct Sensor {
    sd_bus *bus;
    Hook changed;
    SensorNeed need;
    sd_bus_slot *owner_match, *changes_match, *filter, *question, *claim;

    char *owner; /* the proxy's unique name; NULL while it is not running */
    bool has_light, is_vendor_unit;
    bool claim_sent, claimed;
    char *refusal; /* why the claim failed, as a sentence */
    double level;

    Timer repeat;
    unsigned claims_repeated, claims_to_repeat;
} Sensor;

void sensor_init(Sensor *sensor, sd_event *event, sd_bus *bus, Hook changed);
void sensor_finish(Sensor *sensor);

/* The proxy drops the claims of a sensor that is removed, and tells nobody. */
void sensor_devices_changed(Sensor *sensor);

/* Never calls changed itself. */
void sensor_set_need(Sensor *sensor, SensorNeed need);

/* A vendor's scale, which is a linear share, is mapped onto a likely range of lux. */
SensorFacts sensor_facts(const Sensor *sensor);

/* Returns NULL, or an allocated text that says why there will be no readings. */
char *sensor_obstacle(const Sensor *sensor);
const char *sensor_obstacle_code(const Sensor *sensor); /* the same, as a word of AutoCode */
bool sensor_is_asking(const Sensor *sensor);
