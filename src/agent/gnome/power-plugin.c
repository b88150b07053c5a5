/* SPDX-License-Identifier: MIT */
#include "gnome/power-plugin.h"

#include <errno.h>

#include "desktop/ipc.h"
#include "desktop/peer.h"
#include "paneld/util/text.h"

#define PROXY "net.hadess.SensorProxy" /* which comes and goes with the sensors */

/* dconf announces a key, or a folder above it; a path match takes both. */
static char *match_settings(const char *schema) {
    CLEANUP_FREE char *folder = xstrdup(schema);

    for (char *dot = folder; (dot = strchr(dot, '.'));)
        *dot = '/';
    return xasprintf("type='signal',sender='ca.desrt.dconf',interface='ca.desrt.dconf.Writer',"
                     "member='Notify',arg0path='/%s/'",
                     folder);
}

int power_plugin_watch(const PowerPlugin *p, Listener *listener, sd_bus *session_bus,
                       sd_bus_slot **ret_slot) {
    CLEANUP_FREE char *settings = match_settings(p->schema);
    CLEANUP_FREE char *owner = xasprintf(BUS_MATCH_OWNER("%s"), p->bus_name);

    int r = sd_bus_add_match(listener->system_bus, ret_slot, BUS_MATCH_OWNER(PROXY), peer_on_change,
                             listener);
    if (r >= 0)
        r = sd_bus_add_match(session_bus, NULL, settings, peer_on_change, listener);
    return r < 0 ? r : sd_bus_add_match(session_bus, NULL, owner, peer_on_change, listener);
}

static int is_enabled(const PowerPlugin *p) {
    const char *const argv[] = {"gsettings", "get", p->schema, "ambient-enabled", NULL};
    CLEANUP(buffer_clear) Buffer value = {0};

    int r = ipc_run(argv, &value);
    if (r == -ETIMEDOUT)
        return r;
    return r < 0 ? p->on_without_setting : !text_after(value.data, "false");
}

int power_plugin_adjusts(const PowerPlugin *p, Listener *listener, sd_bus *session_bus) {
    CLEANUP(json_object_putp) json_object *sensors = NULL;

    if (!bus_name_has_owner(session_bus, p->bus_name))
        return false;

    int r = peer_ask(listener->system_bus, PROXY, "/net/hadess/SensorProxy", PROPERTIES_INTERFACE,
                     "GetAll", PROXY, &sensors);
    return json_flag(sensors, "HasAmbientLight") ? is_enabled(p) : r;
}
