/* SPDX-License-Identifier: MIT */
#include <math.h>

#include "world.h"

#define STEP_PERCENT 5
#define SURELY_ADOPTED SEC(45) /* of work at a level */

static const Span none = {-1, -1};

static Span exactly(double percent) {
    return (Span){percent, percent};
}

static Span either(Span a, Span b) {
    return a.low < 0 ? b : b.low < 0 ? a : (Span){fmin(a.low, b.low), fmax(a.high, b.high)};
}

bool span_has(Span span, double percent) {
    return percent >= span.low - 1e-6 && percent <= span.high + 1e-6;
}

static double lowest_light(const World *w) {
    return w->daemon.setup.curve.floor - w->daemon.setup.curve.depth;
}

static double light_from(const World *w, double lowest, double percent) {
    const Curve *c = &w->daemon.setup.curve;
    double x = CLAMP(percent, 0, 100) / 100;

    return x == 1 ? c->ceiling : lowest + (c->ceiling - lowest) * (c->linear ? x : x * x);
}

static double scaled(const World *w, double light, double factor) {
    double glow = w->daemon.setup.curve.glow;

    return factor == 1 ? light : (light + glow) * factor - glow;
}

static double light_at(const World *w, double percent) {
    return fmax(scaled(w, light_from(w, lowest_light(w), percent), w->wish.share), lowest_light(w));
}

uint32_t wish_level_at(const World *w, double percent) {
    return (uint32_t)llround(fmax(light_at(w, percent), w->daemon.setup.curve.floor));
}

double wish_seen_light(const World *w, uint32_t level) {
    double glow = w->daemon.setup.curve.glow;

    return picture_on_screen(w) == 100 ? level : (level + glow) * picture_on_screen(w) / 100 - glow;
}

static double percent_without_share(const World *w, double level) {
    const Curve *c = &w->daemon.setup.curve;
    double lowest = lowest_light(w);
    double share =
        level >= c->ceiling ? 1 : fmax(level - lowest, 0) / fmax(c->ceiling - lowest, 1e-9);

    return 100 * (c->linear ? share : sqrt(share));
}

static double percent_between(const World *w, double level) {
    return percent_without_share(w, scaled(w, level, 1 / w->wish.share));
}

double wish_percent_at(const World *w, double level) {
    return percent_between(w, level);
}

static Span span_around(const World *w, double level) {
    double slack = MAX(3.5, w->machine.max_brightness / 5000.0);

    return (Span){level - slack <= lowest_light(w) ? 0 : percent_between(w, level - slack),
                  percent_between(w, level + slack)};
}

/* What is on the screen, if the backlight has that level. A picture may lag behind its fade. */
static Span span_seen(const World *w, uint32_t level) {
    bool is_unknown =
        w->daemon.setup.curve.depth > 0 && (!desktop_darkens(w) || w->now < w->wish.fade_until ||
                                            w->seat.down.count > 0 || w->seat.up.count > 0);

    return either(span_around(w, wish_seen_light(w, level)),
                  is_unknown ? (Span){0, percent_between(w, level)} : none);
}

/* Under the floor, a write gets its light only where paneld makes up for the lift with the picture.
 */
static double least_for_a_write(const World *w) {
    bool is_made_up =
        w->daemon.setup.keys.enforce_floor && desktop_darkens(w) && !desktop_carries(w);

    return is_made_up ? lowest_light(w) : w->daemon.setup.curve.floor;
}

static bool is_on_scale(const World *w, uint32_t level) {
    return level >= least_for_a_write(w);
}

/* GNOME may answer with the level below before paneld has read this one. */
static Span span_of_write(const World *w, uint32_t level) {
    bool is_echoed = w->seat.active->kind == KIND_GNOME && !desktop_asks(w);

    return (Span){percent_between(w, MIN(level, w->daemon.setup.curve.ceiling) - (double)is_echoed),
                  percent_between(w, level)};
}

static bool is_on_battery(const World *w) {
    return w->machine.power.on_battery && !w->wish.held;
}

static Span *chosen(World *w) {
    return &w->wish.chosen[w->daemon.setup.keys.separate_battery_level && is_on_battery(w)];
}

static void note_choice(Wish *wish, Span span) {
    wish->choices[wish->choice_count++ % ARRAY_SIZE(wish->choices)] = span;
}

void wish_excuse(World *w, Excuse excuse) {
    narrate(w, "this excuses the checks until the next rest");
    if (w->wish.excuse)
        return;
    w->wish.excuse = excuse;
    w->wish.lacked_agent = !w->seat.active->agent;
}

