/* SPDX-License-Identifier: MIT */
/*
 * Follows what the user has really asked for. Where the kernel tells too little for any policy to
 * know that, the case is excused here, and nowhere else.
 */
#include <math.h>

#include "world.h"

#define ECHO_WRITES_MAX 250 /* an echo of an older write is a stated limit */

/* Where a level is in the set of the chosen, or else belongs. Each is stored plus one. */
static size_t slot_of(const Truth *t, double percent) {
    size_t i = (size_t)(percent * 1e9) % ARRAY_SIZE(t->chosen);

    while (t->chosen[i] != 0 && t->chosen[i] != percent + 1)
        i = (i + 1) % ARRAY_SIZE(t->chosen);
    return i;
}

void truth_choose(World *w, double percent) {
    if (percent >= 0)
        w->truth.chosen[slot_of(&w->truth, percent)] = percent + 1;
}

bool truth_was_chosen(const World *w, double percent) {
    return w->truth.chosen[slot_of(&w->truth, percent)] != 0;
}

static void lose_track(Truth *t) {
    t->percent = -1;
    t->covered = true;
    t->dim_is_sure = t->set_by_paneld = false;
}

/* This level, if it is one, and all that are in doubt may pass for choices. */
void truth_excuse(World *w, uint32_t level) {
    Truth *t = &w->truth;

    narrate(w, "this cannot be told from a choice");
    if (level != UINT32_MAX)
        truth_choose(w, curve_percent(&w->daemon.setup.curve, level));
    while (t->doubtful_count > 0)
        truth_choose(w, t->doubtful[--t->doubtful_count]);
    lose_track(t);
}

static void doubt(World *w, uint32_t level, usec_t duration) {
    Truth *t = &w->truth;

    if (w->now >= t->doubt_until)
        t->doubtful_count = 0;
    if (t->doubtful_count == ARRAY_SIZE(t->doubtful))
        truth_excuse(w, level);
    t->doubtful[t->doubtful_count++] = curve_percent(&w->daemon.setup.curve, level);
    if (duration < TIME_IDLE_DIM)
        t->restore_doubt_until = w->now + duration;
    t->doubt_until = MAX(t->doubt_until, w->now + duration);
}

static bool is_close(const World *w, uint32_t a, uint32_t b) {
    return DISTANCE(a, b) <= MAX(3, w->machine.max_brightness / 5000);
}

/* Where the levels are few, a second one is as much as a person's step. */
static bool is_one_rounding_off(const World *w, uint32_t a, uint32_t b) {
    return w->machine.max_brightness > 1100 ? is_close(w, a, b) : DISTANCE(a, b) <= 1;
}

static bool paneld_wrote_near(const World *w, uint32_t level) {
    const Truth *t = &w->truth;

    for (size_t i = 0; i < MIN(t->written_count, ARRAY_SIZE(t->written)); i++)
        if (is_close(w, level, t->written[i]))
            return true;
    return false;
}

static bool echo_may_come(const World *w, usec_t slack) {
    const Truth *t = &w->truth;

    return desktop_is_syncing(w) ||
           w->now < MAX(t->wrote_at, t->caught_up_at) + TIME_DESKTOP_LAGS + slack;
}

/* Only an agent can tell how late its desktop is. */
static bool echo_is_in_time(const World *w) {
    const DesktopFacts *agent = &w->daemon.told[EVENT_DESKTOP].desktop;

    if (w->seat.writes_since_read > ECHO_WRITES_MAX)
        return false;
    return (agent->echoes && agent->id == w->truth.written_under) ||
           w->now + TIME_FOR_UEVENT < w->truth.wrote_at + TIME_DESKTOP_LAGS;
}

static void note_written(World *w, uint32_t level) {
    Truth *t = &w->truth;

    t->written[t->written_count++ % ARRAY_SIZE(t->written)] = level;
}

