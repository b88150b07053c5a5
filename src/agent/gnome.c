/* SPDX-License-Identifier: MIT */
/* GNOME, and other desktops built on Mutter. */
#include "paneld/agent/ipc.h"
#include "paneld/agent/mutter.h"
#include "paneld/agent/peer.h"
#include "paneld/agent/sensor.h"
#include "paneld/util/text.h"

#define POWER_PLUGIN "org.gnome.SettingsDaemon.Power"
#define SHELL "org.gnome.Shell"

/* dconf announces a key, or a folder above it; a path match takes both. */
#define MATCH_SETTING \
    "type='signal',sender='ca.desrt.dconf',interface='ca.desrt.dconf.Writer',member='Notify'," \
    "arg0path='/org/gnome/settings-daemon/plugins/power/'"

static const Listener *listener;
static sd_bus *bus;
static sd_bus_slot *sensor_slot;

static bool is_ambient_enabled(void) {
    static const char *const argv[] = {
        "gsettings", "get", "org.gnome.settings-daemon.plugins.power", "ambient-enabled", NULL};
    CLEANUP(buffer_clear) Buffer value = {0};

    /* It is on by default. */
    return ipc_run(argv, &value) < 0 || !text_after(value.data, "false");
}

/* These take the level that they wrote for the light as the user's wish, at each switch. */
static bool shell_ratchets(void) {
    CLEANUP(json_object_putp)
    json_object *shell = peer_properties(bus, SHELL, "/org/gnome/Shell", SHELL);
    long version = strtol(json_text(shell, "ShellVersion"), NULL, 10);

    return version == 49 || version == 50;
}

static int gnome_read(View *ret) {
    int r = mutter_read(ret);

    if (r < 0)
        return r;
    ret->auto_brightness =
        bus_name_has_owner(bus, POWER_PLUGIN) && sensor_exists(listener) && is_ambient_enabled();
    if (ret->auto_brightness && shell_ratchets())
        ret->hold = "a switch would upset the automatic brightness of GNOME 49 and 50";
    return 0;
}

static void gnome_close(void) {
    sensor_slot = sd_bus_slot_unref(sensor_slot);
    mutter_close();
}

static bool gnome_open(const Listener *events) {
    listener = events;
    bus =
        mutter_open(listener, "org.gnome.Mutter.DisplayConfig", "/org/gnome/Mutter/DisplayConfig");
    if (bus && sensor_watch(listener, &sensor_slot) >= 0 &&
        sd_bus_add_match(bus, NULL, MATCH_SETTING, peer_on_change, (void *)listener) >= 0 &&
        sd_bus_add_match(bus, NULL, BUS_MATCH_OWNER(POWER_PLUGIN), peer_on_change,
                         (void *)listener) >= 0)
        return true;
    gnome_close();
    return false;
}

const Desktop desktop_gnome = {
    .name = "gnome",
    .resets_level = true,
    .echoes_level = true,
    .open = gnome_open,
    .close = gnome_close,
    .read = gnome_read,
    .set_rate = mutter_set_rate,
};
