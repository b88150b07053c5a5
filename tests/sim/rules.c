/* SPDX-License-Identifier: MIT */
/* The ten rules of paneld(8). */
#include <math.h>

#include "paneld/policy/event-text.h"
#include "world.h"

/* Counts a check, and returns whether it is to be made. */
static bool counts(World *w, int rule, Excuse excuse) {
    bool has_agent = w->seat.active->agent && !(excuse && w->wish.lacked_agent);

    if (w->tally)
        w->tally->checks[has_agent][rule][excuse]++;
    return !excuse;
}

void rules_check_event(World *w, const Event *e, const Actions *actions) {
    const Daemon *d = &w->daemon;
    const Event *lease = &d->told[EVENT_LEASE];
    bool adapter_moved =
        e->kind == EVENT_POWER && e->power.adapters != d->told[EVENT_POWER].power.adapters;

    if (adapter_moved || e->kind == EVENT_WRITTEN || e->kind == EVENT_WRITE_FAILED)
        w->quiet_until = w->now + d->setup.dwell;
    if (!(actions->todo & ACTION_WRITE) || !counts(w, 1, EXCUSE_NONE))
        return;

    bool is_inside =
        actions->level >= d->setup.curve.floor && actions->level <= d->setup.curve.ceiling;
    if (!d->setup.device ||
        (!is_inside && (lease->kind != EVENT_LEASE || actions->level != lease->lease.level)))
        rule_breaks(w, 1, "%u is outside the range", actions->level);
    if (!is_inside && !d->mark.passing)
        rule_breaks(w, 3, "%u is written on a lease, and a crash would leave it", actions->level);
    if (w->now < w->quiet_until)
        rule_breaks(w, 1, "%u is written inside a dwell", actions->level);
}

static bool was_chosen(const Wish *wish, double percent) {
    for (size_t i = 0; i < MIN(wish->choice_count, ARRAY_SIZE(wish->choices)); i++)
        if (span_has(wish->choices[i], percent))
            return true;
    return percent < 0;
}

static bool curve_has(const LightCurve *curve, double lux, Span percent) {
    for (const LightPoint *p = curve->points; p < curve->points + curve->count; p++)
        if (p->lux == lux && span_has(percent, p->percent))
            return true;
    return false;
}

static bool preference_has(const Preference *preference, double lux, Span percent) {
    return curve_has(&preference->curve, lux, percent) ||
           curve_has(&preference->alternative, lux, percent);
}

static void check_points(World *w, const LightCurve *curve) {
    Wish *wish = &w->wish;

    for (const LightPoint *p = curve->points; p < curve->points + curve->count; p++) {
        bool is_new = true;

        for (size_t i = 0; i < MIN(wish->learnt_count, ARRAY_SIZE(wish->learnt)); i++)
            is_new &= fabs(wish->learnt[i] - p->percent) > 1e-6;
        if (!is_new)
            continue;
        wish->learnt[wish->learnt_count++ % ARRAY_SIZE(wish->learnt)] = p->percent;
        if (counts(w, 4, wish->excuse) && !was_chosen(wish, p->percent))
            rule_breaks(w, 4, "%g%% is learnt, which nobody chose", p->percent);
    }
}

/* The power may go at any moment, so each state counts, and not only the last. */
void rules_check_save(World *w) {
    const State *old = &w->daemon.disk, *new = w->daemon.runner.view.saved;
    const Wish *wish = &w->wish;

    check_points(w, &new->preference.curve);
    check_points(w, &new->preference.alternative);
    /* Until its agent has come, a login's write is as good as a choice. */
    if (w->seat.agent_is_starting ? !counts(w, 4, EXCUSE_NO_AGENT) : !counts(w, 4, wish->excuse))
        return;
    if ((new->percent != old->percent && !was_chosen(wish, new->percent)) ||
        (new->battery_percent != old->battery_percent && !was_chosen(wish, new->battery_percent)))
        rule_breaks(w, 4, "%g%% and %g%% are saved, and nobody chose one of them", new->percent,
                    new->battery_percent);
}

void rules_check_repeat(World *w, EventKind kind) {
    Daemon *d = &w->daemon;

    if (d->told[kind].kind != kind || !counts(w, 7, EXCUSE_NONE))
        return;
    tell(w, (Event){.kind = EVENT_TIMER});

    usec_t wake_at = d->runner.pending.wake_at;
    tell(w, d->told[kind]);
    if (d->actions > 0 || d->runner.pending.wake_at != wake_at)
        rule_breaks(w, 7, "a repeated report changes something");
}

/* A desktop that writes has a coarser scale of its own, or rounds down. */
static uint32_t rounding(const World *w) {
    bool has_written = w->machine.writer == BY_GNOME || w->machine.writer == BY_KWIN;
    bool writes = w->seat.active->kind >= KIND_GNOME && !desktop_asks(w);
    uint32_t max = w->machine.max_brightness;

    return !(writes || has_written) || max < 40 ? 0 : max < 1000 ? 1 : MAX(3, max / 5000);
}

