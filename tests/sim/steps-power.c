/* SPDX-License-Identifier: MIT */
/* The charge, the profile and the holds, and what a person does about the rate and the share. */
#include "world.h"

#define THRESHOLD 20 /* in percent of the charge */
#define LONGEST_WAIT SEC(130)

void pick_power_settings(World *w) {
    Setup *setup = &w->daemon.setup;
    bool has_shares = one_in(w, 4), has_middle = setup->low_is_listed && one_in(w, 3);

    setup->keys.saver_below_percent = one_in(w, 2) ? THRESHOLD : 0;
    setup->keys.follow_power_profile = one_in(w, 2);
    setup->keys.light_percent_on_battery = has_shares ? pick(w, 50, 100) : 100;
    setup->keys.light_percent_on_saver = has_shares ? pick(w, 20, 70) : 100;
    setup->battery_hz = has_middle && !setup->low_needs_trial ? MIDDLE_HZ : 0;
    setup->saver_hz = setup->battery_hz > 0 && !one_in(w, 4) ? LOW_HZ : setup->battery_hz;
}

bool has_shares(const World *w) {
    return w->daemon.setup.keys.light_percent_on_saver < 100;
}

PowerState power_state(const World *w) {
    const PolicySettings *keys = &w->daemon.setup.keys;
    const PowerFacts *power = &w->machine.power;

    if (keys->follow_power_profile && power->profile != PROFILE_NONE)
        return power->profile == PROFILE_SAVER ? POWER_SAVER : POWER_AC;
    return !power->on_battery                          ? POWER_AC
           : power->charge < keys->saver_below_percent ? POWER_SAVER
                                                       : POWER_BATTERY;
}

double wanted_rate(const World *w) {
    const Setup *setup = &w->daemon.setup;
    PowerState state = w->wish.held ? POWER_AC : power_state(w);
    double hz = state == POWER_SAVER ? setup->saver_hz : setup->battery_hz;

    if (w->wish.mode == REFRESH_AUTO && state != POWER_AC)
        return hz > 0 ? hz : LOW_HZ;
    return w->wish.mode == REFRESH_LOW ? LOW_HZ : TOP_HZ;
}

/* Nobody can say to the second when the share follows the plug, so nothing happens until then. */
void await_power_state(World *w) {
    if (!has_shares(w))
        return;
    wish_share(w);
    pass_time(w, LONGEST_WAIT);
    settle(w);
    wish_fade(w, SEC(1));
}

static void tell_power(World *w) {
    wish_share(w);
    deliver_uevents(w);
    tell(w, (Event){.kind = EVENT_POWER, .power = w->machine.power});
    pass_time(w, SEC(has_shares(w)));
    settle(w);
    wish_fade(w, SEC(3));
}

static void change_charge(World *w) {
    w->machine.power.charge = one_in(w, 2) ? pick(w, 1, THRESHOLD - 1) : pick(w, 40, 100);
    tell_power(w);
}

static void choose_profile(World *w) {
    w->machine.power.profile = pick(w, PROFILE_NONE, PROFILE_PERFORMANCE);
    tell_power(w);
}

static void waver(World *w) {
    PowerFacts power = w->machine.power;

    if (power_state(w) != POWER_SAVER)
        return;
    story_rest(w);
    power.charge = THRESHOLD + pick(w, 0, 3);
    tell(w, (Event){.kind = EVENT_POWER, .power = power});
    if (w->daemon.runner.view.power_state != POWER_SAVER)
        rule_breaks(w, 9, "a charge that wavers ends the saver");
    tell_power(w);
}

static bool is_undisturbed(const World *w) {
    return wish_is_plain(w) && is_lit(w) && !w->seat.awaits_restore && !w->wish.excuse &&
           !wish_light_is_due(w) && !w->seat.active->adjusts && !w->seat.active->hdr;
}

/* A bad charger drops out for a few seconds, again and again. */
static void lose_contact(World *w) {
    Machine *m = &w->machine;
    unsigned switches = 0;

    if (m->power.adapters != 1 || w->seat.active->kind != KIND_SWAY || !is_undisturbed(w) ||
        w->daemon.setup.keys.separate_battery_level)
        return;
    story_rest(w);
    for (int i = 0; i < 12; i++) {
        double before = m->hz;

        m->power.adapters ^= 1;
        m->power.on_battery = m->power.adapters == 0;
        tell(w, (Event){.kind = EVENT_POWER, .power = m->power});
        pass_time(w, SEC(pick(w, 3, 7)));
        switches += m->hz != before;
    }
    if (switches > 4 && w->wish.rate_changes_by_hand == 0)
        rule_breaks(w, 9, "a bad charger has made %u switches", switches);
    story_rest(w);
}

