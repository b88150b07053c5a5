/* SPDX-License-Identifier: MIT */
/* Cinnamon, on X11 or Wayland, through Muffin. */
#include "paneld/agent/mutter.h"

static bool cinnamon_open(Desktop *desktop) {
    /* Releases that lack the power plugin's setting do not follow the light. */
    static const MutterNames names = {
        .service = "org.cinnamon.Muffin.DisplayConfig",
        .path = "/org/cinnamon/Muffin/DisplayConfig",
        .power.bus_name = "org.cinnamon.SettingsDaemon.Power",
        .power.schema = "org.cinnamon.settings-daemon.plugins.power",
    };

    return mutter_open(desktop, &names);
}

const BackEnd back_end_cinnamon = {
    .name = "cinnamon",
    .size = sizeof(Mutter),
    .open = cinnamon_open,
    .close = mutter_close,
    .read = mutter_read,
    .set_rate = mutter_set_rate,
};