/* Whether a write of the desktop's own is due, which looks like anybody's. */
static bool must_guess(const World *w) {
    return (desktop_is_syncing(w) ? w->truth.synced_at : w->now) < w->truth.guess_until;
}

/* Somebody means this level. */
static void take_wish(World *w, uint32_t level, Writer writer) {
    const Setup *setup = &w->daemon.setup;
    const DesktopFacts *agent = &w->daemon.told[EVENT_DESKTOP].desktop;
    Truth *t = &w->truth;
    bool may_be_echo =
        ((!agent->id || agent->echoes) && paneld_wrote_near(w, level) &&
         echo_may_come(w, MSEC(100))) ||
        ((agent->echoes || agent->carries) && is_close(w, level, w->daemon.runner.view.level));
    bool may_be_step =
        agent->carries && (desktop_is_syncing(w) || w->now < t->caught_up_at + TIME_TO_GIVE_UP);
    bool in_range = curve_contains(&setup->curve, level);

    if (level >= setup->curve.floor && writer != BY_IDLE_DIM && writer != BY_ADJUSTER)
        truth_choose(w, curve_percent(&setup->curve, level));
    if (level >= setup->curve.floor && (level > 0 || is_lit(w))) {
        t->percent = curve_percent(&setup->curve, level);
        t->dimmed = t->covered = false;
    }
    t->wished_at = w->now;
    t->echo_count += may_be_echo;
    t->covered |= !in_range;
    t->set_by_paneld = writer == BY_HOTKEY && in_range;
    if (level == w->machine.sysfs || (level == 0 && in_range) ||
        (writer != BY_HOTKEY && (may_be_echo || may_be_step || must_guess(w))))
        lose_track(t);
}

/* A screen that comes on before paneld has looked might have been on all along. */
static void on_black_seen(World *w, UNUSED uint32_t value) {
    w->truth.black_allowed |= is_lit(w);
}

static void follow_own_write(World *w, uint32_t level) {
    const Machine *m = &w->machine;
    Truth *t = &w->truth;

    if (!echo_may_come(w, 0)) {
        t->written_count = t->echo_count = 0;
        t->written_under = w->daemon.told[EVENT_DESKTOP].desktop.id;
        t->echoes_forgotten = w->seat.echoing; /* still, of a write that no agent warned of */
    }
    note_written(w, level);
    t->wrote_at = w->now;
    w->seat.writes_since_read++;
    if (uevent_is_pending(w) && m->writer != BY_PANELD)
        truth_excuse(w, UINT32_MAX);
}

static void judge_writer(World *w, uint32_t level, Writer writer) {
    const DesktopFacts *agent = &w->daemon.told[EVENT_DESKTOP].desktop;
    const Machine *m = &w->machine;
    Truth *t = &w->truth;

    switch (writer) {
    case BY_IDLE_DIM:
        doubt(w, level, TIME_IDLE_DIM + SEC(3));
        if (w->daemon.runner.view.dimmed || t->percent < 0 || agent->adjusts)
            truth_excuse(w, level); /* it need not be a decrease of what paneld knows */
        take_wish(w, level, writer);
        break;
    case BY_ADJUSTER:
        if (!agent->adjusts)
            truth_excuse(w, level);
        take_wish(w, level, writer);
        break;
    case BY_SYSTEMD:
    case BY_RESET:
        doubt(w, level, SEC(4));
        if (!t->set_by_paneld || agent->adjusts || !w->daemon.runner.policy ||
            (writer == BY_RESET &&
             (!agent->id || w->seat.agent_hung || !w->seat.reset_is_reported)))
            truth_excuse(w, level);
        break;
    case BY_ECHO:
        t->echo_count++;
        /* Of another program's write, or one that follows such a write with no agent to warn. */
        if (agent->adjusts || !w->seat.echoes_paneld || !paneld_wrote_near(w, level) ||
            !echo_is_in_time(w) || t->echoes_forgotten ||
            (t->echo_count > 8 &&
             (!agent->id || !is_one_rounding_off(w, level, w->daemon.runner.view.level))))
            truth_excuse(w, level);
        note_written(w, level);
        break;
    case BY_KWIN:
        if (!agent->carries || agent->adjusts || !t->set_by_paneld ||
            w->now >= MIN(t->guess_until, t->steps_until))
            truth_excuse(w, level);
        break;
    case BY_FIRMWARE:
        t->covered |= !curve_contains(&w->daemon.setup.curve, m->sysfs);
        break;
    default:
        take_wish(w, level, writer);
    }
}

