/* SPDX-License-Identifier: MIT */
/* What a person, and the programs that act for them or without them, do to the level. */
#include <math.h>

#include "world.h"

static usec_t pick_duration(World *w) {
    return one_in(w, 4) ? pick_delay(w, SEC(5)) : setup_ramp(&w->daemon.setup);
}

static bool step_may_lift_share(const World *w, double steps) {
    const Curve *curve = &w->daemon.setup.curve;

    /* With few levels, or at the dark end, a step has to go further to be seen. */
    return w->wish.share < 1 &&
           (curve->ceiling - curve->floor < 900 || w->now < w->wish.fade_until ||
            w->wish.cover != NO_COVER || w->wish.percent.high + 5 * steps > 100 ||
            wish_level_at(w, w->wish.percent.low - 5) <= curve->floor + 3);
}

/* One that differs from the backlight's by more than a desktop's rounding, if there is any. */
static bool pick_level(World *w, uint32_t *ret) {
    const Curve *curve = &w->daemon.setup.curve;
    uint32_t max = w->machine.max_brightness, lot = pick(w, 0, 11);

    *ret = lot == 0   ? 0
           : lot == 1 ? pick(w, 0, curve->floor)
           : lot == 2 ? max
                      : pick(w, curve->floor, curve->ceiling);
    *ret += *ret == curve->floor && *ret < max &&
            w->seat.active->kind == KIND_GNOME; /* it rounds down */
    return !wish_lifts_share(w, *ret) &&
           DISTANCE(*ret, w->machine.sysfs) > (max < 40 ? 0 : MAX(3, max / 5000));
}

/* Whoever has been away sees the screen come back before they judge it. */
static bool arrive(World *w) {
    if (w->machine.asleep)
        return false;
    if (w->seat.awaits_restore || w->seat.active->dims || w->machine.dpms_off ||
        w->wish.dims_for_idleness || w->wish.cover != NO_COVER)
        person_works(w, SEC(3));
    person_gives_input(w);
    return true;
}

/* For a write past paneld, which a ramp's next step could hide. */
static bool arrive_at_a_still_screen(World *w) {
    if (!arrive(w))
        return false;
    if (w->now < w->wish.fade_until || w->is_unsettled || w->seat.active->kind >= KIND_GNOME)
        person_works(w, SEC(1) + w->wish.fade_until - MIN(w->now, w->wish.fade_until));
    person_works(w, MSEC(600));
    person_works(w, 0);
    return w->machine.writer != BY_FIRMWARE;
}

/* Through paneld */

void choose_level(World *w) {
    double percent = one_in(w, 6) ? 100.0 * pick(w, 0, 1) : pick(w, 0, 10000) / 100.0;
    usec_t duration = pick_duration(w);

    percent = fmin(percent, w->wish.share < 1 ? 99 : 100);
    wish_set(w, percent, duration);
    deliver_uevents(w);
    tell(w, (Event){.kind = EVENT_SET, .percent = percent, .duration = duration});
}

/* A script needs no input, and a key's request may come before the idle daemon has restored. */
static void set(World *w) {
    if (w->machine.asleep)
        return;
    if (one_in(w, 2) && !w->seat.active->dims && w->seat.active->kind != KIND_GNOME)
        person_gives_input(w);
    else if (!w->seat.awaits_restore && !w->seat.active->dims && one_in(w, 2))
        narrate(w, "a script asks");
    else
        arrive(w);
    if (w->wish.dims_for_idleness || w->is_unsettled)
        settle(w);
    choose_level(w);
}

static void step_through_paneld(World *w, double steps, usec_t duration) {
    if (step_may_lift_share(w, steps))
        return;
    wish_step(w, steps, duration);
    deliver_uevents(w);
    tell(w, (Event){.kind = EVENT_ADJUST, .percent = 5 * steps, .duration = duration});
}

static void adjust(World *w) {
    double steps = one_in(w, 2) ? 1 : -1;

    if ((w->machine.lid_closed && !wish_is_plain(w) && !one_in(w, 4)) || !arrive(w))
        return;
    if (w->wish.cover != NO_COVER)
        settle(w);
    for (uint32_t presses = one_in(w, 4) ? pick(w, 2, 5) : 1; presses > 0; presses--) {
        step_through_paneld(w, steps,
                            presses > 1 ? setup_ramp(&w->daemon.setup) : pick_duration(w));
        pass_time(w, MSEC(presses > 1 ? 30 : 0));
    }
    w->is_unsettled |= w->machine.lid_closed;
    pass_time(w, w->machine.signals_lid && !w->machine.lid_closed ? 0 : MSEC(110));
}

