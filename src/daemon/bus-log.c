/* SPDX-License-Identifier: MIT */
/* org.freedesktop.LogControl1(5), through which "systemctl service-log-level" works. */
#include "panel.h"
#include "paneld/linux/log.h"
#include "paneld/policy/snapshot.h"

static int property_get(UNUSED sd_bus *bus, UNUSED const char *path, UNUSED const char *interface,
                        const char *name, sd_bus_message *reply, UNUSED void *userdata,
                        UNUSED sd_bus_error *error) {
    return sd_bus_message_append(reply, "s",
                                 streq(name, "LogLevel")    ? log_level_name()
                                 : streq(name, "LogTarget") ? log_target_name()
                                                            : "paneld");
}

static int property_set_level(UNUSED sd_bus *bus, UNUSED const char *path,
                              UNUSED const char *interface, UNUSED const char *name,
                              sd_bus_message *value, void *userdata, sd_bus_error *error) {
    Manager *m = userdata;
    const char *level = NULL;

    sd_bus_message_read(value, "s", &level);
    if (!log_set_level(level))
        return sd_bus_error_set(error, SD_BUS_ERROR_INVALID_ARGS,
                                "Expected a log level such as info or debug");
    if (!log_is_verbose())
        return 0;
    FOREACH_PANEL(panel, m) {
        CLEANUP_FREE char *snapshot = snapshot_format(panel->runner.policy);

        log_debug("%s: %s", panel->connector->name, snapshot);
    }
    return 0;
}

/* sd-bus lets only root and the daemon's own user write. */
static const sd_bus_vtable vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_WRITABLE_PROPERTY("LogLevel", "s", property_get, property_set_level, 0, 0),
    SD_BUS_PROPERTY("LogTarget", "s", property_get, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("SyslogIdentifier", "s", property_get, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_VTABLE_END,
};

int bus_log_publish(Manager *m) {
    return sd_bus_add_object_vtable(m->bus, NULL, "/org/freedesktop/LogControl1",
                                    "org.freedesktop.LogControl1", vtable, m);
}
