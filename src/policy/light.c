/* SPDX-License-Identifier: MIT */
#include <math.h>

#include "parts.h"

/* What a sensor says before its first poll, and when it drops a reading. */
#define NEAR_ZERO_LUX 2
#define GLOW_LUX_MAX 20

static bool is_wanted(const Policy *p) {
    return p->light.on && p->setup.device && !p->desktop.facts.adjusts &&
           !p->desktop.facts.other_adjuster;
}

bool light_is_in_charge(const Policy *p) {
    SensorState state = p->light.sensor.state;

    return is_wanted(p) && (state == SENSOR_PRESENT || state == SENSOR_READING);
}

static bool is_heard(const Policy *p) {
    return p->light.filter.count > 0;
}

static bool knows_the_light(const Policy *p) {
    return p->light.filter.assumed_lux >= 0;
}

static bool is_pending(const Policy *p) {
    return p->light.correction.state == LEARNING_PENDING;
}

static bool is_out_of_range(const Policy *p) {
    return p->backlight.foreign.state == FOREIGN_OUT_OF_RANGE;
}

static void expect_glow(Policy *p, double change_percent, usec_t duration) {
    Light *l = &p->light;

    if (p->now >= l->glow_until)
        l->glow_from_lux = l->filter.assumed_lux;
    l->glow_until = p->now + duration + TIME_SENSOR_LAGS;
    l->glow_direction = (change_percent > 0) - (change_percent < 0);
}

static bool is_glow(const Policy *p, double lux) {
    const Light *l = &p->light;
    double change = (lux - l->glow_from_lux) * l->glow_direction;

    return p->now < l->glow_until && l->glow_from_lux >= 0 && l->glow_from_lux < GLOW_LUX_MAX &&
           change > 0 && change <= GLOW_LUX_MAX;
}

void light_correct(Policy *p, double from_percent) {
    Light *l = &p->light;

    l->correction.state = is_wanted(p) && !is_out_of_range(p) ? LEARNING_PENDING : LEARNING_NONE;
    l->correction.at = p->now;
    l->correction.percent = p->level.own.percent;
    l->correction.lux = is_heard(p) ? l->sensor.lux : -1;
    expect_glow(p, p->level.own.percent - from_percent, 0);
}

void light_hear(Policy *p, const Event *event) {
    Light *l = &p->light;
    bool is_news = event->sensor.state == SENSOR_READING && event->sensor.lux != l->sensor.lux;

    l->sensor = event->sensor;
    if (!is_news || !is_heard(p))
        return;
    light_filter_read(&l->filter, p->now, l->sensor.lux);
    if (is_glow(p, l->sensor.lux))
        light_filter_assume(&l->filter, p->now, l->sensor.lux);
    /* No event tells of DPMS, so a change of the light is taken as a cause to look. */
    if (p->now >= p->screen.poll_at)
        screen_ask(p);
}

/* Turning it on lays the curve through the present level, unless the curve has been taught. */
void light_configure(Policy *p) {
    State *saved = &p->saved;
    Light *l = &p->light;

    /* Of a choice at run time and an edit of the configuration, the later one wins. */
    if (saved->has_auto_brightness &&
        saved->overridden_auto_brightness != p->setup.keys.auto_brightness) {
        saved->has_auto_brightness = false;
        p->actions.todo |= ACTION_SAVE;
    }

    bool on = saved->has_auto_brightness ? saved->auto_brightness : p->setup.keys.auto_brightness;
    if (on == l->on)
        return;
    *l = (Light){.on = on, .need = l->need, .sensor = l->sensor, .filter.assumed_lux = -1};
    screen_ask(p);
    if (!on)
        level_keep(p);
    else if (p->configured && saved->preference.curve.count == 0)
        light_correct(p, p->level.own.percent);
}

void light_choose(Policy *p, const Event *event) {
    p->saved.has_auto_brightness = true;
    p->saved.auto_brightness = event->on;
    p->saved.overridden_auto_brightness = p->setup.keys.auto_brightness;
    p->actions.todo |= ACTION_SAVE;
    light_configure(p);
}

