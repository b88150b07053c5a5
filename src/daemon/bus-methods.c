/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/panel.h"
#include "paneld/policy/event-text.h"

/* The vtable has checked each signature, so the arguments are there. */
static Event parse(sd_bus_message *call, const Setup *setup) {
    const char *method = sd_bus_message_get_member(call), *name = NULL;
    Event e = {.kind = EVENT_SET, .duration = setup_ramp(setup)};
    int32_t number = 0;
    uint32_t ms = 0;

    if (streq(method, "SetBrightness")) {
        sd_bus_message_read(call, "d", &e.percent);
    } else if (streq(method, "FadeBrightness")) {
        sd_bus_message_read(call, "du", &e.percent, &ms);
        e.duration = ms * USEC_PER_MSEC;
    } else if (streq(method, "StepBrightness")) {
        sd_bus_message_read(call, "i", &number);
        e.kind = EVENT_ADJUST;
        e.percent = CLAMP(number * CURVE_STEP_PERCENT, -100, 100);
    } else if (streq(method, "AdjustBrightness")) {
        sd_bus_message_read(call, "di", &e.percent, &number);
        e.kind = EVENT_ADJUST;
        e.duration = number < 0 ? setup_ramp(setup) : (usec_t)number * USEC_PER_MSEC;
    } else if (streq(method, "SetDimmed")) {
        sd_bus_message_read(call, "b", &number);
        e = (Event){.kind = number ? EVENT_DIM : EVENT_UNDIM, .duration = setup_dim_fade(setup)};
    } else if (streq(method, "FadeToDim")) {
        sd_bus_message_read(call, "u", &ms);
        e = (Event){.kind = EVENT_DIM, .duration = ms * USEC_PER_MSEC};
    } else if (streq(method, "SetRefreshMode")) {
        sd_bus_message_read(call, "s", &name);
        e = (Event){.kind = EVENT_MODE, .mode = REFRESH_MODE_COUNT};
        refresh_mode_parse(name, &e.mode);
    } else if (sd_bus_message_read(call, "b", &number) > 0) {
        e = (Event){.kind = streq(method, "TryRefresh") ? EVENT_TRY : EVENT_AUTO, .on = number};
    } else {
        e.kind = streq(method, "Reapply") ? EVENT_REAPPLY : EVENT_FORGET;
    }
    return e;
}

static int validate_level(const Panel *panel, Event *e, sd_bus_error *error) {
    double least = e->kind == EVENT_ADJUST ? -100 : 0;

    if (e->kind == EVENT_SET || e->kind == EVENT_ADJUST || e->kind == EVENT_DIM) {
        if (!(e->percent >= least && e->percent <= 100))
            return sd_bus_error_setf(error, SD_BUS_ERROR_INVALID_ARGS,
                                     "Expected a percentage from %g to 100, not %g", least,
                                     e->percent);
        if (e->duration > FADE_MAX_MS * USEC_PER_MSEC)
            return sd_bus_error_setf(error, SD_BUS_ERROR_INVALID_ARGS, "A fade takes at most %d ms",
                                     FADE_MAX_MS);
        e->percent += 0.0; /* which turns -0 into 0 */
    }
    if (!panel->backlight)
        return sd_bus_error_setf(error, ERROR_NO_BACKLIGHT,
                                 "No backlight device fits %s; 'panelctl doctor' says why",
                                 panel->connector->name);
    return 0;
}

static int validate_rate(const Panel *panel, const Event *e, sd_bus_error *error) {
    const Rates *rates = &panel->limits.rates;
    RefreshMode mode = e->kind == EVENT_MODE ? e->mode : e->on ? REFRESH_LOW : REFRESH_UNMANAGED;

    if (mode == REFRESH_MODE_COUNT)
        return sd_bus_error_set(error, SD_BUS_ERROR_INVALID_ARGS,
                                "A refresh mode is " REFRESH_MODE_CHOICES);
    if ((mode == REFRESH_LOW && rates->low_hz == 0) ||
        (mode == REFRESH_NATIVE && rates->native_hz == 0))
        return sd_bus_error_setf(error, ERROR_RATE_NOT_ALLOWED, "%s has no %s rate: %s",
                                 panel->connector->name, refresh_mode_name(mode),
                                 rates->why_no_low);
    if (e->kind == EVENT_MODE && mode == REFRESH_LOW && panel->runner.view.lacks_trial &&
        !panel->runner.view.on_trial)
        return sd_bus_error_setf(
            error, ERROR_RATE_NOT_ALLOWED,
            "%.2f Hz is used only once you have seen it in 'panelctl refresh try'", rates->low_hz);
    return 0;
}

/* The caller's name is looked up last, so that it does not hold up the first write. */
static void dispatch_for(Panel *panel, Event event, const Caller *caller) {
    size_t first = panel->history.count;

    dispatch(panel, event);
    if (panel->history.count > first) {
        CLEANUP_FREE char *program = caller_program(caller);

        history_name_caller(&panel->history, first, program);
    }
}

