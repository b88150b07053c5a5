/* SPDX-License-Identifier: MIT */
/* GNOME, and other desktops built on Mutter. */
#include "paneld/agent/mutter.h"
#include "paneld/agent/peer.h"

#define SHELL "org.gnome.Shell"

/* These take the level that they wrote for the light as the user's wish, at each switch. */
static bool shell_ratchets(sd_bus *bus) {
    CLEANUP(json_object_putp)
    json_object *shell = peer_properties(bus, SHELL, "/org/gnome/Shell", SHELL);
    long version = strtol(json_text(shell, "ShellVersion"), NULL, 10);

    return version == 49 || version == 50;
}

static int gnome_read(Desktop *desktop, View *ret) {
    int r = mutter_read(desktop, ret);

    if (r >= 0 && ret->auto_brightness && shell_ratchets(((Mutter *)desktop)->bus))
        ret->hold = "a switch would upset the automatic brightness of GNOME 49 and 50";
    return r;
}

static bool gnome_open(Desktop *desktop) {
    static const MutterNames names = {
        .service = "org.gnome.Mutter.DisplayConfig",
        .path = "/org/gnome/Mutter/DisplayConfig",
        .power.bus_name = "org.gnome.SettingsDaemon.Power",
        .power.schema = "org.gnome.settings-daemon.plugins.power",
        .power.on_without_setting = true,
    };

    return mutter_open(desktop, &names);
}

const BackEnd back_end_gnome = {
    .name = "gnome",
    .size = sizeof(Mutter),
    .resets_level = true,
    .echoes_level = true,
    .open = gnome_open,
    .close = mutter_close,
    .read = gnome_read,
    .set_rate = mutter_set_rate,
};
