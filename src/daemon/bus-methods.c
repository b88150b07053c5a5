/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/bus-methods.h"

#include "paneld/linux/bus-names.h"

typedef struct Change {
    int (*apply)(Panel *panel, double amount, usec_t duration);
    double amount;
    usec_t duration;
} Change;

static usec_t usual_duration(const MethodTarget *target) {
    return target->panel->limits.ramp_us;
}

/* Returns as authority_check() does. */
static int admit(sd_bus_message *call, MethodTarget *target, sd_bus_message_handler_t handler,
                 sd_bus_error *error) {
    if (!target->panel->brightness.backlight)
        return sd_bus_error_setf(error, ERROR_NO_BACKLIGHT,
                                 "No backlight device fits %s; 'panelctl doctor' says why",
                                 target->panel->connector->name);
    return authority_check(target->authority, call, ACTION_BRIGHTNESS, handler, target, error);
}

static int reply_after_write(sd_bus_message *call, const Panel *panel, int r, sd_bus_error *error) {
    if (r < 0)
        return sd_bus_error_setf(error, ERROR_WRITE_FAILED, "Cannot write to %s: %s",
                                 panel->brightness.backlight->name, strerror(-r));
    return sd_bus_reply_method_return(call, NULL);
}

static int change_brightness(sd_bus_message *call, MethodTarget *target,
                             sd_bus_message_handler_t handler, Change change, sd_bus_error *error) {
    double least = change.apply == panel_adjust ? -100 : 0;

    if (!(change.amount >= least && change.amount <= 100))
        return sd_bus_error_setf(error, SD_BUS_ERROR_INVALID_ARGS,
                                 "Expected a percentage from %g to 100, not %g", least,
                                 change.amount);
    if (change.duration > FADE_MAX_MS * USEC_PER_MSEC)
        return sd_bus_error_setf(error, SD_BUS_ERROR_INVALID_ARGS, "A fade takes at most %d ms",
                                 FADE_MAX_MS);

    int r = admit(call, target, handler, error);
    if (r != 0)
        return r;

    /* Adding 0 turns -0 into 0. */
    r = change.apply(target->panel, change.amount + 0.0, change.duration);
    return reply_after_write(call, target->panel, r, error);
}

int method_set_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Change change = {panel_set, 0, usual_duration(userdata)};
    int r = sd_bus_message_read(call, "d", &change.amount);

    return r < 0 ? r : change_brightness(call, userdata, method_set_brightness, change, error);
}

int method_fade_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    double percent = 0;
    uint32_t ms = 0;
    int r = sd_bus_message_read(call, "du", &percent, &ms);
    Change change = {panel_set, percent, ms * USEC_PER_MSEC};

    return r < 0 ? r : change_brightness(call, userdata, method_fade_brightness, change, error);
}

int method_step_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    int32_t steps = 0;
    int r = sd_bus_message_read(call, "i", &steps);
    Change change = {panel_adjust, CLAMP(steps * CURVE_STEP_PERCENT, -100, 100),
                     usual_duration(userdata)};

    return r < 0 ? r : change_brightness(call, userdata, method_step_brightness, change, error);
}

int method_adjust_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    double delta = 0;
    int32_t ms = 0;
    int r = sd_bus_message_read(call, "di", &delta, &ms);
    Change change = {panel_adjust, delta,
                     ms < 0 ? usual_duration(userdata) : (usec_t)ms * USEC_PER_MSEC};

    return r < 0 ? r : change_brightness(call, userdata, method_adjust_brightness, change, error);
}

int method_set_dimmed(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    MethodTarget *target = userdata;
    int dimmed = false;

    int r = sd_bus_message_read(call, "b", &dimmed);
    if (r >= 0)
        r = admit(call, target, method_set_dimmed, error);
    if (r != 0)
        return r;
    return reply_after_write(call, target->panel, panel_dim(target->panel, dimmed), error);
}

int method_reapply(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    MethodTarget *target = userdata;

    int r = admit(call, target, method_reapply, error);
    if (r != 0)
        return r;
    return reply_after_write(call, target->panel, panel_reapply(target->panel), error);
}

int method_set_auto_brightness(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    MethodTarget *target = userdata;
    int on = false;

    int r = sd_bus_message_read(call, "b", &on);
    if (r >= 0)
        r = admit(call, target, method_set_auto_brightness, error);
    if (r != 0)
        return r;
    automatic_set(&target->panel->automatic, on);
    return sd_bus_reply_method_return(call, NULL);
}

int method_forget_auto_curve(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    MethodTarget *target = userdata;

    int r = admit(call, target, method_forget_auto_curve, error);
    if (r != 0)
        return r;
    automatic_forget(&target->panel->automatic);
    return sd_bus_reply_method_return(call, NULL);
}

static int refuse_rate(const Panel *panel, RefreshMode mode, sd_bus_error *error) {
    return sd_bus_error_setf(error, ERROR_RATE_NOT_ALLOWED, "%s has no %s rate: %s",
                             panel->connector->name, refresh_mode_name(mode),
                             panel->limits.rates.why_no_low);
}

int method_try_refresh(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    MethodTarget *target = userdata;
    int running = false;

    int r = sd_bus_message_read(call, "b", &running);
    if (r < 0)
        return r;
    if (running && target->panel->limits.rates.low_hz == 0)
        return refuse_rate(target->panel, REFRESH_LOW, error);

    r = authority_check(target->authority, call, ACTION_REFRESH, method_try_refresh, target, error);
    if (r != 0)
        return r;
    rate_try(&target->panel->rate, running);
    return sd_bus_reply_method_return(call, NULL);
}

int method_set_refresh_mode(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    MethodTarget *target = userdata;
    Panel *panel = target->panel;
    const Rates *rates = &panel->limits.rates;
    RefreshMode mode = REFRESH_UNMANAGED;
    const char *name = NULL;

    int r = sd_bus_message_read(call, "s", &name);
    if (r < 0)
        return r;
    if (!refresh_mode_parse(name, &mode))
        return sd_bus_error_set(error, SD_BUS_ERROR_INVALID_ARGS,
                                "A refresh mode is " REFRESH_MODE_CHOICES);
    if ((mode == REFRESH_LOW && rates->low_hz == 0) ||
        (mode == REFRESH_NATIVE && rates->native_hz == 0))
        return refuse_rate(panel, mode, error);

    r = authority_check(target->authority, call, ACTION_REFRESH, method_set_refresh_mode, target,
                        error);
    if (r != 0)
        return r;
    rate_set_mode(&panel->rate, mode);
    return sd_bus_reply_method_return(call, NULL);
}
