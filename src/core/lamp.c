/* SPDX-License-Identifier: MIT */
#include "paneld/core/lamp.h"

#include "paneld/core/backoff.h"

#define SLEEP_TAKES_AT_MOST (60 * USEC_PER_SEC) /* on a clock that stands still while asleep */
#define DESKTOP_RESET_WITHIN (2 * USEC_PER_SEC)
#define FINE_RANGE 100 /* with fewer levels, the next one is a visible step */

static bool is_idle(const Lamp *l) {
    return dimmer_deadline(&l->dimmer, 0) == USEC_NEVER;
}

static void owe(Lamp *l, Debt debt) {
    l->debt = is_idle(l) ? DEBT_NONE : debt;
    l->look_again_at = 0;
    l->dark_looks = 0;
}

static void aim(Lamp *l, usec_t now, usec_t duration, Debt debt) {
    l->aimed_at = level_shown(&l->level);
    l->truncations = 0;
    dimmer_aim(&l->dimmer, now, l->aimed_at, duration);
    owe(l, debt);
}

/* Call after a change to the level that need not move the light. */
static void follow(Lamp *l, usec_t now, usec_t duration) {
    if (level_shown(&l->level) != l->aimed_at)
        aim(l, now, duration, DEBT_ONCE_LIT);
}

/* Writes once, even if sysfs has the level. A ramp goes on. */
static void rewrite(Lamp *l, usec_t now, Debt debt) {
    Debt greater = MAX(l->debt, debt);

    if (l->standing_back && debt != DEBT_NOW)
        return;
    if (is_idle(l))
        aim(l, now, 0, debt);
    l->dimmer.stale = true;
    l->dimmer.retry_at = 0;
    owe(l, greater);
}

static void judge(Lamp *l, usec_t now, bool lit) {
    uint32_t raw = l->dimmer.seen;

    l->unjudged = false;
    l->before_judged = l->level;
    l->judged_at = now;
    level_observe(&l->level, now, raw, lit);
    if (l->session_idle)
        level_session_idle(&l->level);

    if (!lit || level_shown(&l->level) == raw)
        fight_pause(&l->fight, now);
    else if (!fight_on(&l->fight, now))
        level_tolerate(&l->level, raw);

    l->dimmer.stale |= !lit;
    aim(l, now, 0, DEBT_ONCE_LIT);
    l->dimmer.retry_at = now + fight_patience(&l->fight);
}

/* What comes next cannot wait for a look at the screen, and a person is most likely at it. */
static void settle(Lamp *l, usec_t now) {
    if (l->unjudged)
        judge(l, now, true);
    l->judged_at = 0;
}

void lamp_init(Lamp *l, usec_t now, uint32_t raw, LevelRules rules, usec_t dwell,
               usec_t ramp_duration) {
    double percent = curve_percent(&rules.curve, raw);

    *l = (Lamp){.level.rules = rules, .ramp_duration = ramp_duration, .aimed_at = raw};
    dimmer_init(&l->dimmer, raw);
    dimmer_configure(&l->dimmer, now, rules.curve, dwell);
    level_recall(&l->level, percent);
    l->level.save_due = curve_contains(&rules.curve, raw);
    l->unjudged = !l->level.save_due;
}

void lamp_configure(Lamp *l, usec_t now, LevelRules rules, usec_t dwell, usec_t ramp_duration) {
    l->level.rules = l->before_judged.rules = rules;
    l->ramp_duration = ramp_duration;
    dimmer_configure(&l->dimmer, now, rules.curve, dwell);
    if (l->standing_back)
        level_tolerate(&l->level, l->dimmer.ramp.to);
    if (!l->unjudged)
        follow(l, now, ramp_duration);
    /* A passing level that was outside the old range may be inside the new one. */
    if (l->debt == DEBT_NONE || is_idle(l))
        owe(l, DEBT_ONCE_LIT);
}

void lamp_request(Lamp *l, usec_t now, double percent, usec_t duration) {
    l->unjudged = false;
    l->judged_at = 0;
    l->fight = (Fight){0};
    level_choose(&l->level, percent);
    aim(l, now, duration, DEBT_NOW);
}

bool lamp_adjusted(Lamp *l, usec_t now, double delta, double *ret) {
    const Dimmer *d = &l->dimmer;

    settle(l, now);

    uint32_t raw = d->failures > 0 ? d->applied : d->ramp.to;
    double percent = d->failures > 0 ? curve_percent(&d->curve, raw) : level_percent(&l->level);
    if (delta == 0 || (delta < 0 && raw < d->curve.floor) || (delta > 0 && raw > d->curve.ceiling))
        return false;
    *ret = curve_adjust(&d->curve, percent, delta);
    return true;
}

/* The level that returns may be one that paneld cannot write. */
static void keep_writable(Lamp *l) {
    uint32_t shown = level_shown(&l->level);

    if (shown != l->dimmer.applied && l->level.passing.present &&
        !curve_contains(&l->dimmer.curve, shown))
        l->level.passing = (Passing){0};
}

