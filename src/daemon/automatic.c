/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/automatic.h"

#include "paneld/linux/bus-names.h"

#define LOOK_EVERY (2 * USEC_PER_SEC)

static Lamp *lamp_of(const Automatic *a) {
    return &a->brightness->lamp;
}

static bool is_wanted(const Automatic *a) {
    return a->on && a->brightness->backlight && !a->rival;
}

bool automatic_is_in_charge(const Automatic *a) {
    return is_wanted(a) && a->sensor->has_light && !a->sensor->refusal;
}

SensorNeed automatic_need(const Automatic *a) {
    if (!is_wanted(a))
        return SENSOR_UNUSED;
    return a->screen == SCREEN_LIT && !a->lookout.logind->asleep ? SENSOR_CLAIMED : SENSOR_WATCHED;
}

static void take_screen(Automatic *a) {
    a->screen = a->lookout.screen;
    a->look_at = a->screen == SCREEN_DARK ? now_us() + LOOK_EVERY : USEC_NEVER;
}

static void look_if_due(Automatic *a, usec_t now) {
    if (!automatic_is_in_charge(a) || now < a->look_at)
        return;
    a->look_at = USEC_NEVER;
    a->looked_at = now;
    a->lookout.word = a->brightness->lookout.word;
    lookout_cancel(&a->lookout);
    if (lookout_look(&a->lookout, a->brightness->backlight))
        take_screen(a);
}

/* A dim changes what the sensor sees of the screen, and must end on the level that it began on. */
static void hear(Automatic *a, usec_t now) {
    bool listening = automatic_need(a) == SENSOR_CLAIMED && !lamp_of(a)->level.dimmed;
    bool is_news = a->heard_serial != a->sensor->serial;

    if (!listening)
        ambient_interrupt(&a->ambient);
    else if (is_news || !a->listening)
        ambient_read(&a->ambient, now, sensor_lux(a->sensor));
    a->listening = listening;
    a->heard_serial = a->sensor->serial;

    /* No event tells of DPMS, so each change of the light is taken as a cause to look. */
    if (is_news && a->screen == SCREEN_LIT)
        a->look_at = MIN(a->look_at, a->looked_at + LOOK_EVERY);
}

static void save_curve(Automatic *a) {
    LightCurve *saved = &a->saved->state.curve;
    CLEANUP_FREE char *before = light_curve_format(saved);
    CLEANUP_FREE char *after = light_curve_format(&a->ambient.curve);

    *saved = a->ambient.curve;
    if (!streq(before, after))
        store_touch(a->saved);
}

static void arm(Automatic *a, usec_t now) {
    timer_set(&a->timer, MIN(ambient_deadline(&a->ambient, now),
                             automatic_is_in_charge(a) ? a->look_at : USEC_NEVER));
}

void automatic_update(Automatic *a) {
    usec_t now = now_us();

    if (!a->on)
        return;
    if (a->screen == SCREEN_LIT && lamp_waits_for_light(lamp_of(a)))
        a->look_at = MIN(a->look_at, a->looked_at + LOOK_EVERY);
    look_if_due(a, now);
    hear(a, now);
    save_curve(a);
    arm(a, now);
}

static void on_timer(void *userdata) {
    Automatic *a = userdata;
    Lamp *lamp = brightness_lamp(a->brightness);
    AmbientMove move;

    if (lamp && a->listening &&
        ambient_advance(&a->ambient, now_us(), level_percent(&lamp->level), &move))
        lamp_automate(lamp, now_us(), move.percent, move.duration);
    automatic_update(a);
    brightness_advance(a->brightness);
}

static void on_answer(void *userdata) {
    Automatic *a = userdata;

    take_screen(a);
    automatic_update(a);
    hook_call(a->changed);
}

void automatic_look(Automatic *a) {
    a->look_at = 0;
    automatic_update(a);
    hook_call(a->changed);
}