/* Whatever is excused, the picture is no darker than clients are told, and only at the floor. */
static void check_picture(World *w) {
    const Curve *curve = &w->daemon.setup.curve;
    double picture = picture_on_screen(w);

    if (!counts(w, 3, EXCUSE_NONE))
        return;
    if (picture != w->daemon.runner.view.picture)
        rule_breaks(w, 3, "the picture has %g%%, and clients are told of %g%%", picture,
                    w->daemon.runner.view.picture);
    if (picture < 100 && (w->machine.duty > curve->floor + rounding(w) ||
                          picture + 0.01 < 100 - 100 * curve->depth / (curve->floor + curve->glow)))
        rule_breaks(w, 3, "the picture has %g%% at level %u", picture, w->machine.duty);
}

static void check_level(World *w) {
    const Setup *setup = &w->daemon.setup;
    const Session *s = w->seat.active;
    const Wish *wish = &w->wish;
    uint32_t duty = w->machine.duty;
    double light = wish_seen_light(w, duty), lowest = 0, highest = 0;
    /* A level is a whole number, and a picture has hundredths of a percent. */
    double slack = rounding(w) + (picture_on_screen(w) < 100 ? 0 : 0.501) +
                   (desktop_darkens(w) ? (duty + setup->curve.glow) / 1e4 : 0);

    wish_expect(w, &lowest, &highest);
    if (s->dims && !desktop_asks(w) && wish->cover == NO_COVER) {
        /* KWin dims from its slider, which does not follow another program. */
        lowest = fmin(setup->curve.floor - (desktop_darkens(w) ? setup->curve.depth : 0),
                      setup->keys.enforce_floor && !s->adjusts ? INFINITY : 1);
        highest = fmax(highest, desktop_own_level(w));
    }
    if (counts(w, 3, EXCUSE_NONE) && duty == 0 && setup->curve.floor > 0 &&
        (setup->keys.enforce_floor || (wish->cover != 0 && !wish->excuse)))
        rule_breaks(w, 3, "the screen is black");
    check_picture(w);
    if (!counts(w, wish->rule, wish->excuse))
        return;
    if (light + slack < lowest || light > highest + slack)
        rule_breaks(w, wish->rule,
                    "the screen has the light of level %.2f, and the user expects %.2f to %.2f",
                    light, lowest, highest);
    if (desktop_asks(w) &&
        (s->slider < wish->percent.low - 0.011 || s->slider > wish->percent.high + 0.011))
        rule_breaks(w, 2, "the desktop's slider is at %g%%, and the user expects %g%%", s->slider,
                    wish->percent.low);
}

static void check_disk(World *w) {
    const State *disk = &w->daemon.disk;
    const Wish *wish = &w->wish;

    if (!counts(w, 4, wish->excuse))
        return;
    if (!span_has(wish->chosen[0], disk->percent) ||
        !span_has(wish->chosen[1], disk->battery_percent))
        rule_breaks(w, 4, "%g%% and %g%% are saved, and the user chose %g%% and %g%%",
                    disk->percent, disk->battery_percent, wish->chosen[0].low, wish->chosen[1].low);
    if (wish->teaches && !preference_has(&disk->preference, wish->room, wish->percent))
        rule_breaks(w, 4, "%g%% for %g lx has not been learnt", wish->percent.low, wish->room);
}

static void check_rate(World *w) {
    const Setup *setup = &w->daemon.setup;
    const Machine *m = &w->machine;
    const Session *s = w->seat.active;
    const Wish *wish = &w->wish;
    bool is_low = m->hz == LOW_HZ;
    bool can_switch = s->kind == KIND_CONSOLE
                          ? m->console == CONSOLE_FREE && !m->refuses_low
                          : s->agent && !s->hold && !s->variable && !s->ignores_requests &&
                                wish->rate_changes_by_hand < 3 && (is_low || setup->low_is_listed);
    bool is_allowed = !setup->low_needs_trial || wish->confirmed;
    double wanted = wish->picked_hz > 0 ? wish->picked_hz : is_allowed ? wanted_rate(w) : TOP_HZ;

    if (!can_switch || wish->released || setup->low_hz == 0 || wish->mode == REFRESH_UNMANAGED ||
        (!is_allowed && wish->rate_changes_by_hand > 0) || !counts(w, 9, EXCUSE_NONE))
        return;
    if (m->hz != wanted)
        rule_breaks(w, 9, "mode %s on %s is at %g Hz", refresh_mode_name(wish->mode),
                    power_state_names[power_state(w)], m->hz);
}

void rules_check_rest(World *w) {
    check_level(w);
    check_disk(w);
    check_rate(w);
    if (counts(w, 9, EXCUSE_NONE) && w->daemon.runner.view.power_state != power_state(w))
        rule_breaks(w, 9, "the power state is not %s", power_state_names[power_state(w)]);
    if (counts(w, 10, EXCUSE_NONE) && w->daemon.runner.pending.wake_at != USEC_NEVER)
        rule_breaks(w, 10, "a timer is armed");
    wish_narrow(w);
}