void lamp_dim(Lamp *l, usec_t now, bool dimmed) {
    if (dimmed == l->level.dimmed)
        return;
    settle(l, now);
    level_dim(&l->level, dimmed);
    keep_writable(l);
    aim(l, now, l->ramp_duration, dimmed ? DEBT_ONCE_LIT : DEBT_NOW);
}

void lamp_reapply(Lamp *l, usec_t now) {
    settle(l, now);
    if (!curve_contains(&l->dimmer.curve, level_shown(&l->level)))
        l->level.passing = (Passing){0};
    l->fight = (Fight){0};
    rewrite(l, now, DEBT_NOW);
}

void lamp_recall(Lamp *l, usec_t now, double percent) {
    if (l->standing_back)
        return;
    l->unjudged = l->level.save_due = false;
    l->judged_at = 0;
    level_recall(&l->level, percent);
    aim(l, now, l->ramp_duration, DEBT_ONCE_LIT);
}

void lamp_automate(Lamp *l, usec_t now, double percent, usec_t duration) {
    settle(l, now);
    level_automate(&l->level, percent);
    follow(l, now, duration);
}

static bool is_distrusted(Lamp *l, usec_t now, uint32_t raw) {
    Distrust *d = &l->distrust;

    if (now >= d->until || (d->has_raw && raw != d->raw && !d->of_all))
        return false;
    d->has_raw = true;
    d->raw = raw;
    return true;
}

/*
 * GNOME truncates the same levels each time, so writing the target again can go on for ever. The
 * second time, one level more is written instead: it comes back as the target, or stays.
 * Returns false if this is no echo after all.
 */
static bool answer_truncation(Lamp *l, usec_t now) {
    const Curve *curve = &l->dimmer.curve;

    if (++l->truncations == 1)
        return true;
    if (l->truncations > 2 || curve->ceiling - curve->floor < FINE_RANGE ||
        l->aimed_at == curve->ceiling)
        return false;
    dimmer_aim(&l->dimmer, now, l->aimed_at + 1, 0);
    return true;
}

static bool absorb_echo(Lamp *l, usec_t now, uint32_t raw, bool had_arrived) {
    if (l->unjudged || !curve_contains(&l->dimmer.curve, l->aimed_at))
        return false;

    bool is_echo = echoes_match(&l->echoes, now, raw);
    if (is_echo && had_arrived && raw + 1 == l->aimed_at)
        is_echo = answer_truncation(l, now);
    if (!is_echo && !is_distrusted(l, now, raw))
        return false;
    if (had_arrived && raw == l->aimed_at)
        dimmer_aim(&l->dimmer, now, raw, 0);
    owe(l, MAX(l->debt, DEBT_ONCE_LIT));
    return true;
}

bool lamp_observe(Lamp *l, usec_t now, uint32_t raw, Writer writer) {
    Dimmer *d = &l->dimmer;
    bool had_arrived = d->applied == d->ramp.to;

    if (now < l->asleep_until && writer != WRITER_PROGRAM)
        return false;
    if (raw == d->seen) {
        if (writer != WRITER_UNKNOWN && fight_patience(&l->fight) > 0)
            d->retry_at = now + fight_patience(&l->fight);
        return false;
    }

    dimmer_displace(d, now, raw);
    if (l->standing_back) {
        level_tolerate(&l->level, raw);
        aim(l, now, 0, DEBT_ONCE_LIT);
    } else if (writer == WRITER_DEPUTY) {
        owe(l, MAX(l->debt, DEBT_ONCE_LIT));
    } else if (writer == WRITER_HOTKEY || !absorb_echo(l, now, raw, had_arrived)) {
        l->unjudged = true;
    }
    return true;
}

void lamp_distrust(Lamp *l, usec_t now, usec_t duration, bool of_all) {
    if (now >= l->distrust.until)
        l->distrust.has_raw = false;
    l->distrust.until = now + duration;
    l->distrust.of_all = of_all;
}

void lamp_undo_desktop_reset(Lamp *l, usec_t now) {
    bool just_judged = l->judged_at > 0 && now - l->judged_at < DESKTOP_RESET_WITHIN;
    const Level *before = just_judged ? &l->before_judged : &l->level;

    /* If the desktop set the level itself, it knows better: it may be ending an idle dim. */
    if (before->foreign || l->standing_back || now < l->distrust.until)
        return;
    l->distrust = (Distrust){.until = now + DESKTOP_RESET_WITHIN};
    if (!just_judged && !l->unjudged)
        return;

    is_distrusted(l, now, l->dimmer.seen);
    l->level = *before;
    l->level.save_due = just_judged;
    l->unjudged = false;
    l->judged_at = 0;
    aim(l, now, 0, DEBT_ONCE_LIT);
}

