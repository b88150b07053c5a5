/* SPDX-License-Identifier: MIT */
/* The ten rules of paneld(8). */
#include <math.h>

#include "world.h"

void rule_breaks(World *w, int rule, const char *format, ...) {
    va_list arguments;

    if (w->broken_rule)
        return;
    va_start(arguments, format);
    CLEANUP_FREE char *text = xvasprintf(format, arguments);
    va_end(arguments);
    snprintf(w->fault, sizeof(w->fault), "%s", text);
    w->broken_rule = rule;
}

static void check_range_and_dwell(World *w, const Event *e, const Actions *actions) {
    const Setup *setup = &w->daemon.setup;
    Truth *t = &w->truth;
    bool leased = w->daemon.runner.view.leased;
    bool adapter_moved =
        e->kind == EVENT_POWER && e->power.adapters != w->daemon.told[EVENT_POWER].power.adapters;

    if (adapter_moved || e->kind == EVENT_WRITTEN || e->kind == EVENT_WRITE_FAILED)
        t->quiet_until = w->now + setup->dwell;
    if (leased && actions->wake_at > t->leased_at + SEC(14))
        rule_breaks(w, 1, "a lease does not end within 15 s");
    if (!(actions->todo & (ACTION_WRITE | ACTION_HAND_LEVEL)))
        return;
    if (leased && (!w->daemon.mark.dimmed || actions->level != t->leased_level))
        rule_breaks(w, 3, "%u is written on a lease, and a crash would leave it", actions->level);
    if (!setup->device || (!leased && !curve_contains(&setup->curve, actions->level)))
        rule_breaks(w, 1, "%u is outside the range", actions->level);
    if (w->now < t->quiet_until)
        rule_breaks(w, 1, "%u is written inside a dwell", actions->level);
}

static void check_saved_level(World *w, double percent, const char *what) {
    const Truth *t = &w->truth;

    for (size_t i = 0; i < t->doubtful_count && w->now < t->doubt_until; i++)
        if (t->doubtful[i] == percent)
            return;
    if (percent >= 0 && !truth_was_chosen(w, percent))
        rule_breaks(w, 4, "%s is %g%%, which nobody chose", what, percent);
}

static void check_saved(World *w, const State *saved) {
    check_saved_level(w, saved->percent, "the saved level");
    check_saved_level(w, saved->battery_percent, "the battery's saved level");
    for (size_t i = 0; i < saved->taste.curve.count; i++)
        check_saved_level(w, saved->taste.curve.points[i].percent, "a learnt point");
}

static void check_direction(World *w, const Event *e, const PolicyView *before) {
    const PolicyView *view = &w->daemon.runner.view;
    const Curve *curve = &w->daemon.setup.curve;
    double slack = MAX(3, w->machine.max_brightness / 5000);
    double seen = CLAMP(w->machine.sysfs, curve->floor, curve->ceiling);

    if (e->kind == EVENT_ADJUST && !before->dimmed && before->level_status != LEVEL_FAILING &&
        !before->leased && !w->truth.covered && w->now >= w->truth.quick_until &&
        (e->percent > 0 ? view->level < seen - slack : view->level > seen + slack))
        rule_breaks(w, 5, "a step of %g%% goes from %.0f to %u", e->percent, seen, view->level);
    if (before->lux >= 0 && view->lux >= 0 && view->light_status == LIGHT_FOLLOWING &&
        before->level_status != LEVEL_FAILING && view->level_status != LEVEL_FAILING &&
        (view->lux - before->lux) * (view->percent - before->percent) < 0)
        rule_breaks(w, 5, "%g lx after %g lx takes %g%% to %g%%", view->lux, before->lux,
                    before->percent, view->percent);
}

void rules_end_twin(World *w) {
    policy_free(w->truth.twin);
    w->truth.twin = NULL;
}