bool wish_follows_light(const World *w) {
    return w->wish.automatic && w->machine.has_sensor && !agent_facts(w).adjusts;
}

bool wish_light_is_due(const World *w) {
    return wish_follows_light(w) && w->wish.set_for != w->wish.room;
}

/* Nothing lies over the brightness. */
bool wish_is_plain(const World *w) {
    const Session *s = w->seat.active;

    return !w->wish.dimmed && w->wish.cover == NO_COVER && !s->dims && s->boost == 0 &&
           (s->offset == 0 || !desktop_asks(w));
}

static void choose(World *w, Span percent, usec_t duration, bool teaches) {
    Wish *wish = &w->wish;

    if (wish_light_is_due(w))
        wish_excuse(w, EXCUSE_LIGHT);
    *chosen(w) = wish->percent = percent;
    note_choice(wish, percent);
    wish->rule = 2;
    wish->cover = NO_COVER;
    wish->dimmed = false;
    wish->fade_until = w->now + duration + MSEC(500);
    wish->slow_until = w->now + duration;
    wish->chosen_at = w->now;
    /* Nothing signals DPMS, and not every logind the lid: the screen may have just come on. */
    const ScreenFacts *last = &w->daemon.told[EVENT_SCREEN].screen;
    wish->teaches = teaches && !wish->held && wish_follows_light(w) && is_lit(w) &&
                    !last->lid_closed && !last->dpms_off;
}

void wish_set(World *w, double percent, usec_t duration) {
    choose(w, exactly(percent), duration, true);
}

static Span plain_step(double percent, double steps) {
    return exactly(CLAMP(percent + steps * STEP_PERCENT, 0, 100));
}

static Span least_step(const World *w, double percent, double steps) {
    return exactly(percent_between(w, wish_level_at(w, percent) + (steps > 0 ? 1.0 : -1.0)));
}

/* A step moves at least one level, or the picture. */
static Span step_from(const World *w, double percent, double steps) {
    Span plain = plain_step(percent, steps);
    bool moves_picture = light_at(w, fmin(plain.low, percent)) < w->daemon.setup.curve.floor;

    return moves_picture || wish_level_at(w, plain.low) != wish_level_at(w, percent)
               ? plain
               : least_step(w, percent, steps);
}

static Span step_over(const World *w, Span from, double steps) {
    if (from.low == from.high)
        return step_from(w, from.low, steps);
    return either(either(plain_step(from.low, steps), plain_step(from.high, steps)),
                  either(least_step(w, from.low, steps), least_step(w, from.high, steps)));
}

/* Where the picture cannot be darkened, the steps begin and end at the floor. */
static Span step_in_sight(const World *w, Span from, double steps) {
    const Curve *curve = &w->daemon.setup.curve;
    double end = desktop_darkens(w) || curve->depth == 0 ? 0 : percent_between(w, curve->floor);
    Span to =
        step_over(w, steps > 0 ? (Span){fmax(from.low, end), fmax(from.high, end)} : from, steps);

    return (Span){fmax(to.low, fmin(from.low, end)), fmax(to.high, fmin(from.high, end))};
}

static double own_light(const World *w, double percent) {
    const Session *s = w->seat.active;
    double share = w->wish.dimmed ? w->daemon.setup.keys.dim_percent / 100 : 1;
    double glow = w->daemon.setup.curve.glow;

    if (!desktop_asks(w))
        return light_at(w, percent * share);

    double light = light_at(w, CLAMP(percent + s->offset, 0, 100) * share);
    return fmin(light + (light + glow) * s->boost, w->daemon.setup.curve.ceiling);
}

/* A level at the floor or under it that nobody has chosen never lightens the picture. */
static double cover_light(const World *w, double percent) {
    double own = own_light(w, percent), floor = w->daemon.setup.curve.floor;

    double light = fmax(w->wish.cover, least_for_a_write(w));

    return w->wish.cover <= floor && desktop_darkens(w) && own < floor ? fmin(light, own) : light;
}

