/* SPDX-License-Identifier: MIT */
/* Cinnamon, on X11 or Wayland, through Muffin. */
#include "desktop/session.h"
#include "desktop/sync.h"
#include "gnome/mutter.h"
#include "picture/shade.h"

#define MUFFIN "org.cinnamon.Muffin.DisplayConfig"
#define MUFFIN_PATH "/org/cinnamon/Muffin/DisplayConfig"

/* The session manager gives up on a slow Muffin, and starts the agent. That is a desktop which does
 * not answer yet, and not a plain X server. */
static void await_muffin(void) {
    CLEANUP(sd_bus_flush_close_unrefp) sd_bus *bus = NULL;
    usec_t deadline = now_us() + DESKTOP_PATIENCE;

    if (!session_calls_itself("X-Cinnamon") || bus_connect(sd_bus_open_user, &bus) < 0 ||
        sd_bus_add_match(bus, NULL, BUS_MATCH_OWNER(MUFFIN), NULL, NULL) < 0)
        return;
    while (now_us() < deadline && bus_name_has_owner(bus, "org.gnome.SessionManager") &&
           !bus_name_has_owner(bus, MUFFIN))
        bus_wait(bus, deadline);
}

static bool cinnamon_open(Desktop *desktop) {
    /* Releases that lack the power plugin's setting do not follow the light. */
    static const MutterNames names = {
        .service = MUFFIN,
        .path = MUFFIN_PATH,
        .idle_service = "org.cinnamon.Muffin.IdleMonitor",
        .idle_path = "/org/cinnamon/Muffin/IdleMonitor/Core",
        .power.bus_name = "org.cinnamon.SettingsDaemon.Power",
        .power.schema = "org.cinnamon.settings-daemon.plugins.power",
    };

    await_muffin();
    return mutter_open(desktop, &names);
}

static void cinnamon_sync(Desktop *desktop, sd_bus_message *call) {
    sync_await(desktop, (Peer){((Mutter *)desktop)->bus, MUFFIN, MUFFIN_PATH, MUFFIN}, sync_reply,
               call);
}

const BackEnd back_end_cinnamon = {
    .name = "cinnamon",
    .size = sizeof(Mutter),
    .dims_by_itself = true,
#if HAVE_X11
    .shading = &shading_randr,
#endif
    .open = cinnamon_open,
    .close = mutter_close,
    .read = mutter_read,
    .set_rate = mutter_set_rate,
    .watch_idle = mutter_watch_idle,
    .sync = cinnamon_sync,
};
