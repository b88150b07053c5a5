/* SPDX-License-Identifier: MIT */
/* GNOME, and other desktops built on Mutter. */
#include "paneld/agent/mutter.h"
#include "paneld/agent/peer.h"
#include "paneld/agent/power-plugin.h"

#define SHELL "org.gnome.Shell"

static sd_bus *bus;
static PowerPlugin plugin = {
    .bus_name = "org.gnome.SettingsDaemon.Power",
    .schema = "org.gnome.settings-daemon.plugins.power",
    .on_without_setting = true,
};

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
    ret->auto_brightness = power_plugin_adjusts(&plugin);
    if (ret->auto_brightness && shell_ratchets())
        ret->hold = "a switch would upset the automatic brightness of GNOME 49 and 50";
    return 0;
}

static void gnome_close(void) {
    power_plugin_finish(&plugin);
    mutter_close();
}

static bool gnome_open(const Listener *listener) {
    bus =
        mutter_open(listener, "org.gnome.Mutter.DisplayConfig", "/org/gnome/Mutter/DisplayConfig");
    if (bus && power_plugin_watch(&plugin, listener, bus) >= 0)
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