void wish_step(World *w, double steps, usec_t duration) {
    const Curve *curve = &w->daemon.setup.curve;
    Wish *wish = &w->wish;
    Span from = wish->percent;

    if (w->machine.lid_closed) {
        if (!wish_is_plain(w))
            wish_excuse(w, EXCUSE_OVERLAP); /* it may have been made and taken back */
        wish->teaches = false;
        return;
    }
    if (wish->cover != NO_COVER && !wish->dimmed) {
        if (!w->daemon.setup.keys.enforce_floor &&
            (steps < 0 ? w->machine.sysfs < curve->floor : w->machine.sysfs > curve->ceiling))
            return;
        from =
            (Span){percent_between(w, cover_light(w, from.low) -
                                          (w->seat.active->kind == KIND_GNOME && !desktop_asks(w))),
                   percent_between(w, cover_light(w, from.high))};
        from.low = fmin(from.low, span_of_write(w, wish->cover).low);
    }
    /* In a fade, it counts from the fade's end or from the screen, whichever lies further on. */
    if (!wish->dimmed) {
        Span seen = span_seen(w, w->machine.sysfs);
        bool is_slow = wish->slow_until > w->now + MSEC(500) && wish_is_plain(w) &&
                       (w->seat.active->kind < KIND_GNOME || desktop_asks(w)) && is_lit(w);
        Span further = steps > 0 ? (Span){fmax(from.low, seen.low), fmax(from.high, seen.high)}
                                 : (Span){fmin(from.low, seen.low), fmin(from.high, seen.high)};

        if (is_slow && !span_has(seen, from.low) && !span_has(seen, from.high))
            from = further;
        else if (w->now < wish->fade_until || !is_lit(w) || w->machine.writer == BY_FIRMWARE)
            from = either(from, further);
    }

    choose(w, step_in_sight(w, from, steps), duration, true);
    wish->rule = 5;
}

void wish_fade(World *w, usec_t longest) {
    w->wish.fade_until = MAX(w->wish.fade_until, w->now + longest);
    w->wish.slow_until = 0;
}

/* KWin's slider is coarser than a percentage, and is read anew after a restart. */
void wish_blur(World *w) {
    Span *percent = &w->wish.percent;

    *percent = either(span_around(w, light_at(w, percent->low)),
                      span_around(w, light_at(w, percent->high)));
    if (desktop_carries(w))
        *percent = either(*percent, span_around(w, desktop_own_level(w)));
}

void wish_show(World *w, double percent) {
    w->wish.percent = exactly(percent);
    wish_fade(w, SEC(1));
    w->wish.rule = 2;
    if (w->wish.cover_is_meant)
        w->wish.cover = NO_COVER;
}

static void note_levels(World *w, uint32_t low, uint32_t high) {
    Wish *wish = &w->wish;

    wish->noted[wish->noted_count++ % ARRAY_SIZE(wish->noted)] = (Span){low, high};
    wish->worked = 0;
}

static void note_spell(World *w) {
    note_levels(w, w->machine.sysfs, w->machine.sysfs);
    note_levels(w, wish_level_at(w, w->wish.percent.low), wish_level_at(w, w->wish.percent.high));
}

bool wish_may_be_put_back(const World *w, uint32_t level) {
    const Wish *wish = &w->wish;
    double slack = floor(w->machine.max_brightness / 80.0) + 1;

    for (size_t i = 0; i < MIN(wish->noted_count, ARRAY_SIZE(wish->noted)); i++)
        if (level >= wish->noted[i].low - slack && level <= wish->noted[i].high + slack)
            return true;
    return false;
}

void wish_dim(World *w, bool dimmed) {
    Wish *wish = &w->wish;
    double percent = wish->cover != NO_COVER
                         ? percent_between(w, wish->cover)
                         : wish->percent.low + (desktop_asks(w) ? w->seat.active->offset : 0);
    double share = w->daemon.setup.keys.dim_percent / 100;

    if (dimmed && !wish->dimmed) {
        note_spell(w);
        note_levels(w, wish_level_at(w, wish->percent.low * share),
                    wish_level_at(w, wish->percent.high * share));
        note_levels(w, wish_level_at(w, percent * share),
                    wish_level_at(w, (percent + wish->percent.high - wish->percent.low) * share));
    }
    if (!dimmed && wish->cover_is_in_dim)
        wish->cover = NO_COVER;
    if (dimmed != wish->dimmed) {
        wish->rule = 6;
        wish_fade(w, SEC(1));
    }
    wish->teaches &= !dimmed;
    wish->dimmed = dimmed;
}

static void lay_cover(World *w, uint32_t level, bool is_meant) {
    w->wish.cover = level;
    w->wish.cover_is_meant = is_meant;
    w->wish.cover_is_in_dim = w->wish.dimmed;
    w->wish.rule = 2;
}

void wish_write(World *w, uint32_t level, bool teaches) {
    const Curve *curve = &w->daemon.setup.curve;

    if (w->machine.lid_closed) {
        w->wish.cover = NO_COVER;
        return;
    }

    if (is_on_scale(w, level))
        choose(w, span_of_write(w, level), 0, teaches);
    if (!is_on_scale(w, level) || level > curve->ceiling || w->seat.fight_level) {
        lay_cover(w, level, true);
        w->wish.teaches = false;
    }
}

