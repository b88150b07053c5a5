/* SPDX-License-Identifier: MIT */
#include <math.h>

#include "panel.h"
#include "paneld/policy/event-text.h"
#include "paneld/util/text.h"

/* The vtable has checked each call's signature, so its arguments are there. */

static int check_backlight(const Panel *panel, sd_bus_error *error) {
    if (panel->backlight)
        return 0;
    return sd_bus_error_setf(error, ERROR_NO_BACKLIGHT,
                             "No backlight device fits %s; 'panelctl doctor' says why",
                             panel->connector->name);
}

static int check_fade(const Event *e, double least, sd_bus_error *error) {
    if (!(e->percent >= least && e->percent <= 100))
        return sd_bus_error_setf(error, SD_BUS_ERROR_INVALID_ARGS,
                                 "Expected a percentage from %g to 100, not %g", least, e->percent);
    if (e->duration > FADE_MAX_MS * USEC_PER_MSEC)
        return sd_bus_error_setf(error, SD_BUS_ERROR_INVALID_ARGS, "A fade takes at most %d ms",
                                 FADE_MAX_MS);
    return 0;
}

static int check_mode(const Panel *panel, RefreshMode mode, sd_bus_error *error) {
    const Rates *rates = &panel->limits.rates;

    if ((mode == REFRESH_LOW && rates->low_hz == 0) ||
        (mode == REFRESH_NATIVE && rates->native_hz == 0))
        return sd_bus_error_setf(error, ERROR_RATE_NOT_ALLOWED, "%s has no %s rate: %s",
                                 panel->connector->name, refresh_mode_name(mode),
                                 rates->why_no_low);
    return 0;
}

static int check_trial(const Panel *panel, sd_bus_error *error) {
    if (!panel->runner.view.lacks_trial || panel->runner.view.on_trial)
        return 0;
    return sd_bus_error_setf(error, ERROR_RATE_NOT_ALLOWED,
                             "%.2f Hz is used only once you have seen it in 'panelctl refresh try'",
                             panel->limits.rates.low_hz);
}

/* Returns 0 once the policy has had the event. The caller's name is looked up last, so that it does
 * not hold up the first write. */
static int submit(Panel *panel, sd_bus_message *call, sd_bus_message_handler_t handler,
                  const char *action, Event event, sd_bus_error *error) {
    size_t first = panel->history.added;
    Caller *caller = NULL;

    int r =
        authority_check(&panel->manager->authority, call, action, handler, panel, &caller, error);
    if (r != 0)
        return r;
    dispatch(panel, event);
    if (panel->history.added > first) {
        CLEANUP_FREE char *program = caller_program(caller);

        history_name_caller(&panel->history, first, program);
    }
    return 0;
}

static int reply_if_done(sd_bus_message *call, int r) {
    return r != 0 ? r : sd_bus_reply_method_return(call, NULL);
}

/* The level */

static int request_write(Panel *panel, sd_bus_message *call, sd_bus_message_handler_t handler,
                         Event event, sd_bus_error *error) {
    int r = check_backlight(panel, error);

    if (r == 0)
        r = submit(panel, call, handler, POLKIT_BRIGHTNESS, event, error);
    if (r == 0 && panel->runner.view.level_status == LEVEL_FAILING)
        return sd_bus_error_setf(error, ERROR_WRITE_FAILED, "Cannot write to %s: %s",
                                 panel->backlight->name, strerror(-panel->write_error));
    return reply_if_done(call, r);
}

static int request_fade(Panel *panel, sd_bus_message *call, sd_bus_message_handler_t handler,
                        Event event, sd_bus_error *error) {
    int r = check_fade(&event, event.kind == EVENT_ADJUST ? -100 : 0, error);

    event.percent += 0.0; /* which turns -0 into 0 */
    return r < 0 ? r : request_write(panel, call, handler, event, error);
}

static int method_set_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Panel *panel = userdata;
    Event event = {.kind = EVENT_SET, .duration = setup_ramp(&panel->setup)};

    sd_bus_message_read(call, "d", &event.percent);
    return request_fade(panel, call, method_set_brightness, event, error);
}

static int method_fade_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Event event = {.kind = EVENT_SET};
    uint32_t ms = 0;

    sd_bus_message_read(call, "du", &event.percent, &ms);
    event.duration = ms * USEC_PER_MSEC;
    return request_fade(userdata, call, method_fade_brightness, event, error);
}

