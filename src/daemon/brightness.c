/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/brightness.h"

#include <unistd.h>

#include "paneld/linux/log.h"

#define LID_TIMEOUT (500 * USEC_PER_MSEC)
#define SLEEP_TAKES_AT_MOST (60 * USEC_PER_SEC) /* on a clock that stands still while asleep */

static void arm(Brightness *b) {
    timer_set(&b->timer, b->lid_question ? USEC_NEVER : dimmer_deadline(&b->dimmer, now_us()));
    hook_call(b->hooks.changed);
}

static bool is_dark(const Brightness *b) {
    return backlight_is_off(b->backlight) || connector_is_off(b->connector);
}

static void observe(Brightness *b) {
    uint32_t level = 0;

    if (now_us() < b->asleep_until || backlight_read(b->backlight, &level) < 0)
        return;

    Observation observation = dimmer_observe(&b->dimmer, now_us(), level);
    if (observation == OBSERVED_ECHO)
        return;

    log_debug("%s: another program wrote %u", b->backlight->name, level);
    if (observation == OBSERVED_OUTSIDE && !b->logged_correction)
        log_info("%s: another program wrote %u. While the screen is on, paneld keeps it from %u to "
                 "%u; EnforceFloor=no turns that off.",
                 b->backlight->name, level, b->dimmer.curve.floor, b->dimmer.curve.ceiling);
    if (observation == OBSERVED_CONCEDED && !b->conceded)
        log_warning("%s: another program undoes every correction, so paneld leaves it at %u.",
                    b->backlight->name, level);
    b->logged_correction |= observation == OBSERVED_OUTSIDE;
    b->conceded = observation == OBSERVED_CONCEDED;
    if (b->dimmer.failures == 0)
        b->error = 0;

    /* 0, or a level on a dark screen, means "off", and is nobody's choice of brightness. */
    if (level > 0 && (curve_contains(&b->dimmer.curve, level) || !is_dark(b)))
        hook_call(b->hooks.chosen);
}

/* A uevent reaches us through udev, tens of milliseconds late, so sysfs has the last word. */
static void catch_up(Brightness *b) {
    observe(b);
    hook_call(b->hooks.before_write);
}

/* The only function that writes a backlight. The dimmer holds floor and dwell. */
static void write_if_due(Brightness *b) {
    usec_t now = now_us();

    if (b->dimmer.needs_light || dimmer_deadline(&b->dimmer, now) > now)
        return;

    uint32_t level = dimmer_next_level(&b->dimmer, now);
    int r = backlight_write(b->backlight, level);
    if (r == 0) {
        dimmer_wrote(&b->dimmer, now_us(), level);
        log_debug("%s: wrote %u at %ju us", b->backlight->name, level, (uintmax_t)now);
    } else {
        uint32_t seen = level;

        backlight_read(b->backlight, &seen);
        dimmer_failed(&b->dimmer, now_us(), seen);
    }

    if (r < 0 && b->error == 0)
        log_warning_errno(r, "%s: cannot write %u, and will retry for a while", b->backlight->name,
                          level);
    if (r == 0 && b->error < 0)
        log_info("%s: writes work again.", b->backlight->name);
    b->error = r;
}

static void continue_with_lid(Brightness *b, bool closed) {
    Dimmer *dimmer = &b->dimmer;

    catch_up(b);
    if (dimmer_deadline(dimmer, now_us()) <= now_us())
        dimmer_screen_is(dimmer, now_us(), !closed && !is_dark(b));
    write_if_due(b);
    arm(b);
}

/* Without logind the lid counts as open. */
static int on_lid(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    Brightness *b = userdata;
    int closed = false;

    b->lid_question = sd_bus_slot_unref(b->lid_question);
    if (!sd_bus_message_is_method_error(reply, NULL))
        sd_bus_message_read(reply, "v", "b", &closed);
    continue_with_lid(b, closed);
    return 0;
}

static void on_timer(void *userdata) {
    Brightness *b = userdata;

    /* logind signals changes of the lid only from version 256 on, so it is asked each time. */
    if (!b->dimmer.needs_light) {
        catch_up(b);
        write_if_due(b);
        arm(b);
    } else if (!b->lid_question &&
               (is_dark(b) ||
                bus_get_property_async(b->bus, &b->lid_question, "org.freedesktop.login1",
                                       "/org/freedesktop/login1", "org.freedesktop.login1.Manager",
                                       "LidClosed", LID_TIMEOUT, on_lid, b) < 0)) {
        continue_with_lid(b, false);
    }
}

static int request(Brightness *b, double percent, usec_t duration) {
    b->lid_question = sd_bus_slot_unref(b->lid_question);
    b->conceded = false;
    dimmer_request(&b->dimmer, now_us(), percent, duration);
    write_if_due(b);
    hook_call(b->hooks.chosen);
    arm(b);
    return b->error;
}