/* KWin rounds, so any write near the level that it was handed looks like its arrival. And during a
 * lease, where no write is a choice, another's passes for a step that KWin's own then lag behind.
 */
static void follow_kwins_steps(World *w, uint32_t level, Writer writer) {
    if (w->seat.animating && writer != BY_HOTKEY &&
        (is_one_rounding_off(w, level, w->seat.handed_level) ||
         (w->daemon.runner.view.leased && writer != BY_KWIN)))
        w->truth.steps_until = MIN(w->truth.steps_until, w->now + TIME_TO_ANSWER);
}

void truth_write(World *w, uint32_t level, Writer writer) {
    const DesktopFacts *agent = &w->daemon.told[EVENT_DESKTOP].desktop;
    const Machine *m = &w->machine;
    Truth *t = &w->truth;

    if (writer != BY_SYSTEMD && writer != BY_RESET) /* which are taken back */
        t->black_allowed = level == 0 && (t->black_allowed || (writer != BY_FIRMWARE && is_lit(w)));
    for (usec_t delay = 0; level == 0 && writer == BY_PERSON && delay <= MSEC(200);
         delay += MSEC(100))
        later(w, delay, on_black_seen, 0);
    if (writer == BY_PANELD) {
        follow_own_write(w, level);
        return;
    }

    bool is_second_reset = writer == BY_RESET && t->reset_is_spent;

    t->reset_is_spent = must_guess(w) && (t->reset_is_spent || writer != BY_ECHO);
    follow_kwins_steps(w, level, writer);

    /* What is written over a leased level is nobody's choice, and does not stay. */
    if (w->daemon.runner.view.leased) {
        t->black_allowed = false;
        if (writer == BY_SYSTEMD)
            doubt(w, level, SEC(4));
        return;
    }

    /* A uevent names no level, so two writes that come together cannot be told apart. A write that
     * fails stays in sysfs. And systemd says only afterwards that one write was its own. */
    bool overlaps = uevent_is_pending(w) && m->writer != BY_PANELD && writer != BY_KWIN;
    bool unclear = overlaps || is_second_reset || m->fails || m->writer == BY_FIRMWARE ||
                   (w->now < t->restore_doubt_until && writer != BY_ECHO) ||
                   (uevent_is_pending(w) &&
                    (writer == BY_HOTKEY || writer == BY_FIRMWARE || m->writer == BY_HOTKEY));

    if (level != w->daemon.runner.view.level && is_close(w, level, w->daemon.runner.view.level))
        t->rounded_level = w->daemon.runner.view.level;
    t->echoes_forgotten |= writer == BY_ECHO ? unclear : !agent->echoes;
    t->echoes_forgotten |= overlaps && m->writer == BY_ECHO; /* unseen, but echoed in its turn */
    judge_writer(w, level, writer);
    if (unclear)
        truth_excuse(w, level);
}

static void take_dim(Truth *t, bool dimmed) {
    t->dimmed = dimmed;
    t->dim_is_sure = true;
}

