/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/brightness.h"

#include <unistd.h>

#include "paneld/linux/bus-names.h"
#include "paneld/linux/log.h"

static bool observe(Brightness *b, Writer writer) {
    uint32_t raw = 0;

    if (attribute_read(&b->backlight->level, &raw) < 0)
        return false;
    if (writer != WRITER_DEPUTY &&
        (b->carrier.until > 0 ? writer == WRITER_PROGRAM : raw != b->lamp.dimmer.seen))
        carrier_heard(&b->carrier, now_us(), raw, b->backlight->max_brightness);
    if (b->carrier.until > 0)
        return false;
    if (writer != WRITER_HOTKEY && raw != b->lamp.dimmer.seen &&
        carrier_repeats(&b->carrier, raw, b->backlight->max_brightness))
        writer = WRITER_DEPUTY;
    if (!lamp_observe(&b->lamp, now_us(), raw, writer))
        return false;
    log_debug("%s: another program wrote %u%s", b->backlight->name, raw,
              b->lamp.unjudged ? "" : ", which is no choice");
    if (b->lamp.unjudged)
        b->carrier.raw = 0;
    if (b->lamp.dimmer.failures == 0)
        b->error = 0;
    return true;
}

static void take_screen(Brightness *b) {
    const Lamp *lamp = &b->lamp;
    const Curve *curve = &lamp->dimmer.curve;

    lamp_screen_is(&b->lamp, now_us(), b->lookout.screen);
    if (lamp->fight.correcting && !b->logged_correction)
        log_info("%s: another program wrote %u. While the screen is on, paneld keeps it from %u to "
                 "%u; EnforceFloor=no turns that off.",
                 b->backlight->name, lamp->dimmer.seen, curve->floor, curve->ceiling);
    if (fight_is_lost(&lamp->fight) && !b->conceded)
        log_warning("%s: another program undoes every correction, so paneld leaves it at %u.",
                    b->backlight->name, lamp->dimmer.seen);
    b->logged_correction |= lamp->fight.correcting;
    b->conceded = fight_is_lost(&lamp->fight);
}

/* Wherever the carrier has left the light, paneld's exact level follows. */
static void take_back(Brightness *b) {
    if (b->carrier.until == 0)
        return;
    b->carrier.until = 0;
    observe(b, WRITER_DEPUTY);
}

void brightness_stop_carrying(Brightness *b) {
    b->carrier.expected_until = 0;
    take_back(b);
}

/* The only function that writes a backlight. The dimmer holds floor and dwell. */
static void write_if_due(Brightness *b) {
    usec_t now = now_us();

    if (lamp_write_at(&b->lamp, now) > now)
        return;

    uint32_t raw = dimmer_next_level(&b->lamp.dimmer, now);
    /* A correction is no news to a desktop: it may be dimming, and must return to its own level. */
    bool is_news = raw != b->lamp.dimmer.applied && !b->lamp.fight.correcting;
    int r = carrier_offer(&b->carrier, now, raw, is_news)
                ? 0
                : attribute_write(&b->backlight->level, raw);
    if (r == 0) {
        lamp_wrote(&b->lamp, now_us(), raw);
        log_debug("%s: wrote %u at %ju us", b->backlight->name, raw, (uintmax_t)now);
    } else {
        uint32_t seen = raw;

        attribute_read(&b->backlight->level, &seen);
        lamp_failed(&b->lamp, now_us(), seen);
    }

    if (r < 0 && b->error == 0)
        log_warning_errno(r, "%s: cannot write %u, and will retry for a while", b->backlight->name,
                          raw);
    if (r == 0 && b->error < 0)
        log_info("%s: writes work again.", b->backlight->name);
    b->error = r;
}

static usec_t look_at(const Brightness *b, usec_t now) {
    return b->lookout.question ? USEC_NEVER : lamp_look_at(&b->lamp, now);
}

/* Returns false if it was no more than a step of a ramp. */
static bool act(Brightness *b) {
    usec_t now = now_us();
    int error = b->error;
    bool saw = look_at(b, now) <= now && lookout_look(&b->lookout, b->backlight);

    if (saw)
        take_screen(b);
    write_if_due(b);
    now = now_us();
    timer_set(&b->timer, MIN(MIN(look_at(b, now), lamp_write_at(&b->lamp, now)),
                             b->carrier.until > 0 ? b->carrier.until : USEC_NEVER));
    return saw || b->error != error;
}

Lamp *brightness_lamp(Brightness *b) {
    if (!b->backlight)
        return NULL;
    observe(b, WRITER_UNKNOWN);
    return &b->lamp;
}

int brightness_advance(Brightness *b) {
    if (b->backlight)
        act(b);
    hook_call(b->changed);
    return b->error;
}

void brightness_observe(Brightness *b, Writer writer) {
    bool news = observe(b, writer);

    if (act(b) || news)
        hook_call(b->changed);
}