void wish_slide(World *w, uint32_t level) {
    if (!is_on_scale(w, level))
        choose(w, span_of_write(w, w->daemon.setup.curve.floor), 0, false);
    wish_write(w, level, true);
}

void wish_cover(World *w, uint32_t level) {
    const Curve *curve = &w->daemon.setup.curve;
    bool is_outside = level < curve->floor || level > curve->ceiling;

    note_spell(w);
    lay_cover(w, level, false);
    if ((w->machine.lid_closed && !w->machine.asleep) || (!is_lit(w) && (is_outside || level == 0)))
        w->wish.cover = NO_COVER;
}

void wish_uncover(World *w) {
    w->wish.cover = NO_COVER;
    wish_fade(w, SEC(1));
}

void wish_input(World *w, usec_t duration) {
    Wish *wish = &w->wish;

    if (!is_logged_in(w))
        return;
    if (wish->cover < w->daemon.setup.curve.floor && !wish->cover_is_meant)
        wish_uncover(w);
    wish->worked += duration;
    if (duration < SURELY_ADOPTED || wish->dimmed || !is_lit(w))
        return;
    wish->noted_count = 0;
    if (wish->cover != NO_COVER && !wish->cover_is_meant)
        wish_write(w, wish->cover, false);
}

static void rescale(const World *w, double lowest_before, double *percent) {
    if (*percent >= 0)
        *percent = percent_without_share(w, light_from(w, lowest_before, *percent));
}

static void rescale_span(const World *w, double lowest_before, Span *span) {
    rescale(w, lowest_before, &span->low);
    rescale(w, lowest_before, &span->high);
}

/* A new floor or darkest share leaves each light as it is, as far as the new range allows. */
void wish_rescale(World *w, double lowest_before) {
    Wish *wish = &w->wish;

    if (fabs(lowest_before - lowest_light(w)) <= 0.001)
        return;
    rescale_span(w, lowest_before, &wish->percent);
    for (size_t i = 0; i < ARRAY_SIZE(wish->chosen); i++)
        rescale_span(w, lowest_before, &wish->chosen[i]);
    for (size_t i = 0; i < ARRAY_SIZE(wish->choices); i++)
        rescale_span(w, lowest_before, &wish->choices[i]);
    for (size_t i = 0; i < ARRAY_SIZE(wish->learnt); i++)
        rescale(w, lowest_before, &wish->learnt[i]);
}

bool wish_lifts_share(const World *w, uint32_t level) {
    return w->wish.share < 1 && level >= light_at(w, 100);
}

void wish_share(World *w) {
    const PolicySettings *keys = &w->daemon.setup.keys;
    const double percents[] = {[POWER_AC] = 100,
                               [POWER_BATTERY] = keys->light_percent_on_battery,
                               [POWER_SAVER] = keys->light_percent_on_saver};

    w->wish.share = w->wish.held ? 1 : percents[power_state(w)] / 100;
    if (w->wish.cover != NO_COVER && wish_lifts_share(w, w->wish.cover))
        wish_excuse(w, EXCUSE_OVERLAP);
}

/* Plugging in never dims, and pulling never brightens. */
void wish_power(World *w) {
    Wish *wish = &w->wish;
    Span saved = *chosen(w), from = wish->percent;

    if (!w->daemon.setup.keys.separate_battery_level || saved.low < 0 || wish_follows_light(w) ||
        agent_facts(w).adjusts)
        return;
    if (w->now < wish->fade_until || !is_lit(w))
        from = either(from, span_seen(w, w->machine.sysfs));
    wish->percent = is_on_battery(w)
                        ? (Span){fmin(saved.low, from.low), fmin(saved.high, from.high)}
                        : (Span){fmax(saved.low, from.low), fmax(saved.high, from.high)};
    wish_fade(w, SEC(1));
    wish->rule = 2;
}

/* Turning it off keeps the level that it has set. */
void wish_automatic(World *w, bool on) {
    Wish *wish = &w->wish;

    if (on == wish->automatic)
        return;
    if (wish_light_is_due(w))
        wish_excuse(w, EXCUSE_LIGHT);
    wish->automatic = on;
    wish->teaches = false;
    wish->set_for = -1;
    note_choice(wish, wish->percent);
    if (!on)
        *chosen(w) = wish->percent;
}

void wish_session_ends(World *w) {
    Wish *wish = &w->wish;

    if (!wish_is_plain(w))
        wish->rule = 8;
    wish->dimmed = wish->dims_for_idleness = false;
    wish_uncover(w);
}