void light_forget(Policy *p, UNUSED const Event *event) {
    p->saved.preference = (Preference){0};
    p->actions.todo |= ACTION_SAVE;
    p->light.correction = (Correction){0};
    p->light.glow_until = 0;
    light_filter_assume(&p->light.filter, p->now, -1);
}

static void learn(Policy *p, double lux) {
    Light *l = &p->light;
    Correction *c = &l->correction;

    if (!c->is_open || light_differs(lux, l->filter.assumed_lux)) {
        c->is_open = true;
        c->before = p->saved.preference;
    }
    p->saved.preference = c->before;
    c->state = preference_correct(&p->saved.preference, (LightPoint){lux, c->percent})
                   ? LEARNING_DONE
                   : LEARNING_SET_ASIDE;
    l->held = false;
    light_filter_assume(&l->filter, p->now, lux);
    p->save_at = p->now + TIME_TO_SAVE;
}

/* Less light never brightens, and more never darkens, whoever has set the present level. */
static bool suits_light(const Policy *p, double lux, bool up) {
    return !knows_the_light(p) || up == (lux > p->light.filter.assumed_lux);
}

static void move(Policy *p, double lux) {
    Light *l = &p->light;
    double before = level_percent(p),
           percent = light_curve_percent(&p->saved.preference.curve, lux);
    bool up = percent > before;
    bool agrees = suits_light(p, lux, up);
    Brightness *earlier = &p->level.before; /* which comes back if a choice proves to be none */
    usec_t duration = up ? TIME_TO_BRIGHTEN : TIME_TO_DARKEN;

    if (suits_light(p, lux, percent > earlier->percent)) {
        earlier->percent = percent;
        earlier->cause = CAUSE_AUTOMATIC;
        earlier->lifted = 0;
    }
    if (p->level.own.cause == CAUSE_AUTOMATIC && !l->held && knows_the_light(p) &&
        p->now >= l->moved_at + TIME_TO_OBJECT)
        preference_accept(&p->saved.preference, l->filter.assumed_lux);
    light_filter_assume(&l->filter, p->now, lux);
    l->moved_at = p->now;
    l->glow_until = 0;
    l->held = percent != before && !agrees;
    l->correction = (Correction){.state = is_pending(p) ? LEARNING_LIGHT_PASSED
                                          : l->held     ? l->correction.state
                                                        : LEARNING_NONE};
    if (l->held || (!up && is_out_of_range(p) && before == 0))
        return;
    level_automate(p, percent, duration, CAUSE_AUTOMATIC);
    expect_glow(p, percent - before, duration);
}

/* When the level may next follow the light. The first reading has to last as long as any change. */
static usec_t new_light_at(const Policy *p) {
    const LightFilter *f = &p->light.filter;

    if (knows_the_light(p))
        return light_filter_deadline(f, p->now, is_pending(p));
    if (p->now < f->heard_since + TIME_BRIGHTER)
        return f->heard_since + TIME_BRIGHTER;

    double percent =
        light_curve_percent(&p->saved.preference.curve, light_filter_recent(f, p->now));
    bool brightens = percent >= level_percent(p) && !is_pending(p);
    return f->heard_since + (brightens ? TIME_BRIGHTER : TIME_DARKER);
}

/* A sensor that has read exactly 0 since about the time it was claimed may be stuck. */
static bool may_be_stuck(const Policy *p, double lux) {
    const Light *l = &p->light;

    return lux == 0 && !l->zero_checked &&
           l->filter.readings[0].at < l->filter.heard_since + TIME_DARKER;
}

