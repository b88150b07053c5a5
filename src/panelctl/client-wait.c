/* SPDX-License-Identifier: MIT */
#include "client.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/bus.h"
#include "paneld/linux/loop.h"

int client_subscribe(sd_bus *bus) {
    int r = sd_bus_add_match(
        bus, NULL, "type='signal',sender='" BUS_NAME "',path_namespace='" MANAGER_PATH "'", NULL,
        NULL);

    return r < 0 ? r : sd_bus_add_match(bus, NULL, BUS_MATCH_OWNER(BUS_NAME), NULL, NULL);
}

void client_wait_while(sd_bus *bus, bool (*is_busy)(const json_object *panel), usec_t timeout) {
    usec_t deadline = client_subscribe(bus) >= 0 ? now_us() + timeout : 0;

    for (;;) {
        CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
        CLEANUP(json_object_putp) json_object *panels = client_list(bus, &error);
        bool busy = false;

        JSON_FOREACH(panel, panels)
            busy |= is_busy(panel);
        if (!busy || now_us() >= deadline || bus_wait(bus, deadline) <= 0)
            return;
    }
}