static int method_step_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Panel *panel = userdata;
    Event event = {.kind = EVENT_ADJUST, .duration = setup_ramp(&panel->setup)};
    int32_t steps = 0;

    sd_bus_message_read(call, "i", &steps);
    event.percent = CLAMP(steps * CURVE_STEP_PERCENT, -100, 100);
    return request_fade(panel, call, method_step_brightness, event, error);
}

static int method_adjust_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Panel *panel = userdata;
    Event event = {.kind = EVENT_ADJUST};
    int32_t ms = 0;

    sd_bus_message_read(call, "di", &event.percent, &ms);
    event.duration = ms < 0 ? setup_ramp(&panel->setup) : (usec_t)ms * USEC_PER_MSEC;
    return request_fade(panel, call, method_adjust_brightness, event, error);
}

static int method_fade_to_level(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Panel *panel = userdata;
    const Curve *curve = panel->runner.view.curve;
    Event event = {.kind = EVENT_SET_LEVEL};
    uint32_t level = 0;
    int32_t ms = 0;

    sd_bus_message_read(call, "ui", &level, &ms);
    event.duration = ms < 0 ? setup_ramp(&panel->setup) : (usec_t)ms * USEC_PER_MSEC;
    if (panel->backlight && !curve_contains(curve, level))
        return sd_bus_error_setf(error, SD_BUS_ERROR_INVALID_ARGS,
                                 "Expected a level from %u to %u, not %u", curve->floor,
                                 curve->ceiling, level);

    int r = check_fade(&event, 0, error);
    event.percent = level;
    return r < 0 ? r : request_write(panel, call, method_fade_to_level, event, error);
}

static int method_set_dimmed(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Panel *panel = userdata;
    int dimmed = false;

    sd_bus_message_read(call, "b", &dimmed);
    return request_write(panel, call, method_set_dimmed,
                         (Event){.kind = dimmed ? EVENT_DIM : EVENT_UNDIM,
                                 .duration = setup_dim_fade(&panel->setup)},
                         error);
}

static int method_fade_to_dim(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    uint32_t ms = 0;

    sd_bus_message_read(call, "u", &ms);
    return request_fade(userdata, call, method_fade_to_dim,
                        (Event){.kind = EVENT_DIM, .duration = ms * USEC_PER_MSEC}, error);
}

static int method_reapply(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    return request_write(userdata, call, method_reapply, (Event){.kind = EVENT_REAPPLY}, error);
}

/* Automatic brightness */

static int request_light(Panel *panel, sd_bus_message *call, sd_bus_message_handler_t handler,
                         Event event, sd_bus_error *error) {
    int r = check_backlight(panel, error);

    return reply_if_done(call,
                         r < 0 ? r : submit(panel, call, handler, POLKIT_BRIGHTNESS, event, error));
}

static int method_set_auto_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    int on = false;

    sd_bus_message_read(call, "b", &on);
    return request_light(userdata, call, method_set_auto_brightness,
                         (Event){.kind = EVENT_AUTO, .on = on}, error);
}

static int method_forget_auto_curve(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    return request_light(userdata, call, method_forget_auto_curve, (Event){.kind = EVENT_FORGET},
                         error);
}

/* The rate */

static int method_set_refresh_mode(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Event event = {.kind = EVENT_MODE};
    const char *name = NULL;

    sd_bus_message_read(call, "s", &name);
    if (!refresh_mode_parse(name, &event.mode))
        return sd_bus_error_set(error, SD_BUS_ERROR_INVALID_ARGS,
                                "A refresh mode is " REFRESH_MODE_CHOICES);

    int r = check_mode(userdata, event.mode, error);
    if (r == 0 && event.mode == REFRESH_LOW)
        r = check_trial(userdata, error);
    if (r == 0)
        r = submit(userdata, call, method_set_refresh_mode, POLKIT_REFRESH, event, error);
    return reply_if_done(call, r);
}

static int method_try_refresh(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    int running = false;

    sd_bus_message_read(call, "b", &running);

    int r = running ? check_mode(userdata, REFRESH_LOW, error) : 0;
    if (r == 0)
        r = submit(userdata, call, method_try_refresh, POLKIT_REFRESH,
                   (Event){.kind = EVENT_TRY, .on = running}, error);
    return reply_if_done(call, r);
}

