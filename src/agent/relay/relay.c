/* SPDX-License-Identifier: MIT */
#include "relay/relay.h"

#include <errno.h>
#include <signal.h>

#include "desktop/detect.h"
#include "desktop/peer.h"
#include "idle/inhibitions.h"
#include "paneld/linux/log.h"
#include "relay/adjuster.h"
#include "relay/report.h"
#include "relay/restore.h"

#define READ_AFTER (100 * USEC_PER_MSEC) /* changes come in bursts */
#define RETRY_DOUBLINGS_MAX 9U           /* from 1 s */
#define RESTORE_AFTER (5 * USEC_PER_SEC) /* a restart of the daemon switches nothing */
#define CATCH_UP_WITHIN (2 * USEC_PER_SEC)
#define DAEMON_UNIT_PATH SYSTEMD_PATH "/unit/paneld_2eservice"

struct Relay {
    Listener listener; /* first, so that its functions find the rest */
    Desktop *desktop;  /* NULL outside relay_run() */
    Panels panels;
    Report report;
    bool has_read;
    unsigned read_failures;
    Timer read_timer, restore_timer;
    bool restore_waits;
    uint32_t idle_ms;
    bool has_no_input;
    Inhibitions inhibitions;
    Adjuster adjuster;
    RelayEnd end;
};

static void send_report(Relay *relay) {
    if (relay->has_read && relay->end != RELAY_DESKTOP_GONE)
        report_send(&relay->report, &relay->panels);
}

static void read_and_report(Relay *relay) {
    View view = {0};

    timer_set(&relay->read_timer, USEC_NEVER);
    int r = relay->desktop->back_end->read(relay->desktop, &view);
    if (r < 0 && relay->read_failures == 0)
        log_warning_errno(r, "Cannot read the outputs from %s", relay->desktop->back_end->name);
    if (r < 0) {
        usec_t pause = USEC_PER_SEC << MIN(relay->read_failures, RETRY_DOUBLINGS_MAX);

        timer_set(&relay->read_timer, now_us() + pause);
        relay->read_failures++;
    } else {
        if (view.hold_until > 0 && !timer_is_set(&relay->read_timer))
            timer_set(&relay->read_timer, view.hold_until);
        relay->report.view = view;
        relay->read_failures = 0;
    }
    relay->report.fault = r < 0 ? desktop_strerror(r) : NULL;
    relay->report.other_adjuster = adjuster_find(&relay->adjuster);
    relay->has_read = true;
    send_report(relay);
}

/* Why the desktop cannot be asked for a rate, by the last read; or NULL. */
static const char *obstacle_of(const Report *report) {
    return report->fault ? report->fault : report->view.hold;
}

static void restore(Relay *relay) {
    if (!obstacle_of(&relay->report) &&
        !restore_rates(relay->desktop, &relay->report.view, &relay->panels))
        read_and_report(relay);
    relay->restore_waits = obstacle_of(&relay->report);
}

static void restore_afresh(Relay *relay) {
    if (panels_max(&relay->panels, "ReplacedHz") == 0)
        return;
    read_and_report(relay);
    restore(relay);
    if (relay->restore_waits)
        log_info("Cannot put the rate back now: %s.", obstacle_of(&relay->report));
}

/* However long a restart takes, systemd has a job for the unit until the daemon has its name. So
 * the bus is asked second: the signal of a restart that has just ended may still lie unread. */
static bool daemon_is_returning(sd_bus *bus) {
    CLEANUP(json_object_putp) json_object *unit = NULL;

    return peer_ask(bus, SYSTEMD, DAEMON_UNIT_PATH, PROPERTIES_INTERFACE, "GetAll", SYSTEMD ".Unit",
                    &unit) < 0 ||
           json_object_get_int64(json_element(json_member(unit, "Job"), 0)) != 0 ||
           bus_name_has_owner(bus, BUS_NAME);
}

static void on_restore_timer(void *userdata) {
    Relay *relay = userdata;

    if (daemon_is_returning(relay->listener.system_bus))
        timer_set(&relay->restore_timer, now_us() + RESTORE_AFTER);
    else
        restore_afresh(relay);
}

static void on_read_timer(void *userdata) {
    Relay *relay = userdata;

    read_and_report(relay);
    if (relay->restore_waits)
        restore(relay);
}

static void on_changed(Listener *listener) {
    Relay *relay = (Relay *)listener;

    timer_set(&relay->read_timer, now_us() + READ_AFTER);
}

static void on_reapplied(Listener *listener) {
    Relay *relay = (Relay *)listener;

    relay->report.layout_serial++;
    /* The desktop may be showing a wrong level, and cannot be read until it has finished. */
    if (relay->desktop && relay->desktop->back_end->resets_level)
        send_report(relay);
    on_changed(&relay->listener);
}

static void report_idleness(void *userdata) {
    Relay *relay = userdata;

    relay->report.idle =
        relay->has_no_input && !relay->report.idle_status && !inhibitions_hold(&relay->inhibitions);
    send_report(relay);
}

static void on_idle(Listener *listener, bool idle) {
    Relay *relay = (Relay *)listener;

    relay->has_no_input = idle;
    report_idleness(relay);
}

