/* SPDX-License-Identifier: MIT */
/* Whether there is a light sensor for a desktop to follow, by iio-sensor-proxy's word. */
#pragma once

#include "paneld/agent/desktop.h"

/* Tells the listener when the proxy comes or goes, as it does with the sensors. */
int sensor_watch(Listener *listener, sd_bus_slot **slot);
bool sensor_exists(Listener *listener);