/* The twin is told all that the policy is told. It has no part in the rate, nor in the light. */
static void check_twin(World *w, const Event *e, const Actions *actions) {
    if (actions->todo & (ACTION_SET_RATE | ACTION_CLOSE_CARD) || e->kind == EVENT_AUTO ||
        e->kind == EVENT_SYSTEMD_BACKLIGHT || (e->kind == EVENT_DESKTOP && e->desktop.resets))
        rules_end_twin(w);
    if (!w->truth.twin)
        return;

    Actions twins = policy_step(w->truth.twin, w->now, e);
    uint32_t level = policy_view(w->truth.twin).level;
    if (twins.level != actions->level || level != w->daemon.runner.view.level)
        rule_breaks(w, 8, "it shows %u and writes %u, and one with no past shows %u and writes %u",
                    w->daemon.runner.view.level, actions->level, level, twins.level);
}

static void begin_twin(World *w) {
    const Daemon *d = &w->daemon;
    const Event events[] = {
        {EVENT_START, LEVEL_UNKNOWN, .start = {d->disk, d->mark, true, w->machine.power}},
        {EVENT_SESSION, LEVEL_UNKNOWN, .session = w->seat.session},
        {EVENT_CONFIGURE, (int32_t)w->machine.sysfs, .setup = d->setup},
        d->told[EVENT_LID].kind == EVENT_LID ? (Event){EVENT_LID, LEVEL_UNKNOWN, .on = false}
                                             : (Event){EVENT_TIMER, LEVEL_UNKNOWN, .on = false},
        {EVENT_SCREEN, LEVEL_UNKNOWN, .screen = {0}},
        {EVENT_WRITTEN, (int32_t)w->machine.sysfs, .on = false},
        {EVENT_SCREEN, LEVEL_UNKNOWN, .screen = {0}},
    };

    rules_end_twin(w);
    w->truth.twin = policy_new();
    for (size_t i = 0; i < ARRAY_SIZE(events); i++)
        policy_step(w->truth.twin, w->now - SEC(20) + i * SEC(1), &events[i]);
    tell(w, (Event){.kind = EVENT_SEAT});
}

void rules_check_event(World *w, const Event *e, const PolicyView *before, const Actions *actions) {
    const PolicyView *view = &w->daemon.runner.view;
    const Event *told = w->daemon.told;

    check_range_and_dwell(w, e, actions);
    if (actions->todo & ACTION_SAVE)
        check_saved(w, view->saved);
    check_direction(w, e, before);
    for (size_t i = 0; i < actions->change_count; i++)
        if (actions->changes[i].hz == 0 && actions->changes[i].cause != CAUSE_AUTOMATIC)
            w->truth.quick_until = w->now + TIME_TO_REACT + MSEC(100);
    if (before->level_status == LEVEL_WAITS_FOR_SCREEN) /* and the ramp with it */
        w->truth.quick_until = w->now + TIME_TO_REACT + MSEC(100);
    if (e->kind == EVENT_SET || e->kind == EVENT_ADJUST)
        w->truth.quick_until = e->duration > TIME_TO_REACT ? 0 : w->now + TIME_TO_REACT;
    if ((e->kind == EVENT_DIM || e->kind == EVENT_UNDIM) && view->dimmed != (e->kind == EVENT_DIM))
        rule_breaks(w, 6, "the last of dim and undim does not count");
    if (e->kind == EVENT_SESSION && e->session.id != told[EVENT_SESSION].session.id && view->dimmed)
        rule_breaks(w, 8, "a dim outlives its session");
    check_twin(w, e, actions);
}

void rules_check_repeat(World *w, EventKind kind) {
    Daemon *d = &w->daemon;

    if (d->told[kind].kind != kind)
        return;
    tell(w, (Event){.kind = EVENT_TIMER});

    PolicyView a = d->runner.view;
    usec_t wake_at = d->runner.pending.wake_at;
    uint64_t count = w->event_count;
    size_t tasks = w->task_count;
    tell(w, d->told[kind]);

    PolicyView b = d->runner.view;
    if (w->event_count > count + 1 || w->task_count != tasks ||
        d->runner.pending.wake_at != wake_at || a.level != b.level || a.percent != b.percent ||
        a.dimmed != b.dimmed || a.lux != b.lux || a.level_status != b.level_status ||
        a.light_status != b.light_status || a.rate_status != b.rate_status ||
        a.goal_hz != b.goal_hz)
        rule_breaks(w, 7, "a repeated report changes something");
}

