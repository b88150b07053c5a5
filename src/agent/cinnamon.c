/* SPDX-License-Identifier: MIT */
/* Cinnamon, on X11 or Wayland, through Muffin. */
#include "paneld/agent/mutter.h"

static bool cinnamon_open(const Listener *listener) {
    return mutter_open(listener, "org.cinnamon.Muffin.DisplayConfig",
                       "/org/cinnamon/Muffin/DisplayConfig");
}

const Desktop desktop_cinnamon = {
    .name = "cinnamon",
    .open = cinnamon_open,
    .close = mutter_close,
    .read = mutter_read,
    .set_rate = mutter_set_rate,
};
