/* SPDX-License-Identifier: MIT */
/* GNOME, and other desktops built on Mutter. */
#include "paneld/agent/extension.h"
#include "paneld/agent/mutter.h"
#include "paneld/agent/peer.h"

/* Before this release, the slider and the keys follow the backlight by themselves. */
#define SHELL_OWNS_LEVEL_FROM 49

static int gnome_read(Desktop *desktop, View *ret) {
    CLEANUP(json_object_putp) json_object *shell = NULL;
    sd_bus *bus = ((Mutter *)desktop)->bus;

    int r = mutter_read(desktop, ret);
    if (r >= 0)
        r = peer_ask(bus, SHELL, SHELL_PATH, PROPERTIES_INTERFACE, "GetAll", SHELL, &shell);

    /* These two take the level that they wrote for the light as the user's wish, at each switch. */
    long version = strtol(json_text(shell, "ShellVersion"), NULL, 10);
    if (ret->auto_brightness && (version == 49 || version == 50))
        ret->hold = "a switch would upset the automatic brightness of GNOME 49 and 50";
    return version >= SHELL_OWNS_LEVEL_FROM ? extension_attend(bus, &ret->extension) : r;
}

static bool gnome_open(Desktop *desktop) {
    static const MutterNames names = {
        .service = "org.gnome.Mutter.DisplayConfig",
        .path = "/org/gnome/Mutter/DisplayConfig",
        .power.bus_name = "org.gnome.SettingsDaemon.Power",
        .power.schema = "org.gnome.settings-daemon.plugins.power",
        .power.on_without_setting = true,
    };

    return mutter_open(desktop, &names) &&
           extension_watch(((Mutter *)desktop)->bus, desktop->listener) >= 0;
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
