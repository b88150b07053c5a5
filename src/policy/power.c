/* SPDX-License-Identifier: MIT */
#include "parts.h"

#define DROPS_TRUSTED 2
#define CHARGE_MARGIN 5 /* in percent; a battery's own estimate wavers by less */

static void follow_source_level(Policy *p, bool used_battery_level, Cause cause) {
    if (uses_battery_level(p) != used_battery_level && !light_is_in_charge(p) &&
        !p->desktop.facts.adjusts)
        level_follow_power(p, cause);
}

/* The way back to AC is always quick, so that a bad charger comes to rest at the top rate. */
static void await_steadiness(Policy *p) {
    PowerTrack *t = &p->track;

    if (p->now > t->changed_at + TIME_TO_FORGIVE)
        t->drops = 0;
    t->changed_at = p->now;
    t->wait = TIME_TO_SETTLE;
    for (unsigned i = DROPS_TRUSTED; i <= t->drops && p->power.on_battery; i++)
        t->wait = MIN(4 * t->wait, TIME_TO_SETTLE_MAX);
}

void power_hear(Policy *p, const Event *event) {
    PowerFacts before = p->power;
    bool used_battery_level = uses_battery_level(p);

    p->power = event->power;
    if (p->power.on_battery == before.on_battery && p->power.adapters == before.adapters)
        return;
    ramp_hold(p);
    ramp_rewrite(p);
    if (p->power.on_battery == before.on_battery)
        return;
    await_steadiness(p);
    rate_follow_plug(p);
    follow_source_level(p, used_battery_level, CAUSE_POWER);
}

void power_hold(Policy *p, const Event *event) {
    bool used_battery_level = uses_battery_level(p);

    if (event->on && !p->track.held)
        level_undim(p);
    p->track.held = event->on;
    follow_source_level(p, used_battery_level, CAUSE_HOLD);
}

static bool follows_profile(const Policy *p) {
    return p->setup.keys.follow_power_profile && p->power.profile != PROFILE_NONE;
}

static PowerState find_state(const Policy *p) {
    if (follows_profile(p))
        return p->power.profile == PROFILE_SAVER ? POWER_SAVER : POWER_AC;
    return !p->track.on_battery ? POWER_AC : p->track.is_low ? POWER_SAVER : POWER_BATTERY;
}

PowerReason power_reason(const Policy *p) {
    if (follows_profile(p))
        return POWER_BY_PROFILE;
    if (!power_is_settled(p) && p->track.wait > TIME_TO_SETTLE)
        return POWER_UNSTEADY;
    return p->track.state == POWER_SAVER ? POWER_BY_CHARGE : POWER_BY_PLUG;
}

/* Returns whether the plug has just been believed. */
static bool follow_facts(Policy *p) {
    PowerTrack *t = &p->track;
    double threshold = p->setup.keys.saver_below_percent, charge = p->power.charge;
    bool settles = !power_is_settled(p) && is_due(p, t->changed_at + t->wait);

    if (settles) {
        t->on_battery = p->power.on_battery;
        t->drops += t->on_battery;
    }
    if (threshold == 0 || !t->on_battery)
        t->is_low = false;
    else if (charge > 0)
        t->is_low = charge < threshold + (t->is_low ? CHARGE_MARGIN : 0);
    return settles;
}

static void follow_needs(Policy *p) {
    const PolicySettings *keys = &p->setup.keys;
    bool counts = keys->saver_below_percent > 0;
    bool may_fall = counts && p->power.on_battery && !p->track.is_low && !follows_profile(p);
    unsigned need = p->stopping ? 0
                                : (keys->follow_power_profile ? NEED_PROFILE : 0) |
                                      (counts ? NEED_CHARGE : 0) | (may_fall ? NEED_POLL : 0);

    if (need != p->track.need)
        p->actions.todo |= ACTION_POWER_NEED;
    p->track.need = need;
}

void power_advance(Policy *p) {
    PowerTrack *t = &p->track;
    bool by_plug = follow_facts(p);
    PowerState state = find_state(p), in_effect = t->held ? POWER_AC : state;
    Cause cause = state == t->state ? CAUSE_HOLD : CAUSE_POWER_STATE;

    follow_needs(p);
    if (state != t->state)
        rate_end_pick(p);
    t->state = state;
    if (in_effect == t->in_effect)
        return;
    t->in_effect = in_effect;
    p->level.own.lifted = p->level.before.lifted = 0;
    if (!p->configured)
        return;
    if (rate_mode(p) == REFRESH_AUTO)
        rate_retry(p, by_plug ? CAUSE_POWER : cause);
    level_show(p, cause, setup_ramp(&p->setup));
}