int brightness_set(Brightness *b, double percent, usec_t duration) {
    catch_up(b);
    return request(b, percent, duration);
}

int brightness_adjust(Brightness *b, double delta, usec_t duration) {
    double percent = 0;

    catch_up(b);
    if (dimmer_adjusted(&b->dimmer, delta, &percent))
        return request(b, percent, duration);
    arm(b);
    return 0;
}

void brightness_restore(Brightness *b, double percent) {
    dimmer_restore(&b->dimmer, now_us(), percent, b->ramp_duration);
    arm(b);
}

void brightness_observe(Brightness *b) {
    if (!b->backlight)
        return;
    observe(b);
    arm(b);
}

void brightness_power_changed(Brightness *b) {
    if (b->backlight) {
        dimmer_disturb(&b->dimmer, now_us());
    }
    arm(b);
}

void brightness_sleep(Brightness *b) {
    brightness_observe(b);
    b->asleep_until = now_us() + SLEEP_TAKES_AT_MOST;
}

void brightness_resume(Brightness *b) {
    uint32_t seen = 0;

    b->asleep_until = 0;
    if (!b->backlight || backlight_read(b->backlight, &seen) < 0)
        return;
    dimmer_resume(&b->dimmer, now_us(), seen);
    arm(b);
}

void brightness_finish_ramp(Brightness *b) {
    Dimmer *dimmer = &b->dimmer;

    if (dimmer->needs_light || dimmer->applied == dimmer->ramp.to)
        return;

    usec_t now = now_us();
    if (dimmer->dwell_until > now)
        usleep((useconds_t)(dimmer->dwell_until - now));
    observe(b);
    dimmer_hurry(dimmer);
    write_if_due(b);
}

void brightness_detach(Brightness *b) {
    b->lid_question = sd_bus_slot_unref(b->lid_question);
    b->backlight = backlight_free(b->backlight);
    b->reason = NULL;
    b->dimmer = (Dimmer){0};
    b->error = 0;
    b->approximate = b->conceded = b->logged_correction = false;
    arm(b);
}

bool brightness_configure(Brightness *b, const Backlight *backlight, const char *reason,
                          const Limits *limits, usec_t ramp_duration) {
    Curve before = b->dimmer.curve;
    bool same = backlight && b->backlight && streq(backlight->syspath, b->backlight->syspath) &&
                backlight->max_brightness == b->backlight->max_brightness;

    b->ramp_duration = ramp_duration;
    if (same) {
        observe(b);
        backlight_free(b->backlight);
    } else {
        uint32_t level = 0;

        brightness_detach(b);
        if (!backlight)
            return false;
        /* If the level cannot be read, the guess that leads to no write is the safe one. */
        dimmer_init(&b->dimmer,
                    backlight_read(backlight, &level) == 0 ? level : backlight->max_brightness);
    }

    Curve curve = curve_make(backlight->max_brightness, limits->floor_percent,
                             limits->ceiling_percent, backlight->perceptual);
    b->backlight = backlight_copy(backlight);
    b->reason = reason;
    b->approximate = !backlight_is_duty(backlight);
    dimmer_configure(&b->dimmer, now_us(), curve, limits->dwell_us, limits->enforce_floor,
                     b->ramp_duration);
    if (!same || curve.floor != before.floor || curve.ceiling != before.ceiling)
        log_info("%s: using %s, since %s; levels %u to %u of %u.", b->connector->name,
                 backlight->name, reason, curve.floor, curve.ceiling, backlight->max_brightness);
    if (same)
        arm(b);
    else
        timer_set(&b->timer, dimmer_deadline(&b->dimmer, now_us()));
    return !same;
}

char *brightness_status(const Brightness *b) {
    if (!b->backlight)
        return xstrdup("no backlight device fits this panel");
    if (b->error < 0)
        return xasprintf("writing to %s fails: %s", b->backlight->name, strerror(-b->error));
    if (b->conceded)
        return xstrdup("another program keeps the level outside the usable range");
    if (b->dimmer.needs_light && b->dimmer.dark_checks > 0)
        return xstrdup("the screen is off; the level is written when it comes on");
    return xstrdup("");
}

void brightness_init(Brightness *b, sd_event *event, sd_bus *bus, const Connector *connector,
                     BrightnessHooks hooks) {
    *b = (Brightness){.bus = bus, .connector = connector, .hooks = hooks};
    timer_init(&b->timer, event, on_timer, b);
}

void brightness_finish(Brightness *b) {
    sd_bus_slot_unref(b->lid_question);
    backlight_free(b->backlight);
    timer_finish(&b->timer);
}
