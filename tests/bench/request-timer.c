/* SPDX-License-Identifier: MIT */
/*
 * request-timer paneld|logind COUNT: over one connection, asks for two levels in turn, and prints
 * the monotonic time in ns at which each request left.
 */
#include <stdio.h>
#include <unistd.h>

#include "paneld/linux/bus-names.h"
#include "paneld/linux/bus.h"
#include "paneld/linux/loop.h"

#define PAUSE_US 500000 /* longer than a ramp, and than udev takes over its writes */

static int request(sd_bus *bus, bool logind, bool high, sd_bus_error *error) {
    if (logind)
        return sd_bus_call_method(bus, "org.freedesktop.login1",
                                  "/org/freedesktop/login1/session/auto",
                                  "org.freedesktop.login1.Session", "SetBrightness", error, NULL,
                                  "ssu", "backlight", "intel_backlight", high ? 9000U : 8000U);
    return sd_bus_call_method(bus, BUS_NAME, MANAGER_PATH "/panel0", PANEL_INTERFACE,
                              "SetBrightness", error, NULL, "d", high ? 66.0 : 62.0);
}

int main(int argc, char **argv) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    CLEANUP(sd_bus_flush_close_unrefp) sd_bus *bus = NULL;

    if (argc != 3)
        return EXIT_USAGE;

    int r = sd_bus_open_system(&bus);
    for (long i = strtol(argv[2], NULL, 10); i > 0 && r >= 0; i--) {
        usleep(PAUSE_US);

        usec_t sent_at = now_us();
        r = request(bus, streq(argv[1], "logind"), i % 2, &error);
        printf("%ju000\n", (uintmax_t)sent_at);
    }
    if (r < 0)
        fprintf(stderr, "%s\n", bus_strerror(&error, r));
    return r < 0;
}