void lamp_stand_back(Lamp *l, usec_t now, bool standing_back) {
    if (standing_back == l->standing_back)
        return;
    l->standing_back = standing_back;
    if (!standing_back) {
        l->level.passing.tolerated = false;
        follow(l, now, 0);
    } else if (l->unjudged || (l->debt != DEBT_NOW && !l->level.dimmed)) {
        l->unjudged = l->dimmer.stale = false;
        level_tolerate(&l->level, l->dimmer.applied);
        aim(l, now, 0, DEBT_NONE);
    }
}

void lamp_session_is(Lamp *l, bool idle) {
    l->session_idle = idle;
    if (idle)
        level_session_idle(&l->level);
}

void lamp_adapter_changed(Lamp *l, usec_t now) {
    dimmer_hold(&l->dimmer, now);
    rewrite(l, now, DEBT_IF_LIT);
}

void lamp_screen_came_on(Lamp *l, usec_t now) {
    rewrite(l, now, DEBT_ONCE_LIT);
}

void lamp_sleep(Lamp *l, usec_t now) {
    l->asleep_until = now + SLEEP_TAKES_AT_MOST;
    l->echoes = (Echoes){0};
    l->distrust = (Distrust){0};
    lamp_screen_is(l, now, SCREEN_DARK);
}

void lamp_resume(Lamp *l, usec_t now, uint32_t raw) {
    if (l->unjudged)
        judge(l, now, false);
    l->asleep_until = 0;
    if (l->standing_back) {
        lamp_observe(l, now, raw, WRITER_UNKNOWN);
        return;
    }

    /* No event told of this change, so it is firmware's. */
    if (raw != l->dimmer.seen) {
        dimmer_displace(&l->dimmer, now, raw);
        keep_writable(l);
        aim(l, now, 0, DEBT_ONCE_LIT);
    }
    dimmer_hold(&l->dimmer, now);
    lamp_screen_came_on(l, now);
}

void lamp_wind_up(Lamp *l, usec_t now) {
    lamp_dim(l, now, false);
    l->dimmer.ramp.duration = 0;
}

Handover lamp_hand_over(const Lamp *l) {
    const Level *level = &l->level;
    bool owed = lamp_waits_for_light(l);

    if (!level->dimmed && ((!owed && level_percent(level) == level->saved) ||
                           !curve_contains(&l->dimmer.curve, l->aimed_at)))
        return (Handover){0};
    return (Handover){true, level->dimmed, owed ? l->dimmer.seen : l->aimed_at,
                      level_percent(level)};
}

void lamp_take_over(Lamp *l, usec_t now, double saved_percent, Handover h) {
    uint32_t raw = l->dimmer.seen;

    l->level.save_due = false;
    level_recall(&l->level, saved_percent);
    if (h.present && (h.dimmed || h.raw == raw)) {
        lamp_recall(l, now, h.percent);
        l->level.saved = saved_percent;
    } else {
        l->unjudged = raw != level_shown(&l->level);
    }
}

usec_t lamp_look_at(const Lamp *l, usec_t now) {
    usec_t watch_at = level_watch_at(&l->level, l->looked_at);

    if (l->unjudged)
        return now;
    if (l->debt == DEBT_NONE || l->debt == DEBT_NOW)
        return watch_at;
    return MIN(watch_at, MAX(l->look_again_at, dimmer_deadline(&l->dimmer, now)));
}

void lamp_screen_is(Lamp *l, usec_t now, Screen screen) {
    bool lit = screen == SCREEN_LIT && now >= l->asleep_until;
    Dimmer *d = &l->dimmer;

    l->looked_at = now;
    if (l->unjudged)
        judge(l, now, lit);
    if (lit) {
        level_screen_lit(&l->level, now);
        if (l->dark_looks > 0 && d->applied == d->ramp.from)
            d->ramp.start = now;
        owe(l, DEBT_NOW);
        return;
    }

    if (!l->standing_back) {
        level_screen_dark(&l->level);
        follow(l, now, 0);
    }
    l->level.decrease_count = 0;
    if (l->debt == DEBT_IF_LIT) {
        d->stale = false;
        owe(l, DEBT_ONCE_LIT);
    }
    l->look_again_at = screen == SCREEN_DARK_UNTIL_TOLD ? USEC_NEVER : now + backoff(l->dark_looks);
    l->dark_looks++;
}

bool lamp_waits_for_light(const Lamp *l) {
    return l->debt == DEBT_ONCE_LIT && l->dark_looks > 0;
}

usec_t lamp_write_at(const Lamp *l, usec_t now) {
    return l->debt == DEBT_NOW && !l->unjudged ? dimmer_deadline(&l->dimmer, now) : USEC_NEVER;
}

void lamp_wrote(Lamp *l, usec_t now, uint32_t raw) {
    dimmer_wrote(&l->dimmer, now, raw);
    echoes_expect(&l->echoes, now, raw);
    fight_wrote(&l->fight, now);
    owe(l, DEBT_NOW);
}

void lamp_failed(Lamp *l, usec_t now, uint32_t seen) {
    dimmer_failed(&l->dimmer, now, seen);
    /* By the time of the retry the screen may have been turned off. */
    owe(l, DEBT_ONCE_LIT);
}
