/* SPDX-License-Identifier: MIT */
/* Cinnamon, on X11 or Wayland, through Muffin. */
#include "paneld/agent/mutter.h"
#include "paneld/agent/power-plugin.h"

/* Releases that lack the setting do not follow the light. */
static PowerPlugin plugin = {
    .bus_name = "org.cinnamon.SettingsDaemon.Power",
    .schema = "org.cinnamon.settings-daemon.plugins.power",
};

static int cinnamon_read(View *ret) {
    int r = mutter_read(ret);

    if (r >= 0)
        ret->auto_brightness = power_plugin_adjusts(&plugin);
    return r;
}

static void cinnamon_close(void) {
    power_plugin_finish(&plugin);
    mutter_close();
}

static bool cinnamon_open(const Listener *listener) {
    sd_bus *bus = mutter_open(listener, "org.cinnamon.Muffin.DisplayConfig",
                              "/org/cinnamon/Muffin/DisplayConfig");

    if (bus && power_plugin_watch(&plugin, listener, bus) >= 0)
        return true;
    cinnamon_close();
    return false;
}

const Desktop desktop_cinnamon = {
    .name = "cinnamon",
    .open = cinnamon_open,
    .close = cinnamon_close,
    .read = cinnamon_read,
    .set_rate = mutter_set_rate,
};