static void follow_start(World *w, const Start *start, const PolicyView *before) {
    Truth *t = &w->truth;
    const State *disk = &start->saved;

    take_dim(t, false);
    t->idle = t->released = false;
    t->guess_until = t->wrote_at = t->caught_up_at = 0;
    t->written_under = 0;
    w->seat.echoes_paneld = false;
    w->machine.writer = BY_PERSON; /* as far as the new daemon can tell */
    if (w->now < t->doubt_until)
        truth_excuse(w, UINT32_MAX);
    if (start->restarted) {
        if (w->now < MAX(w->active_at, t->requested_at) + SEC(5) || !is_lit(w) ||
            before->level != w->machine.sysfs)
            lose_track(t);
        t->set_by_paneld = false;
        return;
    }
    t->covered = false;
    t->percent =
        w->daemon.setup.separate_levels && start->power.on_battery && disk->battery_percent >= 0
            ? disk->battery_percent
            : disk->percent;
    t->set_by_paneld = t->percent >= 0;
}

static void follow_seat(World *w, const Event *e) {
    const Event *told = w->daemon.told;
    Truth *t = &w->truth;
    SessionFacts session = e->kind == EVENT_SESSION ? e->session : told[EVENT_SESSION].session;
    DesktopFacts agent = e->kind == EVENT_DESKTOP ? e->desktop : told[EVENT_DESKTOP].desktop;
    bool on_battery = w->machine.power.on_battery;
    const DesktopFacts *old = &told[EVENT_DESKTOP].desktop;

    if (session.id != told[EVENT_SESSION].session.id || (old->id && agent.id != old->id)) {
        take_dim(t, false);
        t->idle = agent.idle = false;
        if (w->now < t->restore_doubt_until)
            truth_excuse(w, UINT32_MAX);
        t->guess_until = 0;
    }
    if (uevent_is_pending(w) && (agent.id != old->id || agent.adjusts != old->adjusts))
        truth_excuse(w, w->machine.sysfs);
    if (agent.resets && (agent.layout_serial != old->layout_serial || e->kind == EVENT_RATE)) {
        t->guess_until = w->now + TIME_AROUND_RESET;
        t->reset_is_spent |= w->now < t->wished_at + TIME_AROUND_RESET + MSEC(100);
        /* What a person wrote just before looks the same as the desktop's reset, unless the true
         * one came after it. A lease hides that one. */
        if ((w->machine.writer != BY_RESET || w->daemon.runner.view.leased) &&
            w->now < w->active_at + TIME_AROUND_RESET && !t->set_by_paneld)
            lose_track(t);
    }

    bool idle =
        agent.idle && w->daemon.setup.idle_dim_sec[on_battery] > 0 && !session.idle_inhibited;
    if (idle != t->idle)
        take_dim(t, idle);
    t->idle = idle;
}

static void follow_rate(World *w, const Event *e, const PolicyView *before) {
    const PolicyView *view = &w->daemon.runner.view;
    Truth *t = &w->truth;

    if (e->kind == EVENT_MODE || e->kind == EVENT_TRY)
        t->released &= e->kind == EVENT_TRY && !e->on;
    t->released |= e->kind == EVENT_RELEASE;
    if (view->on_trial && view->hz == LOW_HZ)
        t->low_is_unwanted = true;
    if (view->on_trial && !before->on_trial && view->mode == REFRESH_UNMANAGED &&
        w->machine.hz != LOW_HZ)
        t->low_is_unwanted = true;
    if ((e->kind == EVENT_MODE && e->mode != REFRESH_UNMANAGED) ||
        (e->kind == EVENT_CONFIGURE && e->setup.mode != w->daemon.told[EVENT_CONFIGURE].setup.mode))
        t->low_is_unwanted = false;
}

static bool follows_light(const PolicyView *view, const PolicyView *before,
                          const Actions *actions) {
    for (size_t i = 0; i < actions->change_count; i++)
        if (actions->changes[i].cause == CAUSE_AUTOMATIC)
            return true;
    return view->lux != before->lux && view->light_status == LIGHT_FOLLOWING;
}

