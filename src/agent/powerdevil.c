/* SPDX-License-Identifier: MIT */
#include "paneld/agent/powerdevil.h"

#include <errno.h>
#include <math.h>

#include "paneld/agent/peer.h"

#define SERVICE "org.kde.ScreenBrightness"
#define PATH "/org/kde/ScreenBrightness"
#define DISPLAY_INTERFACE SERVICE ".Display"
#define NO_INDICATOR 1U

static sd_bus *bus;
static char *display; /* the last part of its path */
static double slider_max;

bool powerdevil_find(void) {
    CLEANUP(json_object_putp)
    json_object *root = bus ? peer_properties(bus, SERVICE, PATH, SERVICE) : NULL;
    unsigned found = 0;

    JSON_FOREACH(name, json_member(root, "DisplaysDBusNames")) {
        CLEANUP_FREE char *path = xasprintf(PATH "/%s", json_object_get_string(name));
        CLEANUP(json_object_putp)
        json_object *properties = peer_properties(bus, SERVICE, path, DISPLAY_INTERFACE);

        if (json_flag(properties, "IsInternal") && json_number(properties, "MaxBrightness") > 0) {
            string_replace(&display, xstrdup(json_object_get_string(name)));
            slider_max = json_number(properties, "MaxBrightness");
            found++;
        }
    }
    if (found != 1)
        string_replace(&display, NULL);
    return display;
}

int powerdevil_set_level(UNUSED Desktop *desktop, uint32_t level, uint32_t max_brightness) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;

    if (!display || max_brightness < 2)
        return -ENODEV;

    /* The slider's bottom is level 1. Rounding up keeps KWin's write from dipping under a floor. */
    double share = (CLAMP(level, 1, max_brightness) - 1.0) / (max_brightness - 1.0);
    CLEANUP_FREE char *path = xasprintf(PATH "/%s", display);
    int r = peer_new_call(bus, &call, SERVICE, path, DISPLAY_INTERFACE, "SetBrightness");
    if (r >= 0)
        r = sd_bus_message_append(call, "iu", (int32_t)ceil(share * slider_max), NO_INDICATOR);
    return r < 0 ? r : sd_bus_send(bus, call, NULL);
}

/* A change with no client's name is KWin's confirmation of an earlier one. */
static int on_brightness_changed(sd_bus_message *signal, void *userdata,
                                 UNUSED sd_bus_error *error) {
    const char *name = NULL, *client = NULL, *own = NULL;
    Listener *listener = userdata;
    int32_t value = 0;

    if (sd_bus_message_read(signal, "sis", &name, &value, &client) > 0 && streq(name, display) &&
        *client && sd_bus_get_unique_name(bus, &own) >= 0 && !streq(client, own))
        listener->level_chosen(listener, value / slider_max);
    return 0;
}

void powerdevil_close(void) {
    bus = sd_bus_flush_close_unref(bus);
    string_replace(&display, NULL);
}

void powerdevil_open(Listener *listener) {
    void *userdata = listener;

    if (peer_open_session_bus(listener, &bus) < 0 ||
        sd_bus_add_match(bus, NULL, BUS_MATCH_OWNER(SERVICE), peer_on_change, userdata) < 0 ||
        sd_bus_match_signal(bus, NULL, SERVICE, PATH, SERVICE, "DisplayAdded", peer_on_change,
                            userdata) < 0 ||
        sd_bus_match_signal(bus, NULL, SERVICE, PATH, SERVICE, "DisplayRemoved", peer_on_change,
                            userdata) < 0 ||
        sd_bus_match_signal(bus, NULL, SERVICE, PATH, SERVICE, "BrightnessChanged",
                            on_brightness_changed, userdata) < 0)
        powerdevil_close();
}
