/* SPDX-License-Identifier: MIT */
#include "paneld/agent/mutter.h"

#include <errno.h>

#include "paneld/agent/mutter-layout.h"
#include "paneld/agent/peer.h"

#define TRIES_MAX 3
#define POWER_SAVE_ON 0

/* Any configuration cancels the revert of an open "Keep these settings?" dialog. Nothing tells
 * whether it is open, but it follows an edit of the layout, and lasts 20 s. */
#define DIALOG_TIME (21 * USEC_PER_SEC)
#define DIALOG_HOLD "the display settings have just changed, and may be waiting to be confirmed"

static struct {
    const Listener *listener;
    const char *name, *path;
    sd_bus *bus;
    json_object *state;
    usec_t dialog_until;
} mutter;

/* ours says that any change since the last call is the agent's own. */
static int update_state(bool ours) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
    int r = sd_bus_call_method(mutter.bus, mutter.name, mutter.path, mutter.name, "GetCurrentState",
                               NULL, &reply, NULL);

    if (r < 0)
        return r;
    if (!sd_bus_message_has_signature(reply, LAYOUT_SIGNATURE))
        return -EBADMSG;

    CLEANUP(json_object_putp) json_object *before = mutter.state;
    mutter.state = json_from_message(reply);
    if (!ours && layout_was_edited(before, mutter.state))
        mutter.dialog_until = now_us() + DIALOG_TIME;
    return mutter.state ? 0 : -EBADMSG;
}

int mutter_read(View *ret) {
    int r = update_state(false);

    if (r < 0)
        return r;
    layout_view(mutter.state, ret);
    if (now_us() < mutter.dialog_until) {
        ret->hold = DIALOG_HOLD;
        ret->hold_until = mutter.dialog_until;
    }
    return 0;
}

static int try_rate(const char *output, double hz, sd_bus_error *error) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
    int r = update_state(false);

    if (r >= 0 && now_us() < mutter.dialog_until)
        return sd_bus_error_set(error, SD_BUS_ERROR_FAILED, DIALOG_HOLD);
    if (r >= 0)
        r = peer_new_call(mutter.bus, &call, mutter.name, mutter.path, mutter.name,
                          "ApplyMonitorsConfig");
    if (r >= 0)
        r = layout_append(call, mutter.state, output, hz, error);
    if (r >= 0)
        r = sd_bus_call(mutter.bus, call, 0, error, NULL);
    return r < 0 ? r : update_state(true);
}

int mutter_set_rate(const char *output, double hz, sd_bus_error *error) {
    int r = try_rate(output, hz, error);

    /* That is how Mutter says that the serial is stale. */
    for (int tries = 1;
         tries < TRIES_MAX && sd_bus_error_has_name(error, SD_BUS_ERROR_ACCESS_DENIED); tries++) {
        sd_bus_error_free(error);
        r = try_rate(output, hz, error);
    }
    return r;
}

static int on_monitors_changed(UNUSED sd_bus_message *signal, UNUSED void *userdata,
                               UNUSED sd_bus_error *error) {
    mutter.listener->reapplied();
    return 0;
}

static int on_properties_changed(sd_bus_message *signal, UNUSED void *userdata,
                                 UNUSED sd_bus_error *error) {
    CLEANUP(json_object_putp) json_object *arguments = json_from_message(signal);
    const json_object *mode = json_member(json_element(arguments, 1), "PowerSaveMode");

    if (mode && json_object_get_int(mode) == POWER_SAVE_ON)
        mutter.listener->reapplied();
    return 0;
}

static int on_gone(UNUSED sd_bus_message *signal, UNUSED void *userdata,
                   UNUSED sd_bus_error *error) {
    mutter.listener->gone();
    return 0;
}

void mutter_close(void) {
    mutter.bus = sd_bus_flush_close_unref(mutter.bus);
    json_object_put(mutter.state);
    mutter.state = NULL;
}

sd_bus *mutter_open(const Listener *listener, const char *name, const char *path) {
    CLEANUP_FREE char *owner_leaves = xasprintf(BUS_MATCH_OWNER("%s") ",arg2=''", name);

    mutter.listener = listener;
    mutter.name = name;
    mutter.path = path;
    if (peer_open_session_bus(listener, &mutter.bus) < 0 ||
        sd_bus_add_match(mutter.bus, NULL, owner_leaves, on_gone, NULL) < 0 ||
        !bus_name_has_owner(mutter.bus, name) ||
        sd_bus_match_signal(mutter.bus, NULL, name, path, name, "MonitorsChanged",
                            on_monitors_changed, NULL) < 0 ||
        sd_bus_match_signal(mutter.bus, NULL, name, path, PROPERTIES_INTERFACE, "PropertiesChanged",
                            on_properties_changed, NULL) < 0 ||
        sd_bus_match_signal(mutter.bus, NULL, "org.freedesktop.DBus.Local", NULL,
                            "org.freedesktop.DBus.Local", "Disconnected", on_gone, NULL) < 0)
        mutter_close();
    return mutter.bus;
}
