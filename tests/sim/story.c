/* SPDX-License-Identifier: MIT */
#include "world.h"

#define REST SEC(60)

/* Passes time until nothing has happened to the backlight, the rate or the light for a minute. */
static void wait_for_rest(World *w) {
    /* After a bad charger, the battery has to last for two minutes before it counts. */
    if (w->machine.power.on_battery && w->now < w->machine.pulled_at + 3 * REST)
        pass_time(w, w->machine.pulled_at + 3 * REST - w->now);
    w->active_at = w->now;
    for (usec_t limit = w->now + 10 * REST; w->now < w->active_at + REST && !w->broken_rule;) {
        pass_time(w, w->active_at + REST - w->now);
        settle(w);
        if (w->now > limit)
            rule_breaks(w, 10, "the backlight or the rate never comes to rest");
    }
}

/* After an excuse, nobody knows what the person expects. So they say it again. */
static void start_afresh(World *w) {
    if (wish_follows_light(w))
        w->wish.set_for = w->wish.room;
    w->wish.excuse = EXCUSE_NONE;
    w->wish.noted_count *= !is_logged_in(w);
    narrate(w, "the person sets a level anew");
    choose_level(w);
}

void story_rest(World *w) {
    if (w->machine.lid_closed)
        move_lid(w);
    person_works(w, SEC(3));
    if (w->wish.excuse || (w->wish.dimmed && (wish_light_is_due(w) || w->wish.cover != NO_COVER))) {
        wish_dim(w, false);
        tell(w, (Event){.kind = EVENT_UNDIM});
    }
    person_works(w, REST);
    wait_for_rest(w);
    rules_check_rest(w);
    if (w->wish.excuse)
        start_afresh(w);
}

/* The screen may be dimmed or covered, and nothing of that may have been saved. */
void rest_with_nobody_there(World *w) {
    if (!is_lit(w) || w->wish.excuse || !w->seat.active->agent ||
        (wish_light_is_due(w) && w->wish.dimmed))
        return;
    person_leaves(w);
    wait_for_rest(w);
    if (is_lit(w))
        rules_check_rest(w);
}

static const Step rest_steps[] = {STEP(12, story_rest), STEP(6, rest_with_nobody_there), {0}};

static const Step *pick_step(World *w) {
    const Step *const lists[] = {level_steps, machine_steps, power_steps, seat_steps, rest_steps};
    const Step *picked = NULL;
    unsigned total = 0;

    for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
        for (const Step *step = lists[i]; step->run; step++) {
            total += step->weight;
            if (pick(w, 1, total) <= step->weight)
                picked = step;
        }
    }
    return picked;
}

/* Whether the person's wish is about to change with no event: as the light is followed, or as they
 * get used to another program's level. Nobody can say to the second when. */
static bool is_in_flux(const World *w) {
    const Wish *wish = &w->wish;

    return (wish_light_is_due(w) && !wish->dimmed && !w->seat.awaits_restore) ||
           (wish->cover != NO_COVER && !wish->cover_is_meant && is_logged_in(w) &&
            (wish->worked > 0 || !w->seat.active->agent));
}

void story_step(World *w) {
    const Step *step = pick_step(w);

    if (is_in_flux(w) || (w->wish.excuse && one_in(w, 2)))
        story_rest(w);
    pass_time(w, pick_delay(w, one_in(w, 3) ? SEC(40) : SEC(2)));
    /* Mostly the news of one thing arrives before the next happens. */
    if (w->is_unsettled && one_in(w, 200))
        wish_excuse(w, EXCUSE_OVERLAP);
    else if (w->is_unsettled)
        settle(w);
    narrate(w, "step: %s", step->name);
    step->run(w);
}

void story_begin(World *w) {
    static const uint32_t tops[] = {19200, 19200, 19200, 120000, 937, 255, 100, 15, 1, INT32_MAX};
    Machine *m = &w->machine;
    Daemon *d = &w->daemon;

    w->now = SEC(100);
    w->seat = (Seat){.active = w->seat.sessions, .no_input = true};
    d->setup.max_brightness = m->max_brightness = tops[pick(w, 0, ARRAY_SIZE(tops) - 1)];
    m->drops_in_dark = one_in(w, 2);
    m->forgets = one_in(w, 2);
    m->signals_lid = one_in(w, 2);
    m->has_sensor = !one_in(w, 4);
    m->power = (PowerFacts){.adapters = 1, .charge = 80};
    m->hz = d->setup.native_hz = TOP_HZ;
    d->setup.low_hz = one_in(w, 8) ? 0 : LOW_HZ;
    d->setup.low_is_listed = d->setup.low_hz > 0 && !one_in(w, 6);
    d->setup.low_needs_trial = d->setup.low_is_listed && one_in(w, 4);
    m->refuses_low = !d->setup.low_is_listed && one_in(w, 2);
    w->wish = (Wish){.cover = NO_COVER, .rule = 2, .mode = d->setup.keys.refresh_mode};
    m->lux = w->wish.room = 300;
    pick_settings(w);
    pick_power_settings(w);
    wish_share(w);

    d->disk = state_empty;
    d->disk.percent = one_in(w, 4) && !has_shares(w) ? -1 : (double)pick(w, 0, 100);
    wish_narrow(w);
    add_backlight(w);
    wish_boot(w);
    d->setup.keys.auto_brightness = w->wish.automatic = one_in(w, 3);
    daemon_start(w, false);
    log_in(w, pick(w, 0, KIND_COUNT - 1));
}