static void follow_setting(Automatic *a) {
    const State *state = &a->saved->state;
    bool on = state->has_auto_brightness ? state->auto_brightness : a->configured_on;
    bool at_start = !a->configured;

    a->configured = true;
    if (on == a->on)
        return;
    a->on = on;
    a->listening = false;
    a->screen = SCREEN_DARK;
    ambient_init(&a->ambient, &state->curve);
    if (!on) {
        timer_set(&a->timer, USEC_NEVER);
        level_keep_automatic(&lamp_of(a)->level);
    } else if (a->brightness->backlight && (!at_start || state->curve.count == 0)) {
        a->ambient.to_learn = level_percent(&lamp_of(a)->level);
    }
    automatic_look(a);
    brightness_advance(a->brightness);
}

void automatic_configure(Automatic *a, bool on) {
    State *state = &a->saved->state;

    /* Of a choice at run time and an edit of the configuration, the later one wins. */
    if (state->has_auto_brightness && state->overridden_auto_brightness != on) {
        state->has_auto_brightness = false;
        store_touch(a->saved);
    }
    a->configured_on = on;
    follow_setting(a);
}

void automatic_set(Automatic *a, bool on) {
    State *state = &a->saved->state;

    state->has_auto_brightness = true;
    state->auto_brightness = on;
    state->overridden_auto_brightness = a->configured_on;
    follow_setting(a);
    store_flush(a->saved->store);
}

void automatic_forget(Automatic *a) {
    ambient_forget(&a->ambient);
    save_curve(a);
    automatic_update(a);
    hook_call(a->changed);
}

void automatic_correct(Automatic *a, double from_percent) {
    if (!is_wanted(a))
        return;
    ambient_correct(&a->ambient, now_us(), from_percent, level_percent(&lamp_of(a)->level));
    automatic_update(a);
    hook_call(a->changed);
}

void automatic_set_rival(Automatic *a, const char *rival) {
    string_replace(&a->rival, rival ? xstrdup(rival) : NULL);
}

double automatic_lux(const Automatic *a) {
    return automatic_need(a) == SENSOR_CLAIMED && !a->sensor->is_vendor_unit ? sensor_lux(a->sensor)
                                                                             : -1;
}

static char *describe_level(const Automatic *a) {
    const Level *level = &lamp_of(a)->level;
    double lux = a->ambient.daylight.assumed_lux;

    if (level->dimmed)
        return xstrdup("paused while dimmed");
    if (sensor_lux(a->sensor) < 0)
        return xstrdup("the sensor gives no usable reading, so the level stays");
    if (lux < 0)
        return xstrdup("making sure of the light");
    if (level->foreign)
        return xstrdup("another program set the level, which holds until the light changes");
    return xasprintf("%s for %s%.0f lx", level->automatic >= 0 ? "set" : "as you chose it",
                     a->sensor->is_vendor_unit ? "what may be " : "", lux);
}

char *automatic_status(const Automatic *a) {
    if (!a->on)
        return xstrdup("off");
    if (!a->brightness->backlight)
        return xstrdup("no backlight device fits this panel");
    if (a->rival)
        return xasprintf("standing back, since %s adjusts to the light", a->rival);

    char *obstacle = sensor_obstacle(a->sensor);
    if (obstacle)
        return obstacle;
    if (automatic_need(a) != SENSOR_CLAIMED && a->sensor->owner && !a->lookout.question)
        return xstrdup("paused while the screen is off");
    return sensor_is_asking(a->sensor) || !a->sensor->claimed ? xstrdup(AUTO_STATUS_STARTING)
                                                              : describe_level(a);
}

void automatic_init(Automatic *a, sd_event *event) {
    const Lookout *model = &a->brightness->lookout;

    a->lookout = (Lookout){
        .logind = model->logind, .connector = model->connector, .answered = {on_answer, a}};
    ambient_init(&a->ambient, &a->saved->state.curve);
    timer_init(&a->timer, event, on_timer, a);
}

void automatic_finish(Automatic *a) {
    lookout_cancel(&a->lookout);
    timer_finish(&a->timer);
    free(a->rival);
}