static void dim(World *w) {
    bool dims = one_in(w, 2);

    if (w->seat.awaits_restore || w->seat.active->dims)
        return;
    settle(w);
    wish_dim(w, dims);
    tell(w, (Event){.kind = dims ? EVENT_DIM : EVENT_UNDIM, .duration = pick_duration(w)});
    wish_fade(w, SEC(6));
}

static void reapply(World *w) {
    if (w->wish.cover == NO_COVER && !w->seat.active->dims)
        tell(w, (Event){.kind = EVENT_REAPPLY});
}

static void automate(World *w) {
    bool on = !one_in(w, 3);

    if (!wish_is_plain(w) || !is_lit(w) || agent_facts(w).adjusts)
        return;
    if (one_in(w, 8)) {
        w->wish.set_for = -1;
        w->wish.teaches = false;
        tell(w, (Event){.kind = EVENT_FORGET});
        return;
    }
    wish_automatic(w, on);
    tell(w, (Event){.kind = EVENT_AUTO, .on = on});
}

/* As calibrate and measure do. The client then dies, and so may the daemon. */
static void take_lease(World *w) {
    LeaseTerms terms = {
        .rate = pick(w, 0, w->daemon.setup.low_hz > 0 ? LEASED_RATE_LOW : LEASED_RATE_TOP)};
    uint32_t level = 0, lot = pick(w, 0, 7);

    if (!arrive_at_a_still_screen(w) || !wish_is_plain(w) || !is_lit(w) ||
        !pick_level(w, &terms.level) || w->seat.active->adjusts)
        return;
    pass_time(w, SEC(5));
    w->wish.teaches = false;
    w->machine.run_is_full = lot == 0;
    tell(w, (Event){.kind = EVENT_LEASE, .lease = terms});
    w->machine.run_is_full = false;
    pass_time(w, SEC(1) + pick_delay(w, SEC(9)));
    for (uint32_t crashes = lot < 3 ? lot + 1 : 0; crashes > 0 && terms.rate != LEASED_RATE_LOW;
         crashes--)
        restart_daemon(w, false);
    if (lot == 3 && pick_level(w, &level) && w->seat.active->kind < KIND_GNOME)
        write_backlight(w, level, one_in(w, 2) ? BY_HOTKEY : BY_PROGRAM);
    if (lot == 4)
        move_adapter(w);
    pass_time(w, SEC(14));
    settle(w);
    w->daemon.told[EVENT_LEASE].kind = EVENT_START;
    wish_fade(w, SEC(1));
}

/* Past paneld */

/* The key's binding may make a step as well, which is the same one. */
static void press_hotkey(World *w) {
    uint32_t level = 0;

    if (!arrive_at_a_still_screen(w) || !pick_level(w, &level) || w->seat.active->adjusts)
        return;

    double steps = level > w->machine.sysfs ? 1 : -1;
    wish_write(w, level, true);
    write_backlight(w, level, BY_HOTKEY);
    deliver_uevents(w);
    pass_time(w, MSEC(pick(w, 20, 250)));
    deliver_uevents(w);
    if (one_in(w, 3))
        tell(w, (Event){.kind = EVENT_ADJUST,
                        .percent = 5 * steps,
                        .duration = setup_ramp(&w->daemon.setup)});
    person_works(w, MSEC(600));
}

static bool may_be_kwins(const World *w, uint32_t level) {
    return desktop_carries(w) && w->seat.active->agent &&
           (level + MAX(3, w->machine.max_brightness / 5000) >= desktop_own_level(w) ||
            (w->daemon.setup.curve.depth > 0 && level < w->daemon.setup.curve.floor));
}