/* A correction is learnt for the light that lasts, and not for a passing reading. */
static void follow(Policy *p) {
    Light *l = &p->light;
    LightFilter *f = &l->filter;
    Correction *c = &l->correction;
    double lux = l->sensor.lux;

    if (is_pending(p) && c->lux < 0)
        c->lux = lux;
    if (is_pending(p) && !knows_the_light(p) && lux >= NEAR_ZERO_LUX)
        light_filter_assume(f, p->now, lux);

    if (is_due(p, new_light_at(p))) {
        if (!screen_await_lit(p))
            return;
        lux = light_filter_recent(f, p->now);
        if (may_be_stuck(p, lux)) {
            l->zero_checked = true;
            l->rest_until = p->now + TIME_SENSOR_RESTS;
            return;
        }
        if (is_pending(p) && !light_differs(c->lux, lux))
            learn(p, lux);
        else
            move(p, lux);
        is_due(p, new_light_at(p));
    } else if (is_pending(p) && knows_the_light(p) && new_light_at(p) == USEC_NEVER &&
               is_due(p, f->heard_since + TIME_BRIGHTER) && screen_await_lit(p)) {
        learn(p, lux);
    }
}

/* A dim changes what the sensor sees of the screen, and must end on the level that it began on. */
static void listen(Policy *p) {
    Light *l = &p->light;
    bool is_paused = !is_wanted(p) || !screen_is_lit(p) || p->session.dimmed ||
                     p->backlight.lease.held || p->track.held;

    /* A sensor that has seen light is not stuck, unless that reading is from before a sleep. */
    l->has_slept |= !screen_is_lit(p);
    l->zero_checked = screen_is_lit(p) && (l->zero_checked || (!l->has_slept && l->sensor.lux > 0));
    if (is_pending(p) &&
        (is_paused || (l->correction.lux < 0 && is_due(p, l->correction.at + TIME_DARKER))))
        l->correction.state = LEARNING_UNHEARD;
    if (is_paused || l->need != SENSOR_CLAIMED || l->sensor.state != SENSOR_READING)
        l->filter.count = 0;
    else if (!is_heard(p))
        light_filter_read(&l->filter, p->now, l->sensor.lux);
}

void light_advance(Policy *p) {
    Light *l = &p->light;

    listen(p);
    if (is_heard(p))
        follow(p);

    SensorNeed need =
        !is_wanted(p) ? SENSOR_UNUSED
        : screen_is_lit(p) && !p->session.dimmed && !p->track.held && is_due(p, l->rest_until)
            ? SENSOR_CLAIMED
            : SENSOR_WATCHED;
    if (need != l->need)
        p->actions.todo |= ACTION_SENSOR_NEED;
    l->need = need;
    if (!screen_is_lit(p) && light_is_in_charge(p))
        screen_await_lit(p);
}

LightStatus light_status(const Policy *p) {
    const Light *l = &p->light;

    if (!is_wanted(p))
        return !l->on ? LIGHT_OFF : !p->setup.device ? LIGHT_NO_BACKLIGHT : LIGHT_OTHER_ADJUSTER;
    if (l->need != SENSOR_CLAIMED)
        return !screen_is_lit(p)   ? LIGHT_SCREEN_OFF
               : p->session.dimmed ? LIGHT_DIMMED
               : p->track.held     ? LIGHT_ON_HOLD
                                   : LIGHT_CHECKING_ZERO;
    if (!is_heard(p))
        return LIGHT_NO_READING;
    if (!knows_the_light(p))
        return LIGHT_UNSURE;
    if (l->filter.dark_since > 0)
        return LIGHT_FALLING;
    if (l->held)
        return LIGHT_HELD;
    if (p->backlight.foreign.state == FOREIGN_UNCHOSEN)
        return LIGHT_WAITING;

    Cause cause = p->level.own.cause;
    bool has_taught =
        l->correction.state != LEARNING_NONE && l->correction.percent == p->level.own.percent;
    if (is_out_of_range(p) || (cause_is_programs(cause) && !has_taught))
        return LIGHT_PROGRAM_SET;
    return cause_teaches(cause) ? LIGHT_CHOSEN : LIGHT_FOLLOWING;
}
