/* SPDX-License-Identifier: MIT */
#include "idle/inhibitions.h"

#include "paneld/linux/log.h"

#define SCREEN_SAVER "org.freedesktop.ScreenSaver"
#define PORTAL_INHIBIT "org.freedesktop.impl.portal.Inhibit"
#define PORTAL_REQUEST "org.freedesktop.impl.portal.Request"
#define PORTAL_FLAG_IDLE 8U

/* The portal's calls to its back end name each request, and it closes those of a program that ends.
 */
static const char *const matches[] = {
    "type='method_call',interface='" SCREEN_SAVER "'",
    "type='method_call',interface='" PORTAL_INHIBIT "',member='Inhibit'",
    "type='method_call',interface='" PORTAL_REQUEST "',member='Close'",
    "type='error'",
    "type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg2=''",
    NULL,
};

bool inhibitions_hold(const Inhibitions *in) {
    return in->count > 0 || (in->monitor && timer_is_set(&in->linger));
}

static void add(Inhibitions *in, sd_bus_message *call, const char *request) {
    const char *sender = sd_bus_message_get_sender(call);
    uint64_t serial = 0;

    if (!sender || in->count == ARRAY_SIZE(in->list) ||
        sd_bus_message_get_cookie(call, &serial) < 0)
        return;
    in->list[in->count++] =
        (Inhibition){xstrdup(sender), request ? xstrdup(request) : NULL, serial};
}

static void drop(Inhibitions *in, size_t i) {
    free(in->list[i].sender);
    free(in->list[i].request);
    in->list[i] = in->list[--in->count];
}

static bool is_refused_by(const Inhibition *inhibition, sd_bus_message *message) {
    uint64_t serial = 0;

    return sd_bus_message_is_method_error(message, NULL) > 0 &&
           streq(sd_bus_message_get_destination(message), inhibition->sender) &&
           sd_bus_message_get_reply_cookie(message, &serial) >= 0 && serial == inhibition->serial;
}

static bool is_released_by(const Inhibition *inhibition, sd_bus_message *message) {
    if (!streq(sd_bus_message_get_sender(message), inhibition->sender))
        return false;
    if (!inhibition->request)
        return sd_bus_message_is_method_call(message, SCREEN_SAVER, "UnInhibit") > 0;
    return sd_bus_message_is_method_call(message, PORTAL_REQUEST, "Close") > 0 &&
           streq(sd_bus_message_get_path(message), inhibition->request);
}

/* A release or a refusal ends one inhibition, and a program's end all of its own. */
static void drop_ended(Inhibitions *in, sd_bus_message *message) {
    const char *gone = NULL;

    if (sd_bus_message_is_signal(message, "org.freedesktop.DBus", "NameOwnerChanged") > 0 &&
        streq(sd_bus_message_get_sender(message), "org.freedesktop.DBus"))
        sd_bus_message_read(message, "s", &gone);
    for (size_t i = in->count; i-- > 0;) {
        bool refused = is_refused_by(&in->list[i], message);

        if (!refused && !is_released_by(&in->list[i], message) && !streq(gone, in->list[i].sender))
            continue;
        drop(in, i);
        if (!refused)
            timer_set(&in->linger, now_us() + in->linger_for);
        if (!gone)
            return;
    }
}

static int on_message(sd_bus_message *message, void *userdata, UNUSED sd_bus_error *error) {
    Inhibitions *in = userdata;
    bool held = inhibitions_hold(in);
    const char *request = NULL;
    uint32_t flags = 0;

    if (sd_bus_message_is_method_call(message, SCREEN_SAVER, "Inhibit") > 0)
        add(in, message, NULL);
    else if (sd_bus_message_is_method_call(message, PORTAL_INHIBIT, "Inhibit") <= 0)
        drop_ended(in, message);
    else if (sd_bus_message_read(message, "ossu", &request, NULL, NULL, &flags) > 0 &&
             flags & PORTAL_FLAG_IDLE)
        add(in, message, request);

    if (held != inhibitions_hold(in))
        hook_call(in->changed);
    return 1; /* a monitor that answers a call is cut off */
}

static void on_lingered(void *userdata) {
    const Inhibitions *in = userdata;

    hook_call(in->changed);
}

static int become_monitor(sd_bus *bus) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
    int r =
        sd_bus_message_new_method_call(bus, &call, "org.freedesktop.DBus", "/org/freedesktop/DBus",
                                       "org.freedesktop.DBus.Monitoring", "BecomeMonitor");

    if (r >= 0)
        r = sd_bus_message_append_strv(call, (char **)matches);
    if (r >= 0)
        r = sd_bus_message_append(call, "u", 0);
    return r < 0 ? r : sd_bus_call(bus, call, DESKTOP_PATIENCE, NULL, NULL);
}

/* sd_bus_open_user() would finish the setup, and a monitor has to say what it is before that. */
static int connect_as_monitor(sd_bus **ret) {
    CLEANUP(sd_bus_flush_close_unrefp) sd_bus *plain = NULL;
    const char *address = NULL;

    int r = sd_bus_open_user(&plain);
    if (r >= 0)
        r = sd_bus_get_address(plain, &address);
    if (r >= 0)
        r = sd_bus_new(ret);
    if (r >= 0)
        r = sd_bus_set_address(*ret, address);
    if (r >= 0)
        r = sd_bus_set_bus_client(*ret, true);
    if (r >= 0)
        r = sd_bus_set_monitor(*ret, true);
    return r < 0 ? r : sd_bus_start(*ret);
}

void inhibitions_watch(Inhibitions *in, sd_event *event, Hook changed) {
    if (connect_as_monitor(&in->monitor) < 0) {
        in->monitor = sd_bus_unref(in->monitor);
        return;
    }
    in->changed = changed;
    timer_init(&in->linger, event, on_lingered, in);

    int r = become_monitor(in->monitor);
    if (r >= 0)
        r = sd_bus_add_filter(in->monitor, NULL, on_message, in);
    if (r >= 0)
        r = sd_bus_attach_event(in->monitor, event, SD_EVENT_PRIORITY_NORMAL);
    if (r >= 0)
        return;
    log_warning_errno(r, "Cannot monitor the session's bus");
    inhibitions_finish(in);
    in->obstacle = "the session's bus does not let paneld-agent hear whether a video is playing";
}

void inhibitions_finish(Inhibitions *in) {
    while (in->count > 0)
        drop(in, 0);
    timer_finish(&in->linger);
    in->monitor = sd_bus_close_unref(in->monitor);
}
