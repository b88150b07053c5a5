/* SPDX-License-Identifier: MIT */
#include "gnome/takeover.h"

#include "desktop/peer.h"
#include "gnome/extension.h"
#include "paneld/policy/timeouts.h"

#define BRIGHTNESS SHELL ".Brightness"

/* An extension that is off, or of release 0.3, refuses these. The shell then goes on writing. */
void takeover_follow_daemon(Desktop *desktop) {
    sd_bus *bus = ((Mutter *)desktop)->bus;

    if (desktop->served.daemon_runs && *desktop->served.backlight)
        peer_tell(bus, SHELL, EXTENSION_PATH, EXTENSION_INTERFACE, "Engage", "u",
                  (uint32_t)(TIME_WITHOUT_INPUT / USEC_PER_MSEC));
    else
        peer_tell(bus, SHELL, EXTENSION_PATH, EXTENSION_INTERFACE, "Release", "");
}

int takeover_set_slider(Desktop *desktop, double percent) {
    return peer_tell(((Mutter *)desktop)->bus, SHELL, EXTENSION_PATH, EXTENSION_INTERFACE,
                     "SetSlider", "d", percent);
}

static void hear_change(Desktop *desktop, sd_bus_message *signal) {
    CLEANUP(json_object_putp) json_object *session = NULL;
    Levels levels = desktop->levels;
    int asks = false, dims = false;

    if (sd_bus_message_read(signal, "bbd", &asks, &dims, &levels.offset) <= 0)
        return;
    /* The shell's last write may still be with logind, and must come before this news. */
    if (asks && !levels.asks)
        peer_ask(desktop->listener->system_bus, LOGIND, OWN_SESSION_PATH, PROPERTIES_INTERFACE,
                 "GetAll", LOGIND ".Session", &session);
    levels.asks = asks;
    levels.dims = dims;
    desktop_set_levels(desktop, levels);
}

static int on_extension(sd_bus_message *signal, void *userdata, UNUSED sd_bus_error *error) {
    const char *member = sd_bus_message_get_member(signal), *control = NULL;
    Mutter *m = userdata;
    double value = 0;

    if (streq(member, "Ready"))
        takeover_follow_daemon(&m->desktop);
    else if (streq(member, "Changed"))
        hear_change(&m->desktop, signal);
    else if (streq(member, "NoInput"))
        idle_monitor_expire(&m->idle);
    else if (streq(member, "Asked") && sd_bus_message_read(signal, "sd", &control, &value) > 0)
        m->desktop.listener->asked(m->desktop.listener, control, value);
    return 0;
}

/* The shell signals this for its keys and its slider, and not for a dim. */
static int on_own_choice(UNUSED sd_bus_message *signal, void *userdata,
                         UNUSED sd_bus_error *error) {
    Desktop *desktop = userdata;

    if (!desktop->levels.asks)
        desktop->listener->asked(desktop->listener, "own", 0);
    return 0;
}

int takeover_watch(Mutter *m) {
    int r = sd_bus_match_signal(m->bus, NULL, SHELL, EXTENSION_PATH, EXTENSION_INTERFACE, NULL,
                                on_extension, m);

    return r < 0 ? r
                 : sd_bus_match_signal(m->bus, NULL, BRIGHTNESS, SHELL_PATH "/Brightness",
                                       BRIGHTNESS, "BrightnessChanged", on_own_choice, m);
}
