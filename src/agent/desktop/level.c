/* SPDX-License-Identifier: MIT */
#include "desktop/level.h"

#include "paneld/linux/bus-names.h"
#include "paneld/linux/log.h"
#include "paneld/linux/sysfs.h"

int level_read(const char *name, uint32_t *ret) {
    CLEANUP_FREE char *directory = xasprintf("/sys/class/backlight/%s", name);

    return sysfs_read_u32(directory, "brightness", ret);
}

void level_write(sd_bus *system_bus, const char *name, uint32_t level) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    int r = sd_bus_call_method(system_bus, LOGIND, OWN_SESSION_PATH, LOGIND ".Session",
                               "SetBrightness", &error, NULL, "ssu", "backlight", name, level);

    if (r < 0)
        log_warning("Cannot set the brightness through logind: %s", bus_strerror(&error, r));
}
