/* SPDX-License-Identifier: MIT */
#include "paneld/agent/relay.h"

#include <errno.h>
#include <signal.h>
#include <unistd.h>

#include "paneld/core/output-name.h"
#include "paneld/core/text.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/log.h"

#define REPORT_AFTER (100 * USEC_PER_MSEC) /* changes come in bursts */
#define DETECT_PAUSE_US 250000
#define DETECT_TRIES 20 /* autostart can run ahead of the desktop */
#define READ_RETRIES_MAX 5

/* X11 comes last, since GNOME on X11 must be told through Mutter. */
static const Desktop *const desktops[] = {
#if HAVE_WLROOTS
    &desktop_wlroots,
#endif
#if HAVE_KDE
    &desktop_kde,
#endif
#if HAVE_GNOME
    &desktop_gnome,
#endif
#if HAVE_X11
    &desktop_x11,
#endif
    NULL,
};

static struct {
    const char *session;
    const Desktop *desktop;
    Listener listener;
    sd_bus *bus;
    Timer timer;
    unsigned read_failures;
} relay;

static int on_report_reply(sd_bus_message *reply, UNUSED void *userdata,
                           UNUSED sd_bus_error *ret_error) {
    const sd_bus_error *error = sd_bus_message_get_error(reply);

    if (sd_bus_error_has_names(error, SD_BUS_ERROR_NAME_HAS_NO_OWNER, SD_BUS_ERROR_SERVICE_UNKNOWN))
        log_info("Waiting for paneld to start.");
    else if (error)
        log_warning("paneld did not take the report: %s", bus_strerror(error, 0));
    return 0;
}

static int send_report(const Outputs *outputs) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
    int r = sd_bus_message_new_method_call(relay.bus, &call, BUS_NAME, MANAGER_PATH,
                                           MANAGER_INTERFACE, "ReportOutputs");

    /* A daemon that was stopped stays stopped. */
    if (r >= 0)
        r = sd_bus_message_set_auto_start(call, false);
    if (r >= 0)
        r = sd_bus_message_append(call, "ss", relay.desktop->name, relay.session);
    if (r >= 0)
        r = sd_bus_message_open_container(call, 'a', "(sd)");
    for (size_t i = 0; i < outputs->count && r >= 0; i++)
        r = sd_bus_message_append(call, "(sd)", outputs->items[i].name, outputs->items[i].hz);
    if (r >= 0)
        r = sd_bus_message_close_container(call);
    return r < 0 ? r : sd_bus_call_async(relay.bus, NULL, call, on_report_reply, NULL, 0);
}

static void report(UNUSED void *userdata) {
    Outputs outputs = {0};
    int r = relay.desktop->read(&outputs);

    if (r >= 0)
        r = send_report(&outputs);
    if (r >= 0)
        relay.read_failures = 0;
    else if (relay.read_failures++ < READ_RETRIES_MAX)
        timer_set(&relay.timer, now_us() + relay.read_failures * USEC_PER_SEC);
    if (relay.read_failures == 1)
        log_warning_errno(r, "Cannot read the outputs from %s", relay.desktop->name);
}

static void on_changed(void) {
    timer_set(&relay.timer, now_us() + REPORT_AFTER);
}

static void on_gone(void) {
    log_debug("The desktop has ended.");
    sd_event_exit(relay.listener.event, 0);
}

static int on_daemon_owner(UNUSED sd_bus_message *signal, UNUSED void *userdata,
                           UNUSED sd_bus_error *error) {
    on_changed();
    return 0;
}

static int method_set_rate(sd_bus_message *call, UNUSED void *userdata, sd_bus_error *error) {
    const char *output = NULL;
    double hz = 0;

    int r = sd_bus_message_read(call, "sd", &output, &hz);
    if (r < 0)
        return r;
    if (!output_name_is_internal(output))
        return sd_bus_error_set(error, SD_BUS_ERROR_INVALID_ARGS, "That is no internal panel");

    log_debug("Setting %s to %.2f Hz.", output, hz);
    r = relay.desktop->set_rate(output, hz, error);
    if (r < 0)
        log_warning("Cannot set %s to %.2f Hz: %s", output, hz, bus_strerror(error, r));

    /* The daemon has the rate that was read back before it has the reply. */
    report(NULL);
    return r < 0 ? r : sd_bus_reply_method_return(call, NULL);
}

/* The bus policy lets only root call this. */
static const sd_bus_vtable agent_vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_METHOD_WITH_ARGS("SetRate", SD_BUS_ARGS("s", output, "d", hz), SD_BUS_NO_RESULT,
                            method_set_rate, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_VTABLE_END,
};

char *relay_desktop_names(void) {
    char *names = xstrdup(desktops[0] ? "" : "none");

    for (const Desktop *const *desktop = desktops; *desktop; desktop++)
        text_append(&names, "%s%s", *names ? " " : "", (*desktop)->name);
    return names;
}

static int detect_desktop(const char *only) {
    CLEANUP_FREE char *names = relay_desktop_names();

    for (int tries = 0; tries < DETECT_TRIES && desktops[0]; tries++) {
        for (const Desktop *const *desktop = desktops; *desktop; desktop++) {
            if ((!only || streq(only, (*desktop)->name)) && (*desktop)->open(&relay.listener)) {
                relay.desktop = *desktop;
                log_info("Using the %s back end.", relay.desktop->name);
                return 0;
            }
        }
        usleep(DETECT_PAUSE_US);
    }
    log_error(
        "Found no desktop to talk to (tried: %s). Start paneld-agent from inside the desktop, with "
        "its WAYLAND_DISPLAY or DISPLAY.",
        only ? only : names);
    return -ENODEV;
}

static int serve(void) {
    sd_event *event = relay.listener.event;
    int r = sd_bus_open_system(&relay.bus);

    if (r >= 0)
        r = sd_bus_attach_event(relay.bus, event, SD_EVENT_PRIORITY_NORMAL);
    if (r >= 0)
        r = sd_bus_set_exit_on_disconnect(relay.bus, true);
    if (r >= 0)
        r = sd_bus_add_object_vtable(relay.bus, NULL, AGENT_PATH, AGENT_INTERFACE, agent_vtable,
                                     NULL);
    if (r >= 0)
        r = sd_bus_add_match(relay.bus, NULL, BUS_MATCH_OWNER(BUS_NAME) ",arg1=''", on_daemon_owner,
                             NULL);
    if (r < 0)
        return log_errno(r, "Cannot connect to the system bus");

    loop_add_signal(event, SIGTERM, NULL, NULL);
    loop_add_signal(event, SIGINT, NULL, NULL);
    on_changed();
    r = sd_event_loop(event);
    return r > 0 ? log_errno(-ECONNRESET, "Lost the system bus") : r;
}

int relay_run(const char *session, const char *only) {
    CLEANUP(sd_event_unrefp) sd_event *event = NULL;
    int r = sd_event_default(&event);

    if (r < 0)
        return log_errno(r, "Cannot create the event loop");
    relay.session = session;
    relay.listener = (Listener){event, on_changed, on_gone};
    timer_init(&relay.timer, event, report, NULL);

    r = detect_desktop(only);
    if (relay.desktop) {
        r = serve();
        relay.desktop->close();
    }
    timer_finish(&relay.timer);
    sd_bus_flush_close_unref(relay.bus);
    return r;
}
