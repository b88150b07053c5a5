/* SPDX-License-Identifier: MIT */
/*
 * logind-set LEVEL: the least that any program must do to set the brightness through logind.
 * Debian builds brightnessctl without logind support, so this stands in for it, as a lower bound.
 */
#include <stdlib.h>
#include <systemd/sd-bus.h>

int main(int argc, char **argv) {
    sd_bus *bus = NULL;
    int r = argc == 2 ? sd_bus_open_system(&bus) : -1;

    if (r >= 0)
        r = sd_bus_call_method(
            bus, "org.freedesktop.login1", "/org/freedesktop/login1/session/auto",
            "org.freedesktop.login1.Session", "SetBrightness", NULL, NULL, "ssu", "backlight",
            "intel_backlight", (uint32_t)strtoul(argv[1], NULL, 10));
    sd_bus_unref(bus);
    return r < 0;
}