static void run_brightnessctl(World *w) {
    const Session *s = w->seat.active;
    uint32_t level = 0;

    if (!arrive_at_a_still_screen(w) || !pick_level(w, &level) || s->adjusts || s->hdr)
        return;
    if (!is_logged_in(w) && w->wish.noted_count > 0)
        return;
    if (level >= wish_level_at(w, w->wish.percent.low) &&
        level <= wish_level_at(w, w->wish.percent.high) + 1)
        return; /* to come back to the brightness is no new choice */
    if (may_be_kwins(w, level) && !one_in(w, 4))
        return;
    if (may_be_kwins(w, level))
        wish_excuse(w, EXCUSE_ABOVE_KWIN);
    if (wish_may_be_put_back(w, level))
        wish_excuse(w, EXCUSE_PUT_BACK);
    if (is_logged_in(w))
        wish_write(w, level, s->agent && w->wish.noted_count == 0);
    else
        wish_cover(w, level);
    write_backlight(w, level, BY_PROGRAM);
    person_works(w, 0);
}

static bool has_controls(const World *w) {
    const Session *s = w->seat.active;

    return s->kind >= KIND_GNOME && !s->hdr && !w->machine.lid_closed &&
           !(s->kind == KIND_PLASMA && s->adjusts) && w->machine.max_brightness > 1;
}

static void move_slider(World *w) {
    double position = pick(w, 0, 10000) / 100.0;
    Session *s = w->seat.active;

    if (!has_controls(w) || !arrive_at_a_still_screen(w) || fabs(position - s->slider) < 1)
        return;

    if (desktop_carries(w) && w->wish.cover != NO_COVER)
        return;

    double before = s->slider;
    s->slider = position;
    uint32_t level = desktop_own_level(w);
    s->slider = before;
    if (desktop_asks(w) ? position == 100 && has_shares(w)
                        : wish_lifts_share(w, MAX(level, w->daemon.setup.curve.floor)))
        return;
    if (!desktop_asks(w) &&
        DISTANCE(level, w->machine.sysfs) <= MAX(3, w->machine.max_brightness / 5000))
        return;
    if (desktop_asks(w))
        wish_set(w, position, setup_ramp(&w->daemon.setup));
    else if (!s->agent)
        wish_excuse(w, EXCUSE_NO_AGENT);
    else if (s->kind == KIND_PLASMA)
        wish_set(w, wish_percent_at(w, level), SEC(1));
    else
        wish_slide(w, level);
    desktop_moves_slider(w, position);
}

/* Pressed while the desktop has dimmed, too, and just after a switch. */
static void press_gnomes_key(World *w) {
    Session *s = w->seat.active;
    double steps = one_in(w, 2) ? 1 : -1;

    if (!has_controls(w) || s->kind != KIND_GNOME || !desktop_asks(w) || w->machine.asleep ||
        w->seat.awaits_restore)
        return;
    if (!s->dims || w->wish.cover != NO_COVER || one_in(w, 2))
        arrive_at_a_still_screen(w);
    else
        person_gives_input(w);
    if (step_may_lift_share(w, steps))
        return;
    wish_step(w, steps, setup_ramp(&w->daemon.setup));
    s->slider = CLAMP(s->slider + 5 * steps, 0, 100);
    agent_asks(w, CONTROL_KEY, steps);
}

/* With nobody there */

static bool leave(World *w, uint32_t *ret_level) {
    if (!is_lit(w))
        return false;
    person_leaves(w);
    pass_time(w, SEC(pick(w, 6, 300)));
    settle(w);
    return pick_level(w, ret_level) && !w->seat.active->adjusts && !w->seat.active->hdr &&
           !desktop_carries(w) && !wish_may_be_put_back(w, *ret_level);
}

static void script_writes(World *w) {
    uint32_t level = 0;

    if (!leave(w, &level) || w->seat.awaits_restore || w->wish.cover != NO_COVER)
        return;
    idle_daemon_dims(w, level);
    w->seat.awaits_restore = false;
}

/* swayidle with brightnessctl, or a desktop that writes its own dim. */
static void program_dims(World *w) {
    uint32_t level = 0;

    leave(w, &level);
    level = pick(w, 0, w->machine.sysfs / 2);
    if (!is_lit(w) || w->seat.active->kind == KIND_PLASMA || desktop_asks(w) ||
        w->seat.active->adjusts || (w->wish.cover != NO_COVER && !w->seat.awaits_restore) ||
        !is_logged_in(w) || w->machine.sysfs - level <= w->machine.max_brightness / 25 ||
        (w->wish.dimmed && !w->wish.dims_for_idleness))
        return;
    idle_daemon_dims(w, level);
}