/* Serves each method that changes something. */
static int method_request(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Panel *panel = userdata;
    Event e = parse(call, &panel->setup);
    Caller *caller = NULL;
    bool is_rate = e.kind == EVENT_MODE || e.kind == EVENT_TRY;

    int r = is_rate ? validate_rate(panel, &e, error) : validate_level(panel, &e, error);
    if (r == 0)
        r = authority_check(&panel->manager->authority, call,
                            is_rate ? POLKIT_REFRESH : POLKIT_BRIGHTNESS, method_request, panel,
                            &caller, error);
    if (r != 0)
        return r;

    dispatch_for(panel, e, caller);
    if (!is_rate && e.kind != EVENT_AUTO && e.kind != EVENT_FORGET &&
        panel->runner.view.level_status == LEVEL_FAILING)
        return sd_bus_error_setf(error, ERROR_WRITE_FAILED, "Cannot write to %s: %s",
                                 panel->backlight->name, strerror(-panel->write_error));
    return sd_bus_reply_method_return(call, NULL);
}

/* The holder keeps it between two leases too, while it asks a question or writes a profile. */
static int claim_lease(Panel *panel, Caller *caller, sd_bus_error *error) {
    Caller *holder = panel->lease_holder;

    if (holder && holder != caller && !holder->has_left) {
        CLEANUP_FREE char *program = caller_program(holder);

        return sd_bus_error_setf(
            error, ERROR_LEASED,
            "%s (process %u) is trying out levels on %s; wait for it, or end it", program,
            holder->pid, panel->connector->name);
    }
    panel->lease_holder = caller_ref(caller);
    caller_unref(holder);
    return caller_watch(caller);
}

/* It can turn the screen black, so polkit cannot grant it to somebody who is not in front of it. */
static int method_lease(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Panel *panel = userdata;
    Event e = {.kind = EVENT_LEASE};
    const char *rate = NULL;
    Caller *caller = NULL;

    int r = sd_bus_message_read(call, "us", &e.lease.level, &rate);
    if (r >= 0)
        r = validate_level(panel, &e, error);
    if (r >= 0)
        r = authority_check(&panel->manager->authority, call, NULL, method_lease, panel, &caller,
                            error);
    if (r != 0)
        return r;
    while (leased_rate_names[e.lease.rate] && !streq(rate, leased_rate_names[e.lease.rate]))
        e.lease.rate++;
    if (e.lease.level > panel->backlight->max_brightness || !leased_rate_names[e.lease.rate] ||
        (e.lease.rate == LEASED_RATE_LOW && panel->setup.low_hz == 0))
        return sd_bus_error_set(error, SD_BUS_ERROR_INVALID_ARGS,
                                "Expected a level up to MaxBrightness, and '', 'top' or, on a "
                                "panel that has such a rate, 'low'");
    r = claim_lease(panel, caller, error);
    if (r < 0)
        return r;
    dispatch(panel, e);
    if (panel->handover_error < 0)
        return sd_bus_error_setf(error, SD_BUS_ERROR_FAILED,
                                 "A crash would leave this level on the screen, since /run/paneld "
                                 "cannot be written: %s",
                                 strerror(-panel->handover_error));
    return sd_bus_reply_method_return(call, NULL);
}

static int reply_with_history(sd_bus_message *call, const Panel *panel,
                              int (*append)(const History *, sd_bus_message *)) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;

    int r = sd_bus_message_new_method_return(call, &reply);
    if (r >= 0)
        r = append(&panel->history, reply);
    return r < 0 ? r : sd_bus_send(NULL, reply, NULL);
}

static int method_get_changes(sd_bus_message *call, void *userdata, UNUSED sd_bus_error *error) {
    return reply_with_history(call, userdata, history_append);
}

static int method_get_history(sd_bus_message *call, void *userdata, UNUSED sd_bus_error *error) {
    return reply_with_history(call, userdata, history_append_in_full);
}

#define METHOD(name, ...) \
    SD_BUS_METHOD_WITH_ARGS(name, SD_BUS_ARGS(__VA_ARGS__), SD_BUS_NO_RESULT, method_request, \
                            SD_BUS_VTABLE_UNPRIVILEGED)

const sd_bus_vtable panel_methods[] = {
    SD_BUS_VTABLE_START(0),
    METHOD("SetBrightness", "d", percent),
    METHOD("FadeBrightness", "d", percent, "u", ms),
    METHOD("StepBrightness", "i", steps),
    METHOD("AdjustBrightness", "d", delta, "i", ms),
    METHOD("SetDimmed", "b", dimmed),
    METHOD("FadeToDim", "u", ms),
    SD_BUS_METHOD("Reapply", "", "", method_request, SD_BUS_VTABLE_UNPRIVILEGED),
    METHOD("SetAutoBrightness", "b", on),
    SD_BUS_METHOD("ForgetAutoCurve", "", "", method_request, SD_BUS_VTABLE_UNPRIVILEGED),
    METHOD("TryRefresh", "b", running),
    METHOD("SetRefreshMode", "s", mode),
    SD_BUS_METHOD_WITH_ARGS("Lease", SD_BUS_ARGS("u", level, "s", rate), SD_BUS_NO_RESULT,
                            method_lease, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("GetChanges", SD_BUS_NO_ARGS, SD_BUS_RESULT("a(tsuds)", changes),
                            method_get_changes, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("GetHistory", SD_BUS_NO_ARGS, SD_BUS_RESULT("aa{sv}", changes),
                            method_get_history, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_VTABLE_END,
};