/* The daemon would lift the backlight, but the slider would stay under the floor. */
static void on_level_chosen(Listener *listener, double share) {
    Relay *relay = (Relay *)listener;

    report_level_chosen(&relay->panels);
    if (!relay->panels.daemon_runs || !relay->report.view.carries_level ||
        relay->report.view.auto_brightness)
        return;
    JSON_FOREACH(panel, relay->panels.list) {
        double lowest = json_number(panel, "MinLevel"), max = json_number(panel, "MaxBrightness");

        if (panel_enforces_floor(panel) && 1 + share * (max - 1) < lowest)
            relay->desktop->back_end->set_level(relay->desktop, (uint32_t)lowest, (uint32_t)max);
    }
}

static void on_gone(Listener *listener) {
    Relay *relay = (Relay *)listener;

    if (!relay->desktop)
        return;
    relay->end = RELAY_DESKTOP_GONE;
    sd_event_exit(relay->listener.event, 0);
}

static const char *watch_idle(Relay *relay, uint32_t ms) {
    if (detect_own_dimming(relay->desktop))
        return ms > 0 ? "the desktop dims by itself" : NULL;

    const char *obstacle = relay->desktop->back_end->watch_idle(relay->desktop, ms);
    relay->inhibitions.linger_for = ms * USEC_PER_MSEC;
    return obstacle || ms == 0 ? obstacle : relay->inhibitions.obstacle;
}

static void follow_idle_setting(Relay *relay) {
    double seconds = relay->panels.daemon_runs ? panels_max(&relay->panels, "IdleDimSec") : 0;
    uint32_t ms = (uint32_t)MIN(seconds * 1000, INT32_MAX);

    if (ms == relay->idle_ms)
        return;
    relay->idle_ms = ms;
    relay->report.idle = relay->has_no_input = false;
    relay->report.idle_status = watch_idle(relay, ms);
    on_changed(&relay->listener);
}

/* Nothing tells of a program's start. But an adjuster matters only while the daemon adjusts too,
 * and then shows itself by changing the level. */
static void look_for_adjuster(Relay *relay) {
    if (!relay->report.other_adjuster && panels_max(&relay->panels, "AutoBrightness") > 0) {
        relay->report.other_adjuster = adjuster_find(&relay->adjuster);
        if (relay->report.other_adjuster)
            send_report(relay);
    }
}

static void on_panels_changed(void *userdata, const json_object *properties) {
    Relay *relay = userdata;

    follow_idle_setting(relay);
    if (!properties) {
        relay->restore_waits = false;
        timer_set(&relay->restore_timer,
                  relay->panels.daemon_runs ? USEC_NEVER : now_us() + RESTORE_AFTER);
    }
    /* Not every desktop has an event for its variable rate, so look before the daemon decides. */
    if (!properties || json_member(properties, "OnBattery"))
        on_changed(&relay->listener);
    if (json_member(properties, "Level") || json_member(properties, "AutoBrightness"))
        look_for_adjuster(relay);
}

static bool is_variable(Relay *relay, const char *output) {
    const ViewOutput *found = view_find(&relay->report.view, output);

    return found && found->variable;
}

/* The daemon decided by the last report, which may no longer be true. */
static int set_rate(Relay *relay, const char *output, double hz, sd_bus_error *error) {
    bool was_variable = is_variable(relay, output);

    read_and_report(relay);
    if (obstacle_of(&relay->report))
        return sd_bus_error_set(error, SD_BUS_ERROR_FAILED, obstacle_of(&relay->report));
    if (is_variable(relay, output) && !was_variable)
        return sd_bus_error_set(error, SD_BUS_ERROR_FAILED, "the panel runs at a variable rate");

    int r = desktop_switch_rate(relay->desktop, output, hz, error);

    /* The daemon has the rate that was read back before it has the reply. */
    read_and_report(relay);
    return r;
}

static int method_set_rate(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Relay *relay = userdata;
    const char *output = NULL;
    double hz = 0;

    int r = sd_bus_message_read(call, "sd", &output, &hz);
    if (r < 0)
        return r;
    /* The back ends put the name into commands. */
    if (!panels_include(&relay->panels, output) || !is_plain_word(output))
        return sd_bus_error_set(error, SD_BUS_ERROR_INVALID_ARGS, "that is no panel's name");

    log_debug("Setting %s to %.2f Hz.", output, hz);
    r = set_rate(relay, output, hz, error);
    if (r < 0) {
        log_warning("Cannot set %s to %.2f Hz: %s", output, hz, bus_strerror(error, r));
        return r;
    }
    return sd_bus_reply_method_return(call, NULL);
}

static int method_set_level(sd_bus_message *call, void *userdata, UNUSED sd_bus_error *error) {
    Relay *relay = userdata;
    uint32_t level = 0, max_brightness = 0;

    int r = sd_bus_message_read(call, "uu", &level, &max_brightness);
    if (r >= 0)
        r = relay->desktop->back_end->set_level
                ? relay->desktop->back_end->set_level(relay->desktop, level, max_brightness)
                : -EOPNOTSUPP;
    return r < 0 ? r : sd_bus_reply_method_return(call, NULL);
}