static void on_blank(World *w, UNUSED uint32_t value) {
    if (!w->seat.no_input || !(w->seat.is_idle || w->seat.active->dims))
        return;
    narrate(w, "the screen goes off");
    w->machine.dpms_off = true;
    if (w->wish.cover == 0)
        wish_excuse(w, EXCUSE_OVERLAP);
}

/* By default GNOME stays dimmed for 150 s before it blanks, Plasma for 180 to 300 s, and hypridle
 * for 180 s. */
void go_idle(World *w) {
    Session *s = w->seat.active;
    uint32_t level = 0;

    leave(w, &level);
    if (!is_lit(w) || !s->agent || s->dims || w->seat.is_idle || s->hdr ||
        (w->wish.cover != NO_COVER && w->wish.cover_is_meant) ||
        (desktop_carries(w) && !wish_is_plain(w)))
        return;
    w->seat.idle_inhibited = s->kind == KIND_SWAY && one_in(w, 6);
    tell_session(w);
    w->seat.is_idle = true;
    if (desktop_asks(w) || desktop_carries(w))
        desktop_dims(w, true);
    agent_reports(w);
    follow_idleness(w);
    w->is_unsettled = true;
    cancel(w, on_blank);
    later(w,
          SEC(s->kind == KIND_GNOME    ? 150
              : s->kind == KIND_PLASMA ? pick(w, 180, 300)
                                       : 180),
          on_blank, 0);
}

/* A program that undoes each correction wins in the end. */
static void fight(World *w) {
    uint32_t floor = w->daemon.setup.curve.floor;

    if (floor < 10 || w->seat.active->kind >= KIND_GNOME || !is_logged_in(w) ||
        !arrive_at_a_still_screen(w) || !is_lit(w) || !wish_is_plain(w) ||
        w->wish.noted_count > 0 || w->seat.active->adjusts)
        return;
    w->seat.fight_level = pick(w, 1, floor - 1);
    wish_write(w, w->seat.fight_level, false);
    write_backlight(w, w->seat.fight_level, BY_PROGRAM);
    story_rest(w);
    w->seat.fight_level = 0;
    choose_level(w);
}

/* What a desktop adds by itself */

static void play_hdr_video(World *w) {
    Session *s = w->seat.active;

    if (s->kind != KIND_PLASMA || !s->agent || s->hdr || !arrive_at_a_still_screen(w) ||
        !is_lit(w) || !wish_is_plain(w) ||
        (desktop_carries(w) && DISTANCE(w->machine.sysfs, desktop_own_level(w)) >
                                   MIN(3, w->machine.max_brightness / 1000)))
        return;
    for (int half = 0; half < 2; half++) {
        s->boost = half == 0 ? pick(w, 10, 200) / 100.0 : 0;
        agent_reports(w);
        kwin_animates(w);
        person_works(w, SEC(4));
        if (half == 0 && one_in(w, 2))
            step_through_paneld(w, -1, setup_ramp(&w->daemon.setup));
        person_works(w, SEC(1));
    }
}

static void desktop_adjusts(World *w) {
    Session *s = w->seat.active;
    double percent = pick(w, 10, 100);

    if (!s->adjusts || !is_lit(w) || w->wish.cover != NO_COVER ||
        !(desktop_asks(w) || desktop_carries(w)) || s->dims)
        return;
    settle(w);
    if (s->kind == KIND_GNOME) {
        s->offset = percent - 50;
        agent_reports(w);
        wish_fade(w, SEC(1));
    } else if (fabs(percent - s->slider) > 1) {
        desktop_moves_slider(w, percent);
        wish_show(w, desktop_asks(w) ? percent : wish_percent_at(w, desktop_own_level(w)));
    }
    w->is_unsettled = true;
}

const Step level_steps[] = {
    STEP(10, set),
    STEP(10, adjust),
    STEP(6, dim),
    STEP(1, reapply),
    STEP(3, automate),
    STEP(3, take_lease),
    STEP(3, press_hotkey),
    STEP(8, run_brightnessctl),
    STEP(6, move_slider),
    STEP(6, press_gnomes_key),
    STEP(3, script_writes),
    STEP(6, program_dims),
    STEP(6, go_idle),
    STEP(1, fight),
    STEP(2, play_hdr_video),
    STEP(6, desktop_adjusts),
    {0},
};
