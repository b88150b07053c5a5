/* SPDX-License-Identifier: MIT */
#include "paneld/agent/sensor.h"

#include "paneld/agent/peer.h"

#define PROXY "net.hadess.SensorProxy"

int sensor_watch(Listener *listener, sd_bus_slot **slot) {
    return sd_bus_add_match(listener->system_bus, slot, BUS_MATCH_OWNER(PROXY), peer_on_change,
                            listener);
}

bool sensor_exists(Listener *listener) {
    CLEANUP(json_object_putp)
    json_object *properties =
        peer_properties(listener->system_bus, PROXY, "/net/hadess/SensorProxy", PROXY);

    return json_flag(properties, "HasAmbientLight");
}