static int method_sync(sd_bus_message *call, void *userdata, UNUSED sd_bus_error *error) {
    Desktop *desktop = ((Relay *)userdata)->desktop;

    if (!desktop->back_end->sync)
        return sd_bus_reply_method_return(call, NULL);
    desktop->back_end->sync(desktop, call);
    return 1;
}

/* The bus policy lets only the daemon and root call these. */
static const sd_bus_vtable agent_vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_METHOD_WITH_ARGS("SetRate", SD_BUS_ARGS("s", output, "d", hz), SD_BUS_NO_RESULT,
                            method_set_rate, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("SetLevel", SD_BUS_ARGS("u", level, "u", max_brightness),
                            SD_BUS_NO_RESULT, method_set_level, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD("Sync", NULL, NULL, method_sync, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_VTABLE_END,
};

/* The daemon's word on a switch that has just ended may still be on its way. */
static void catch_up(Relay *relay) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *ping = NULL;
    sd_bus *bus = relay->listener.system_bus;

    if (peer_new_call(bus, &ping, BUS_NAME, MANAGER_PATH, "org.freedesktop.DBus.Peer", "Ping") >= 0)
        sd_bus_call(bus, ping, CATCH_UP_WITHIN, NULL, NULL);
    while (sd_bus_process(bus, NULL) > 0)
        continue;
}

static int on_signal(UNUSED sd_event_source *source, UNUSED const struct signalfd_siginfo *info,
                     void *userdata) {
    Relay *relay = userdata;

    catch_up(relay);
    if (relay->panels.daemon_runs || relay->restore_waits || timer_is_set(&relay->restore_timer))
        restore_afresh(relay);
    relay->end = RELAY_STOPPED;
    return sd_event_exit(relay->listener.event, 0);
}

RelayEnd relay_run(Relay *relay, Desktop *desktop, const char *session) {
    sd_bus *bus = relay->listener.system_bus;
    sigset_t mask;

    relay->desktop = desktop;
    relay->report = (Report){.back_end = desktop->back_end, .session = session};
    sigprocmask(SIG_SETMASK, NULL, &mask);
    loop_add_signal(relay->listener.event, SIGTERM, on_signal, relay);
    loop_add_signal(relay->listener.event, SIGINT, on_signal, relay);
    on_changed(&relay->listener);
    /* From the start, since a video may be playing already when an idle time comes into force. */
    if (!detect_own_dimming(desktop))
        inhibitions_watch(&relay->inhibitions, relay->listener.event,
                          (Hook){report_idleness, relay});

    int r = sd_bus_add_object_vtable(bus, NULL, AGENT_PATH, AGENT_INTERFACE, agent_vtable, relay);
    if (r >= 0)
        r = panels_follow(&relay->panels, bus, on_panels_changed, relay);
    if (r >= 0)
        r = sd_event_loop(relay->listener.event);
    if (relay->end == RELAY_FAILED)
        log_errno(r < 0 ? r : -ECONNRESET, "Lost the system bus");

    if (desktop->back_end->watch_idle)
        desktop->back_end->watch_idle(desktop, 0);
    inhibitions_finish(&relay->inhibitions);
    adjuster_forget(&relay->adjuster);
    panels_finish(&relay->panels);
    if (relay->end == RELAY_DESKTOP_GONE)
        sigprocmask(SIG_SETMASK, &mask, NULL);
    relay->desktop = NULL;
    return relay->end;
}

Relay *relay_new(void) {
    Relay *relay = xcalloc(1, sizeof(Relay));
    Listener *listener = &relay->listener;

    *relay = (Relay){
        .listener = {.changed = on_changed,
                     .reapplied = on_reapplied,
                     .idle = on_idle,
                     .level_chosen = on_level_chosen,
                     .gone = on_gone},
        .adjuster.listener = listener,
        .end = RELAY_FAILED,
    };
    int r = sd_event_new(&listener->event);
    if (r >= 0)
        r = bus_connect(sd_bus_open_system, &listener->system_bus);
    /* This ends the handshake. The bus would not wait for that while a slow desktop starts. */
    if (r >= 0)
        r = sd_bus_get_unique_name(listener->system_bus, &(const char *){NULL});
    if (r >= 0)
        r = sd_bus_attach_event(listener->system_bus, listener->event, SD_EVENT_PRIORITY_NORMAL);
    if (r >= 0)
        r = sd_bus_set_exit_on_disconnect(listener->system_bus, true);
    if (r < 0) {
        log_errno(r, "Cannot connect to the system bus");
        relay_free(relay);
        return NULL;
    }
    timer_init(&relay->read_timer, listener->event, on_read_timer, relay);
    timer_init(&relay->restore_timer, listener->event, on_restore_timer, relay);
    return relay;
}

Listener *relay_listener(Relay *relay) {
    return &relay->listener;
}

void relay_free(Relay *relay) {
    timer_finish(&relay->read_timer);
    timer_finish(&relay->restore_timer);
    sd_bus_flush_close_unref(relay->listener.system_bus);
    sd_event_unref(relay->listener.event);
    free(relay);
}