void wish_boot(World *w) {
    Wish *wish = &w->wish;

    wish_session_ends(w);
    wish_share(w);
    wish->percent = chosen(w)->low >= 0 ? *chosen(w) : wish->chosen[0];
    if (wish->percent.low < 0) /* with nothing saved, what is found is the user's */
        choose(w, exactly(percent_between(w, w->machine.sysfs)), 0, false);
    wish->set_for = -1;
    wish->teaches = wish->released = false;
    wish->noted_count = 0;
}

/* The saved curve goes through its points, rises between them, and stays readable beyond them. With
 * none, it is about 21 nits * lux^0.34 of 300. */
static Span on_the_curve(const World *w) {
    const LightCurve *curve = &w->daemon.disk.preference.curve;
    double lux = w->wish.room, usual = 100 * sqrt(21 * pow(lux, 0.34) / 300);
    double below = -1, above = 101;

    for (const LightPoint *p = curve->points; p < curve->points + curve->count; p++) {
        below = p->lux <= lux ? fmax(below, p->percent) : below;
        above = p->lux >= lux ? fmin(above, p->percent) : above;
    }
    if (below >= 0)
        return above <= 100 ? (Span){below, above} : (Span){fmin(below + 10, 100), 100};
    if (above <= 100)
        return (Span){fmin(above, 10), fmax(fmin(above, 10), above * 0.8)};
    return (Span){fmin(usual, 100) - 5, fmin(usual + 5, 100)};
}

/* Less light never brightens, and more never darkens. */
static void follow_light(World *w) {
    Wish *wish = &w->wish;
    Span curve = on_the_curve(w), from = wish->percent;

    if (wish->cover != NO_COVER && wish->cover_is_meant)
        wish_excuse(w, EXCUSE_LIGHT);
    if (wish->set_for < 0)
        wish->percent = curve;
    else if (wish->room > wish->set_for)
        wish->percent = (Span){fmax(from.low, curve.low), fmax(from.high, curve.high)};
    else
        wish->percent = (Span){fmin(from.low, curve.low), fmin(from.high, curve.high)};
    wish->set_for = wish->room;
    wish->teaches = false;
    wish->rule = 5;
}

void wish_expect(World *w, double *ret_lowest, double *ret_highest) {
    const Setup *setup = &w->daemon.setup;
    const Wish *wish = &w->wish;
    double least = desktop_darkens(w) ? lowest_light(w) : setup->curve.floor;

    if (wish_light_is_due(w) && !wish->dimmed && !wish->held)
        follow_light(w);
    *ret_lowest = fmax(own_light(w, wish->percent.low), least);
    *ret_highest = fmax(own_light(w, wish->percent.high), least);
    if (wish->cover == NO_COVER)
        return;

    /* A level outside the range may stay, but paneld cannot write it again. */
    *ret_lowest = CLAMP(cover_light(w, wish->percent.low), least, setup->curve.ceiling);
    *ret_highest = CLAMP(cover_light(w, wish->percent.high), least, setup->curve.ceiling);
    if (wish->dimmed && !wish->cover_is_in_dim) {
        *ret_lowest = fmax(
            light_at(w, percent_between(w, *ret_lowest) * setup->keys.dim_percent / 100), least);
        *ret_highest = fmax(
            light_at(w, percent_between(w, *ret_highest) * setup->keys.dim_percent / 100), least);
        if (desktop_darkens(w) && wish->cover <= setup->curve.floor)
            *ret_lowest = least;
    }
    if (!setup->keys.enforce_floor || w->seat.fight_level) {
        *ret_lowest = fmin(*ret_lowest, wish->cover);
        *ret_highest = fmax(*ret_highest, wish->dimmed && !wish->cover_is_in_dim &&
                                                  wish->cover >= setup->curve.floor
                                              ? 0
                                              : wish->cover);
    }
}

void wish_narrow(World *w) {
    const State *disk = &w->daemon.disk;
    Wish *wish = &w->wish;
    Span seen = span_seen(w, w->machine.duty);

    if (wish_is_plain(w) && wish->percent.low != wish->percent.high &&
        seen.low <= wish->percent.high && seen.high >= wish->percent.low)
        wish->percent =
            (Span){fmax(wish->percent.low, seen.low), fmin(wish->percent.high, seen.high)};
    wish->chosen[0] = disk->percent >= 0 ? exactly(disk->percent) : none;
    wish->chosen[1] = disk->battery_percent >= 0 ? exactly(disk->battery_percent) : none;
    wish->choice_count = 0;
    note_choice(wish, wish->chosen[0]);
    note_choice(wish, wish->chosen[1]);
    wish->teaches = false;
}
