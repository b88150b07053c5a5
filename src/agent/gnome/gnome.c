/* SPDX-License-Identifier: MIT */
/* GNOME, and other desktops built on Mutter. */
#include "desktop/peer.h"
#include "desktop/sync.h"
#include "gnome/extension.h"
#include "gnome/takeover.h"
#include "picture/shade.h"

/* Before this release, the slider and the keys follow the backlight by themselves, and the
 * extension is needed only to darken the picture. */
#define SHELL_OWNS_LEVEL_FROM 49

/* Before this release, a change of monitors while the shell loads its wallpaper stalls its start
 * for good, and it never takes input (gnome-shell issue 9018). On the bus, only the overview shows
 * that this time is over, and some sessions start without one. */
#define SHELL_STARTS_SAFELY_FROM 50
#define START_TIME_MAX (600 * USEC_PER_SEC)

typedef struct Gnome {
    Mutter mutter;
    sd_bus_slot *overview_match; /* NULL once the shell's start is no concern */
} Gnome;

static int hold_while_starting(Gnome *g, const json_object *shell, long version, View *ret) {
    CLEANUP(json_object_putp) json_object *session = NULL;

    if (version >= SHELL_STARTS_SAFELY_FROM || json_flag(shell, "OverviewActive"))
        g->overview_match = sd_bus_slot_unref(g->overview_match);
    if (!g->overview_match || version == 0)
        return 0;

    int r = peer_ask(g->mutter.desktop.listener->system_bus, LOGIND, OWN_SESSION_PATH,
                     PROPERTIES_INTERFACE, "GetAll", LOGIND ".Session", &session);
    if (r < 0)
        return r;

    usec_t until = (usec_t)json_number(session, "TimestampMonotonic") + START_TIME_MAX;
    if (now_us() < until) {
        ret->hold = "GNOME Shell may still be starting; open its overview once to end the wait";
        ret->hold_until = until;
    } else {
        g->overview_match = sd_bus_slot_unref(g->overview_match);
    }
    return 0;
}

static int gnome_read(Desktop *desktop, View *ret) {
    CLEANUP(json_object_putp) json_object *shell = NULL;
    sd_bus *bus = ((Mutter *)desktop)->bus;

    int r = mutter_read(desktop, ret);
    if (r >= 0)
        r = peer_ask(bus, SHELL, SHELL_PATH, PROPERTIES_INTERFACE, "GetAll", SHELL, &shell);

    long version = strtol(json_text(shell, "ShellVersion"), NULL, 10);
    if (version > 0)
        desktop->levels.echoes = version >= SHELL_OWNS_LEVEL_FROM;
    /* At each switch, these two releases take the level of their automatic brightness for the
     * user's choice. */
    if (ret->auto_brightness && (version == 49 || version == 50))
        ret->hold = "a switch would upset the automatic brightness of GNOME 49 and 50";
    if (r >= 0)
        r = hold_while_starting((Gnome *)desktop, shell, version, ret);
    if (r >= 0 &&
        (version >= SHELL_OWNS_LEVEL_FROM || (version > 0 && desktop->served.wants_shade)))
        r = extension_attend(bus, &ret->extension);
    return r;
}

static void await_logind(Desktop *desktop, sd_bus_message *call) {
    Peer logind = {desktop->listener->system_bus, LOGIND, OWN_SESSION_PATH, LOGIND ".Session"};

    sync_await(desktop, logind, sync_reply, call);
}

/* A shell that writes does so through logind, which has to catch up too. */
static void gnome_sync(Desktop *desktop, sd_bus_message *call) {
    Peer shell = {((Mutter *)desktop)->bus, SHELL, SHELL_PATH, SHELL};

    sync_await(desktop, shell, desktop->levels.asks ? sync_reply : await_logind, call);
}

static bool gnome_open(Desktop *desktop) {
    static const MutterNames names = {
        .service = "org.gnome.Mutter.DisplayConfig",
        .path = "/org/gnome/Mutter/DisplayConfig",
        .idle_service = "org.gnome.Mutter.IdleMonitor",
        .idle_path = "/org/gnome/Mutter/IdleMonitor/Core",
        .power.bus_name = "org.gnome.SettingsDaemon.Power",
        .power.schema = "org.gnome.settings-daemon.plugins.power",
        .power.on_without_setting = true,
    };
    Gnome *g = (Gnome *)desktop;

    /* This is assumed until the shell has said which release it is. */
    desktop->levels.echoes = true;
    return mutter_open(desktop, &names) && takeover_watch(&g->mutter) >= 0 &&
           extension_watch(g->mutter.bus, desktop->listener) >= 0 &&
           sd_bus_match_signal(g->mutter.bus, &g->overview_match, SHELL, SHELL_PATH,
                               PROPERTIES_INTERFACE, "PropertiesChanged", peer_on_change,
                               desktop->listener) >= 0;
}

static void gnome_close(Desktop *desktop) {
    sd_bus_slot_unref(((Gnome *)desktop)->overview_match);
    mutter_close(desktop);
}

const BackEnd back_end_gnome = {
    .name = "gnome",
    .size = sizeof(Gnome),
    .dims_by_itself = true,
    .shading = &shading_shell,
    .open = gnome_open,
    .close = gnome_close,
    .read = gnome_read,
    .set_rate = mutter_set_rate,
    .watch_idle = mutter_watch_idle,
    .sync = gnome_sync,
    .follow_daemon = takeover_follow_daemon,
    .set_slider = takeover_set_slider,
};