static void check_level_at_rest(World *w) {
    const PolicyView *view = &w->daemon.runner.view;
    const Setup *setup = &w->daemon.setup;
    const Machine *m = &w->machine;
    Truth *t = &w->truth;
    double share = t->dimmed ? setup->dim_percent / 100 : 1;
    uint32_t slack = view->level == t->rounded_level
                         ? MAX(3, m->max_brightness / 5000)
                         : 0; /* GNOME will not stop rounding some levels down */

    if (m->duty == 0 && setup->curve.floor > 0 && (setup->enforce_floor || !t->black_allowed))
        rule_breaks(w, 3, "the screen is black");
    if (DISTANCE(m->duty, view->level) > slack)
        rule_breaks(w, 2, "the backlight has %u, and the shown level is %u", m->duty, view->level);
    if (!curve_contains(&setup->curve, m->duty) && setup->enforce_floor && !w->seat.agent.adjusts &&
        view->level_status != LEVEL_CONCEDED)
        rule_breaks(w, 2, "%u stays outside the range", m->duty);
    if (t->dim_is_sure && view->dimmed != t->dimmed)
        rule_breaks(w, 6, "the screen is %s", view->dimmed ? "still dimmed" : "no longer dimmed");
    if (t->percent >= 0 && !t->covered && view->dimmed == t->dimmed &&
        view->level != curve_level(&setup->curve, t->percent * share))
        rule_breaks(w, 2, "the shown level is %u, and the user expects %u", view->level,
                    curve_level(&setup->curve, t->percent * share));

    t->dimmed = view->dimmed;
    t->dim_is_sure = true;
    t->covered &= view->percent == 0 || view->percent == 100;
    t->percent = t->covered ? -1 : view->percent;
}

static void check_rate_at_rest(World *w) {
    const Machine *m = &w->machine;
    const Seat *s = &w->seat;
    const Truth *t = &w->truth;
    RefreshMode mode = w->daemon.runner.view.mode;
    bool is_low = m->hz == LOW_HZ;
    bool can_switch = s->desktop == DESKTOP_NONE
                          ? m->console == CONSOLE_FREE && !m->refuses_low
                          : s->agent.id && !s->agent.hold && !s->agent.variable &&
                                t->rate_changes_by_hand < 3 &&
                                (is_low || w->daemon.setup.low_is_listed);
    bool wants_low = mode == REFRESH_LOW || (mode == REFRESH_AUTO && m->power.on_battery);

    if (!can_switch || t->released || w->daemon.setup.low_hz == 0)
        return;
    if (is_low && t->low_is_unwanted)
        rule_breaks(w, 9, "a rate that was never confirmed stays");
    if (mode != REFRESH_UNMANAGED && is_low != wants_low)
        rule_breaks(w, 9, "mode %s on %s is at %g Hz", refresh_mode_name(mode),
                    m->power.on_battery ? "battery" : "AC", m->hz);
}

void rules_check_rest(World *w) {
    const Daemon *d = &w->daemon;

    if (d->setup.device)
        check_level_at_rest(w);
    check_saved(w, &d->disk);
    if (d->disk.percent != d->runner.view.saved->percent ||
        d->disk.battery_percent != d->runner.view.saved->battery_percent)
        rule_breaks(w, 4, "a chosen level has not been saved");
    check_rate_at_rest(w);
    if (d->runner.pending.wake_at != USEC_NEVER)
        rule_breaks(w, 10, "a timer is armed");

    if (d->setup.device && !w->seat.agent.id && !w->machine.card_held && !w->truth.covered &&
        !d->runner.view.dimmed && d->runner.view.light_status == LIGHT_OFF &&
        w->machine.sysfs == d->runner.view.level && d->runner.view.percent == d->disk.percent)
        begin_twin(w);
}