static void on_timer(void *userdata) {
    Brightness *b = userdata;

    if (now_us() >= b->carrier.until)
        take_back(b);
    brightness_observe(b, WRITER_UNKNOWN);
}

static void on_answer(void *userdata) {
    Brightness *b = userdata;

    /* A newer write needs a newer look. */
    if (!observe(b, WRITER_UNKNOWN) || !b->lamp.unjudged)
        take_screen(b);
    brightness_advance(b);
}

void brightness_resume(Brightness *b) {
    uint32_t raw = b->lamp.dimmer.seen;

    if (!b->backlight)
        return;
    lookout_cancel(&b->lookout);
    attribute_read(&b->backlight->level, &raw);
    lamp_resume(&b->lamp, now_us(), raw);
    brightness_advance(b);
}

void brightness_screen_came_on(Brightness *b) {
    Lamp *lamp = brightness_lamp(b);

    if (!lamp)
        return;
    lookout_cancel(&b->lookout);
    lamp_screen_came_on(lamp, now_us());
    brightness_advance(b);
}

void brightness_wind_up(Brightness *b) {
    Lamp *lamp = brightness_lamp(b);

    if (!lamp)
        return;
    b->carrier.take = NULL;
    brightness_stop_carrying(b);
    lamp_wind_up(lamp, now_us());

    /* There is no time to hear about the lid, so a closed one counts as open. */
    lookout_cancel(&b->lookout);
    lookout_look(&b->lookout, b->backlight);
    if (b->lookout.screen != SCREEN_LIT || !lamp_waits_for_light(lamp))
        take_screen(b);

    usec_t now = now_us();
    if (lamp_write_at(lamp, now) != USEC_NEVER && lamp->dimmer.dwell_until > now)
        usleep((useconds_t)(lamp->dimmer.dwell_until - now));
    observe(b, WRITER_UNKNOWN);
    write_if_due(b);
    hook_call(b->changed);
}

static void forget_backlight(Brightness *b) {
    lookout_cancel(&b->lookout);
    timer_set(&b->timer, USEC_NEVER);
    backlight_free(b->backlight);
    *b = (Brightness){.changed = b->changed, .lookout = b->lookout, .timer = b->timer};
}

void brightness_detach(Brightness *b) {
    forget_backlight(b);
    hook_call(b->changed);
}

bool brightness_configure(Brightness *b, const Backlight *backlight, const char *reason,
                          const Limits *limits) {
    Curve before = b->lamp.dimmer.curve;
    bool same = backlight && b->backlight && streq(backlight->syspath, b->backlight->syspath) &&
                backlight->max_brightness == b->backlight->max_brightness;

    if (!same)
        forget_backlight(b);
    if (!backlight)
        return false;

    backlight_free(b->backlight);
    b->backlight = backlight_copy(backlight);

    Curve curve = curve_make(limits->scale, limits->floor_percent, limits->ceiling_percent);
    LevelRules rules = {curve, limits->enforce_floor, limits->dim_percent};
    if (same) {
        lamp_configure(brightness_lamp(b), now_us(), rules, limits->dwell_us, limits->ramp_us);
    } else {
        /* If the level cannot be read, the guess that leads to no write is the safe one. */
        uint32_t raw = backlight->max_brightness;

        attribute_read(&b->backlight->level, &raw);
        lamp_init(&b->lamp, now_us(), raw, rules, limits->dwell_us, limits->ramp_us);
    }

    b->reason = reason;
    b->approximate =
        !limits->duty_is_known &&
        (limits->floor_is_rated || limits->kind > LIGHT_PWM || !backlight_is_duty(backlight));
    if (!same || curve.floor != before.floor || curve.ceiling != before.ceiling)
        log_info("%s: using %s, since %s; levels %u to %u of %u.", b->lookout.connector->name,
                 backlight->name, reason, curve.floor, curve.ceiling, backlight->max_brightness);
    return !same;
}

char *brightness_status(const Brightness *b) {
    if (!b->backlight)
        return xstrdup("no backlight device fits this panel");
    if (b->error < 0)
        return xasprintf("writing to %s fails: %s", b->backlight->name, strerror(-b->error));
    if (b->lamp.standing_back)
        return xstrdup(DESKTOP_HAS_THE_LEVEL);
    if (fight_is_lost(&b->lamp.fight))
        return xstrdup("another program keeps the level outside the usable range");
    if (lamp_waits_for_light(&b->lamp))
        return xstrdup("the screen is off; the level is written when it comes on");
    return xstrdup("");
}

void brightness_init(Brightness *b, sd_event *event, const Logind *logind,
                     const Connector *connector, Hook changed) {
    *b = (Brightness){
        .changed = changed,
        .lookout = {.logind = logind, .connector = connector, .answered = {on_answer, b}}};
    timer_init(&b->timer, event, on_timer, b);
}

void brightness_finish(Brightness *b) {
    forget_backlight(b);
    timer_finish(&b->timer);
}