/* Under a share, each further step up gives more light, until there is all of it. */
static void climb_to_full_light(World *w) {
    const Curve *curve = &w->daemon.setup.curve;

    if (!has_shares(w) || !is_undisturbed(w) || w->seat.active->kind >= KIND_GNOME ||
        (curve->depth > 0 && !desktop_darkens(w)))
        return;
    story_rest(w);
    wish_set(w, 100, 0);
    tell(w, (Event){.kind = EVENT_SET, .percent = 100});
    person_works(w, SEC(2));
    for (int presses = 0; wish_seen_light(w, w->machine.duty) < curve->ceiling; presses++) {
        double before = wish_seen_light(w, w->machine.duty);

        tell(w, (Event){.kind = EVENT_ADJUST, .percent = 5});
        person_works(w, SEC(1));
        settle(w);
        if (wish_seen_light(w, w->machine.duty) <= before || presses > 20)
            rule_breaks(w, 5, "the keys do not get past the light of level %g", before);
        if (w->broken_rule)
            return;
    }
    wish_set(w, 99, 0);
    tell(w, (Event){.kind = EVENT_SET, .percent = 99});
}

static void set_hold(World *w, bool held) {
    bool had_own_level = w->machine.power.on_battery;

    settle(w);
    w->wish.held = held;
    w->wish.teaches = false;
    if (had_own_level)
        wish_power(w); /* a fade that it meets was still under the old share */
    wish_share(w);
    if (held)
        wish_dim(w, false);
    follow_idleness(w);
    tell(w, (Event){.kind = EVENT_HOLD, .on = held});
    pass_time(w, SEC(1));
    settle(w);
    wish_fade(w, SEC(3));
}

static void hold(World *w) {
    static void (*const doings[])(World *) = {choose_level, move_adapter, choose_profile, suspend,
                                              story_rest};
    static void (*const endings[])(World *) = {go_idle, change_light};

    if (w->wish.cover != NO_COVER || w->seat.awaits_restore || w->seat.active->dims ||
        wish_light_is_due(w) || !is_lit(w))
        return;
    set_hold(w, true);
    for (uint32_t i = pick(w, 0, 3); i > 0; i--) {
        doings[pick(w, 0, ARRAY_SIZE(doings) - 1)](w);
        pass_time(w, SEC(8));
        settle(w);
    }
    endings[pick(w, 0, ARRAY_SIZE(endings) - 1)](w);
    rest_with_nobody_there(w);
    person_works(w, SEC(3));
    set_hold(w, false);
}

/* With panelctl, or in the desktop's own settings. It lasts until the power state changes. */
static void pick_rate(World *w) {
    const Session *s = w->seat.active;
    PowerState state = power_state(w);
    bool by_hand = one_in(w, 2);

    if (!s->agent || s->is_old || !w->daemon.setup.low_is_listed || !is_undisturbed(w) ||
        w->daemon.setup.low_needs_trial || w->wish.mode != REFRESH_AUTO || w->wish.released ||
        w->wish.rate_changes_by_hand > 0)
        return;
    story_rest(w);
    w->wish.picked_hz = by_hand || one_in(w, 2) ? TOP_HZ : LOW_HZ;
    if (by_hand && w->machine.hz != TOP_HZ)
        desktop_arranges_monitors(w, TOP_HZ);
    else
        tell(w, (Event){.kind = EVENT_PICK, .hz = w->wish.picked_hz});
    story_rest(w);
    w->wish.picked_hz = 0;
    move_adapter(w);
    if (power_state(w) == state)
        tell(w, (Event){.kind = EVENT_MODE, .mode = REFRESH_AUTO});
    story_rest(w);
}

const Step power_steps[] = {
    STEP(3, change_charge),
    STEP(3, choose_profile),
    STEP(1, waver),
    STEP(1, lose_contact),
    STEP(1, climb_to_full_light),
    STEP(3, hold),
    STEP(2, pick_rate),
    {0},
};