static int method_set_refresh_hz(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Panel *panel = userdata;
    const Rates *rates = &panel->limits.rates;
    double wanted = 0;

    sd_bus_message_read(call, "d", &wanted);

    Event event = {.kind = EVENT_PICK, .hz = rates_nearest(rates, wanted)};
    if (event.hz == 0 || !(fabs(event.hz - wanted) <= RATE_NAMED_WITHIN_HZ)) {
        CLEANUP_FREE char *allowed = xstrdup(rates->allowed_count > 0 ? "" : " none");

        for (size_t i = 0; i < rates->allowed_count; i++)
            text_append(&allowed, "%s %.2f", i > 0 ? "," : "", rates->allowed_hz[i]);
        return sd_bus_error_setf(error, ERROR_RATE_NOT_ALLOWED,
                                 "%s has no rate of %g Hz; it allows%s", panel->connector->name,
                                 wanted, allowed);
    }

    int r = event.hz == rates->low_hz ? check_trial(panel, error) : 0;
    if (r == 0)
        r = submit(panel, call, method_set_refresh_hz, POLKIT_REFRESH, event, error);
    return reply_if_done(call, r);
}

static int method_hold(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    return holds_answer(&((Panel *)userdata)->manager->holds, call, "", method_hold, userdata,
                        error);
}

/* Leases */

/* A client keeps its claim between two leases too, while it asks a question or writes a profile. */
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

/* A lease can turn the screen black, so polkit cannot grant one to a user away from the seat. */
static int lease(Panel *panel, sd_bus_message *call, sd_bus_message_handler_t handler,
                 LeaseTerms terms, sd_bus_error *error) {
    Event e = {.kind = EVENT_LEASE, .lease = terms};
    Caller *caller = NULL;

    int r = check_backlight(panel, error);
    if (r == 0)
        r = authority_check(&panel->manager->authority, call, NULL, handler, panel, &caller, error);
    if (r != 0)
        return r;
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

static int method_lease(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    LeaseTerms terms = {0};
    const char *rate = NULL;

    sd_bus_message_read(call, "us", &terms.level, &rate);
    while (leased_rate_names[terms.rate] && !streq(rate, leased_rate_names[terms.rate]))
        terms.rate++;
    return lease(userdata, call, method_lease, terms, error);
}

static int method_lease_with_picture(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    LeaseTerms terms = {0};

    sd_bus_message_read(call, "ud", &terms.level, &terms.picture);
    if (!(terms.picture >= 1 && terms.picture <= 100))
        return sd_bus_error_set(error, SD_BUS_ERROR_INVALID_ARGS, "Expected 1 to 100 percent");
    return lease(userdata, call, method_lease_with_picture, terms, error);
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

#define METHOD(name, handler, ...) \
    SD_BUS_METHOD_WITH_ARGS(name, SD_BUS_ARGS(__VA_ARGS__), SD_BUS_NO_RESULT, handler, \
                            SD_BUS_VTABLE_UNPRIVILEGED)

const sd_bus_vtable panel_methods[] = {
    SD_BUS_VTABLE_START(0),
    METHOD("SetBrightness", method_set_brightness, "d", percent),
    METHOD("FadeBrightness", method_fade_brightness, "d", percent, "u", ms),
    METHOD("StepBrightness", method_step_brightness, "i", steps),
    METHOD("AdjustBrightness", method_adjust_brightness, "d", delta, "i", ms),
    METHOD("FadeToLevel", method_fade_to_level, "u", level, "i", ms),
    METHOD("SetDimmed", method_set_dimmed, "b", dimmed),
    METHOD("FadeToDim", method_fade_to_dim, "u", ms),
    SD_BUS_METHOD("Reapply", "", "", method_reapply, SD_BUS_VTABLE_UNPRIVILEGED),
    METHOD("SetAutoBrightness", method_set_auto_brightness, "b", on),
    SD_BUS_METHOD("ForgetAutoCurve", "", "", method_forget_auto_curve, SD_BUS_VTABLE_UNPRIVILEGED),
    METHOD("TryRefresh", method_try_refresh, "b", running),
    METHOD("SetRefreshMode", method_set_refresh_mode, "s", mode),
    METHOD("SetRefreshHz", method_set_refresh_hz, "d", hz),
    SD_BUS_METHOD("Hold", "", "", method_hold, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("Lease", SD_BUS_ARGS("u", level, "s", rate), SD_BUS_NO_RESULT,
                            method_lease, SD_BUS_VTABLE_UNPRIVILEGED),
    METHOD("LeaseWithPicture", method_lease_with_picture, "u", level, "d", percent),
    SD_BUS_METHOD_WITH_ARGS("GetChanges", SD_BUS_NO_ARGS, SD_BUS_RESULT("a(tsuds)", changes),
                            method_get_changes, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("GetHistory", SD_BUS_NO_ARGS, SD_BUS_RESULT("aa{sv}", changes),
                            method_get_history, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_VTABLE_END,
};
