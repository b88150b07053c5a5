/* SPDX-License-Identifier: MIT */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <systemd/sd-daemon.h>

#include "paneld/linux/log.h"
#include "paneld/policy/timeouts.h"
#include "relay/parts.h"

static void on_read_timer(void *userdata) {
    reading_take(userdata);
    restore_resume(userdata);
}

static void on_changed(Listener *listener) {
    reading_schedule((Relay *)listener);
}

static void on_reapplied(Listener *listener) {
    Relay *relay = (Relay *)listener;

    relay->layout_serial++;
    /* The desktop may be showing a wrong level, and cannot be read until it has finished. */
    if (relay->desktop && relay->desktop->levels.echoes)
        report_send(relay);
    reading_schedule(relay);
}

static void on_idle(Listener *listener, Watch watch, bool expired) {
    idleness_hear(&((Relay *)listener)->idleness, watch, expired);
}

static void on_news(void *userdata) {
    report_send(userdata);
}

static void on_levels_changed(Listener *listener) {
    report_send((Relay *)listener);
}

static void on_asked(Listener *listener, const char *control, double value) {
    report_ask((Relay *)listener, control, value);
}

static void on_gone(Listener *listener) {
    Relay *relay = (Relay *)listener;

    if (!relay->desktop)
        return;
    relay->end = RELAY_DESKTOP_GONE;
    sd_event_exit(relay->listener.event, 0);
}

/* A desktop has one slider for its panels, so paneld takes that over only if there is one panel. */
static void tell_desktop_of_daemon(Relay *relay) {
    const Panels *panels = &relay->panels;
    const json_object *panel =
        json_length(panels->list) == 1 ? json_element(panels->list, 0) : NULL;
    Desktop *desktop = relay->desktop;
    Served *served = &desktop->served;

    served->daemon_runs = panels->daemon_runs;
    served->max_brightness = (uint32_t)json_number(panel, "MaxBrightness");
    snprintf(served->backlight, sizeof(served->backlight), "%s", json_text(panel, "Backlight"));
    if (desktop->back_end->follow_daemon)
        desktop->back_end->follow_daemon(desktop);
}

static void watch_idleness(Relay *relay) {
    bool runs = relay->panels.daemon_runs;
    double seconds = runs ? panels_max(&relay->panels, "IdleDimSec") : 0;

    idleness_watch(&relay->idleness, WATCH_INPUT, runs ? TIME_WITHOUT_INPUT / USEC_PER_MSEC : 0);
    if (idleness_watch(&relay->idleness, WATCH_DIM, (uint32_t)MIN(seconds * 1000, INT32_MAX)))
        reading_schedule(relay);
}

static void on_panels_changed(void *userdata, const json_object *properties) {
    Relay *relay = userdata;

    if (!properties || json_member(properties, "Backlight"))
        tell_desktop_of_daemon(relay);
    relay->desktop->served.wants_shade = shades_are_wanted(relay);
    watch_idleness(relay);
    if (!properties) {
        restore_follow_daemon(relay);
        /* Under Plasma, PowerDevil starts only now. */
        sd_notify(true, "READY=1");
    }
    /* Not every desktop has an event for its variable rate, so look before the daemon decides. */
    if (!properties || json_member(properties, "OnBattery") ||
        json_member(properties, "PowerState") || json_member(properties, "DarkestPicturePercent") ||
        json_member(properties, "PictureByGamma"))
        reading_schedule(relay);
    if (json_member(properties, "Level") || json_member(properties, "AutoBrightness"))
        reading_look_for_adjuster(relay);
}

static int on_signal(UNUSED sd_event_source *source, UNUSED const struct signalfd_siginfo *info,
                     void *userdata) {
    Relay *relay = userdata;

    restore_before_exit(relay);
    relay->end = RELAY_STOPPED;
    return sd_event_exit(relay->listener.event, 0);
}

RelayEnd relay_run(Relay *relay, Desktop *desktop, const char *session) {
    sd_bus *bus = relay->listener.system_bus;
    sigset_t mask;

    relay->desktop = desktop;
    relay->session = session;
    sigprocmask(SIG_SETMASK, NULL, &mask);
    loop_add_signal(relay->listener.event, SIGTERM, on_signal, relay);
    loop_add_signal(relay->listener.event, SIGINT, on_signal, relay);
    shades_start(relay);
    reading_schedule(relay);
    idleness_start(&relay->idleness, desktop, (Hook){on_news, relay});

    int r = requests_publish(relay);
    if (r >= 0)
        r = panels_follow(&relay->panels, bus, on_panels_changed, relay);
    if (r >= 0)
        r = sd_event_loop(relay->listener.event);
    if (relay->end == RELAY_FAILED)
        log_errno(r < 0 ? r : -ECONNRESET, "Lost the system bus");

    idleness_finish(&relay->idleness);
    shades_finish(relay);
    rival_forget(&relay->adjuster);
    rival_forget(&relay->night_light);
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
                     .levels_changed = on_levels_changed,
                     .asked = on_asked,
                     .gone = on_gone},
        .adjuster = {.job = JOB_FOLLOW_LIGHT, .listener = listener},
        .night_light = {.job = JOB_SET_GAMMA, .listener = listener},
        .end = RELAY_FAILED,
    };
    int r = sd_event_new(&listener->event);
    if (r >= 0)
        r = bus_connect(sd_bus_open_system, &listener->system_bus);
    /* This finishes the handshake now. The bus would hang up if a slow desktop delayed it. */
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
    restore_init(relay);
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