static void follow_request(World *w, const Event *e) {
    const PolicyView *view = &w->daemon.runner.view;
    Truth *t = &w->truth;
    bool is_request = e->kind == EVENT_SET || (e->kind == EVENT_ADJUST &&
                                               curve_contains(&w->daemon.setup.curve, view->level));

    if (is_request)
        t->requested_at = w->now;
    /* Somebody is there, so a decrease just before looks like theirs. */
    if (is_request && w->now < t->doubt_until) {
        truth_choose(w, view->saved->percent);
        truth_choose(w, view->saved->battery_percent);
    }
    if (is_request && (e->kind == EVENT_SET || view->saved->percent == view->percent ||
                       view->saved->battery_percent == view->percent || w->machine.fails)) {
        t->percent = e->kind == EVENT_SET ? e->percent : view->percent;
        t->covered &= e->kind == EVENT_ADJUST;
        t->set_by_paneld = !t->covered;
        t->dimmed &= t->covered;
        t->dim_is_sure = !t->covered;
        truth_choose(w, t->percent);
    }
    if ((e->kind == EVENT_ADJUST || e->kind == EVENT_AUTO) && view->level_status == LEVEL_FAILING) {
        truth_choose(w, view->saved->percent);
        truth_choose(w, view->saved->battery_percent);
        lose_track(t);
    }
}

static void follow_device(World *w, const Event *e) {
    /* With nothing saved, what is found is the user's. */
    if (w->daemon.runner.view.saved->percent < 0 && e->level != LEVEL_UNKNOWN)
        truth_excuse(w, w->machine.sysfs);
    /* An echo of these would reach the next device as a stranger's write. */
    if (!e->setup.device)
        w->truth.written_count = 0;
}

static void follow_sync(World *w, const Event *e, const Actions *actions) {
    Truth *t = &w->truth;

    if (e->kind == EVENT_CAUGHT_UP)
        t->caught_up_at = w->now;
    if (e->kind == EVENT_CAUGHT_UP && t->guess_until > t->synced_at)
        t->guess_until = MAX(t->guess_until, w->now + TIME_AROUND_RESET);
    if (actions->todo & ACTION_SYNC_DESKTOP)
        t->synced_at = w->now;
}

void truth_event(World *w, const Event *e, const PolicyView *before, const Actions *actions) {
    const PolicyView *view = &w->daemon.runner.view;
    Truth *t = &w->truth;

    if (e->kind == EVENT_START)
        follow_start(w, &e->start, before);
    if (e->kind == EVENT_CONFIGURE)
        follow_device(w, e);
    if (e->kind == EVENT_UEVENT && w->machine.writer == BY_FIRMWARE)
        truth_excuse(w, w->machine.sysfs);
    if (e->kind == EVENT_CONFIGURE || e->kind == EVENT_DESKTOP || e->kind == EVENT_SESSION ||
        e->kind == EVENT_RATE || e->kind == EVENT_POWER)
        follow_seat(w, e);
    follow_sync(w, e, actions);
    if (e->kind == EVENT_LEASE) {
        t->leased_level = e->lease.level;
        t->leased_at = w->now;
    }
    if (e->kind == EVENT_DIM || e->kind == EVENT_UNDIM || e->kind == EVENT_STOP)
        take_dim(t, e->kind == EVENT_DIM);
    if (e->kind == EVENT_AUTO ||
        (e->kind == EVENT_CONFIGURE && before->light_status != view->light_status))
        truth_choose(w, before->percent); /* the person keeps the level that is there */
    if (actions->todo & ACTION_SET_RATE && w->daemon.told[EVENT_DESKTOP].desktop.resets)
        t->guess_until = USEC_NEVER;

    follow_request(w, e);
    if (follows_light(view, before, actions))
        t->percent =
            view->level_status == LEVEL_FAILING || uevent_is_pending(w) ? -1 : view->percent;
    if (e->kind == EVENT_POWER && w->daemon.setup.separate_levels)
        t->percent = view->level_status == LEVEL_FAILING || !w->daemon.setup.device || t->covered ||
                             t->percent != before->percent
                         ? -1
                         : view->percent;
    follow_rate(w, e, before);
}
