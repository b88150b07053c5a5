/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/brightness.h"

#include <unistd.h>

#include "paneld/daemon/panel.h"
#include "paneld/linux/log.h"

#define LID_TIMEOUT (500 * USEC_PER_MSEC)

static void arm(Panel *panel) {
    Brightness *b = &panel->brightness;

    timer_set(&b->timer, b->lid_question ? USEC_NEVER : dimmer_deadline(&b->dimmer, now_us()));
    bus_panel_announce(panel);
}

static bool is_dark(const Panel *panel) {
    return backlight_is_off(panel->brightness.backlight) || connector_is_off(panel->connector);
}

static void observe(Panel *panel) {
    Brightness *b = &panel->brightness;
    uint32_t level = 0;

    if (now_us() < panel->manager->asleep_until || backlight_read(b->backlight, &level) < 0)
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
    if (level > 0 && (curve_contains(&b->dimmer.curve, level) || !is_dark(panel)))
        memory_remember(panel);
}

/* A uevent reaches us through udev, tens of milliseconds late, so sysfs has the last word. */
static void catch_up(Panel *panel) {
    observe(panel);
    manager_check_power(panel->manager);
}

/* The only function that writes a backlight. The dimmer holds floor and dwell. */
static void write_if_due(Panel *panel) {
    Brightness *b = &panel->brightness;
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

static void continue_with_lid(Panel *panel, bool closed) {
    Dimmer *dimmer = &panel->brightness.dimmer;

    catch_up(panel);
    if (dimmer_deadline(dimmer, now_us()) <= now_us())
        dimmer_screen_is(dimmer, now_us(), !closed && !is_dark(panel));
    write_if_due(panel);
    arm(panel);
}

/* Without logind the lid counts as open. */
static int on_lid(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    Panel *panel = userdata;
    int closed = false;

    panel->brightness.lid_question = sd_bus_slot_unref(panel->brightness.lid_question);
    if (!sd_bus_message_is_method_error(reply, NULL))
        sd_bus_message_read(reply, "v", "b", &closed);
    continue_with_lid(panel, closed);
    return 0;
}

static void on_timer(void *userdata) {
    Panel *panel = userdata;
    Brightness *b = &panel->brightness;

    /* logind signals changes of the lid only from version 256 on, so it is asked each time. */
    if (!b->dimmer.needs_light) {
        catch_up(panel);
        write_if_due(panel);
        arm(panel);
    } else if (!b->lid_question &&
               (is_dark(panel) ||
                bus_get_property_async(panel->manager->bus, &b->lid_question,
                                       "org.freedesktop.login1", "/org/freedesktop/login1",
                                       "org.freedesktop.login1.Manager", "LidClosed", LID_TIMEOUT,
                                       on_lid, panel) < 0)) {
        continue_with_lid(panel, false);
    }
}

static int request(Panel *panel, double percent, usec_t duration) {
    Brightness *b = &panel->brightness;

    b->lid_question = sd_bus_slot_unref(b->lid_question);
    b->conceded = false;
    dimmer_request(&b->dimmer, now_us(), percent, duration);
    write_if_due(panel);
    memory_remember(panel);
    memory_stop_watching(panel);
    arm(panel);
    return b->error;
}

int brightness_set(Panel *panel, double percent, usec_t duration) {
    catch_up(panel);
    return request(panel, percent, duration);
}

int brightness_adjust(Panel *panel, double delta, usec_t duration) {
    double percent = 0;

    catch_up(panel);
    if (dimmer_adjusted(&panel->brightness.dimmer, delta, &percent))
        return request(panel, percent, duration);
    arm(panel);
    return 0;
}

usec_t brightness_ramp_duration(const Panel *panel) {
    return (usec_t)(panel->config.settings.ramp_ms * (double)USEC_PER_MSEC);
}

void brightness_restore(Panel *panel, double percent) {
    dimmer_restore(&panel->brightness.dimmer, now_us(), percent, brightness_ramp_duration(panel));
    arm(panel);
}

void brightness_observe(Panel *panel) {
    if (!panel->brightness.backlight)
        return;
    observe(panel);
    arm(panel);
}

void brightness_power_changed(Panel *panel) {
    if (panel->brightness.backlight) {
        dimmer_disturb(&panel->brightness.dimmer, now_us());
        memory_switch_source(panel);
    }
    arm(panel);
}

void brightness_resume(Panel *panel) {
    Brightness *b = &panel->brightness;
    uint32_t seen = 0;

    if (!b->backlight || backlight_read(b->backlight, &seen) < 0)
        return;
    dimmer_resume(&b->dimmer, now_us(), seen);
    arm(panel);
}

void brightness_finish_ramp(Panel *panel) {
    Dimmer *dimmer = &panel->brightness.dimmer;

    if (dimmer->needs_light || dimmer->applied == dimmer->ramp.to)
        return;

    usec_t now = now_us();
    if (dimmer->dwell_until > now)
        usleep((useconds_t)(dimmer->dwell_until - now));
    observe(panel);
    dimmer_hurry(dimmer);
    write_if_due(panel);
}

void brightness_detach(Panel *panel) {
    Brightness *b = &panel->brightness;

    memory_stop_watching(panel);
    sd_bus_slot_unref(b->lid_question);
    backlight_free(b->backlight);
    *b = (Brightness){.timer = b->timer};
    arm(panel);
}

void brightness_configure(Panel *panel, const Backlight *backlight, const char *reason) {
    Brightness *b = &panel->brightness;
    const Limits *limits = &panel->limits;
    Curve before = b->dimmer.curve;
    bool same = backlight && b->backlight && streq(backlight->syspath, b->backlight->syspath) &&
                backlight->max_brightness == b->backlight->max_brightness;

    if (same) {
        observe(panel);
        backlight_free(b->backlight);
    } else {
        uint32_t level = 0;

        brightness_detach(panel);
        if (!backlight)
            return;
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
                     brightness_ramp_duration(panel));
    if (!same || curve.floor != before.floor || curve.ceiling != before.ceiling)
        log_info("%s: using %s, since %s; levels %u to %u of %u.", panel->connector->name,
                 backlight->name, reason, curve.floor, curve.ceiling, backlight->max_brightness);
    if (!same)
        memory_recall(panel);
    arm(panel);
}

char *brightness_status(const Panel *panel) {
    const Brightness *b = &panel->brightness;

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

void brightness_init(Panel *panel) {
    timer_init(&panel->brightness.timer, panel->manager->event, on_timer, panel);
}

void brightness_finish(Panel *panel) {
    brightness_detach(panel);
    timer_finish(&panel->brightness.timer);
}
