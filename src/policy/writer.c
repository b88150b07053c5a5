/* SPDX-License-Identifier: MIT */
#include "parts.h"

#define STRIKES_PROMPT 3 /* corrections that are made at once */
#define ECHOES_MAX 16    /* a writer that goes on for longer means it */

void writer_read(Policy *p, uint32_t level) {
    Backlight *b = &p->backlight;

    if (level == b->level)
        return;
    ramp_displace(p, level);
    if (!awaits_uevent(p))
        b->uevent_by = p->now + TIME_FOR_UEVENT;
}

/* The ramp puts the shown level back by itself. */
static void reject(Policy *p, Cause cause) {
    announce(p, (Change){.cause = cause, .level = p->backlight.level});
    if (level_shown(p) == p->backlight.ramp.to)
        announce(p, (Change){.cause = CAUSE_RESTORE, .level = level_shown(p)});
}

/*
 * A held key writes on and on, while a program that undoes each correction falls silent once it has
 * won. So a correction waits for ever more quiet: the key is always corrected in the end, and only
 * the program uses up the strikes.
 */
static void wait_for_quiet(Policy *p) {
    Outside *o = &p->level.outside;
    usec_t wrote_at = p->backlight.wrote_at;

    if (!o->present || o->level != p->backlight.level)
        return;
    if (o->answered_at != wrote_at)
        o->strikes = p->now < wrote_at + TIME_TO_ANSWER ? o->strikes + 1 : 0;
    o->answered_at = wrote_at;
    if (o->strikes >= STRIKES_PROMPT)
        o->quiet_at = p->now + (TIME_POLL_FIRST << MIN(o->strikes - STRIKES_PROMPT, 3));
}

static void accept(Policy *p, Cause cause) {
    double before = level_percent(p);
    bool continues = p->level.cause == cause && p->now < p->backlight.ramp.start + TIME_TO_ANSWER;

    /* Keys step on from what they find in sysfs, so this level comes of the leased one. */
    if (p->backlight.lease.held) {
        lease_end(p);
        return;
    }
    announce(p, (Change){.cause = cause, .level = p->backlight.level, .continues = continues});
    level_adopt(p, cause);
    screen_may_have_changed(p);
    if (cause == CAUSE_HOTKEY)
        light_correct(p, before);

    /* A desktop that is known to echo may have yet to. Otherwise this was the last word. */
    if (!p->desktop.facts.echoes)
        p->backlight.echoes.count = 0;
    p->desktop.busy_until = 0;
}

/* A desktop that comes nearer is at work, however slowly, so its time starts again. */
static void note_progress(Policy *p) {
    Desktop *d = &p->desktop;
    uint32_t level = p->backlight.level;
    uint32_t distance = DISTANCE(level, d->handed_level);

    if (d->distance != UINT32_MAX && distance < d->distance)
        d->writes_until = p->now + TIME_TO_GIVE_UP;
    d->distance = MIN(d->distance, distance);
}

/* The desktop is on its way to a level that it was given. */
static bool is_desktops_step(Policy *p) {
    Desktop *d = &p->desktop;

    if (p->now >= d->writes_until)
        return false;
    if (d->handed_level == NOT_HANDED)
        return true;
    note_progress(p);
    if (ramp_is_near(p, p->backlight.level, d->handed_level))
        d->writes_until = p->now + TIME_TO_ANSWER;
    d->is_short = d->writes_until > p->now + TIME_TO_ANSWER && !p->backlight.ramp.handed;
    d->busy_until = MIN(p->now + TIME_DESKTOP_LAGS, d->writes_until);
    return true;
}

void writer_sync(Policy *p) {
    Desktop *d = &p->desktop;

    if (d->is_behind && !d->is_asked && !p->stopping &&
        (p->backlight.state != WRITE_RUNNING || p->now < d->resets_until)) {
        d->is_behind = false;
        d->is_asked = true;
        d->asked_at = p->now;
        p->actions.todo |= ACTION_SYNC_DESKTOP;
    }
    /* A desktop's time to reach its level does not run while it gives no answer. */
    if (d->is_asked && d->handed_level != NOT_HANDED && d->writes_until > p->now + TIME_TO_ANSWER &&
        d->writes_until != USEC_NEVER) {
        d->time_left = d->writes_until - p->now;
        d->writes_until = USEC_NEVER;
    }
}

void writer_caught_up(Policy *p, UNUSED const Event *event) {
    Desktop *d = &p->desktop;

    if (!d->is_asked)
        return;
    if (d->asked_at < d->resets_until && d->resets_until != USEC_NEVER)
        d->resets_until = p->now + MIN(d->resets_until - d->asked_at, TIME_AROUND_RESET);
    d->is_asked = false;
    d->caught_up_at = p->now;
    if (d->writes_until == USEC_NEVER)
        d->writes_until = p->now + d->time_left;
}

static bool repeats_a_write(const Policy *p) {
    const Backlight *b = &p->backlight;

    if (!ramp_may_be_echoed(p))
        return false;
    for (size_t i = 0; i < MIN(b->echoes.count, ARRAY_SIZE(b->echoes.levels)); i++)
        if (b->level <= b->echoes.levels[i] && ramp_is_near(p, b->level, b->echoes.levels[i]))
            return true;
    return false;
}

/* With no agent to say, any desktop may be one that echoes. */
static bool is_echo(Policy *p) {
    const DesktopFacts *desktop = &p->desktop.facts;
    Backlight *b = &p->backlight;
    Echoes *echoes = &b->echoes;
    bool rounded = (desktop->echoes || desktop->carries) && ramp_is_near(p, b->level, b->ramp.to) &&
                   curve_contains(&p->setup.curve, b->ramp.to);
    bool repeated = (desktop->echoes || !desktop->id) && repeats_a_write(p);

    /* The ramp leaves a rounded level alone in the end, unless that is outside the range. */
    if (b->level == 0 || !(rounded || repeated) ||
        (echoes->heard >= ECHOES_MAX && !(rounded && curve_contains(&p->setup.curve, b->level))))
        return false;

    /* It echoes its own echoes too. */
    echoes->levels[echoes->count++ % ARRAY_SIZE(echoes->levels)] = b->level;
    echoes->heard++;
    echoes->truncations += b->sent == b->ramp.to && b->level + 1 == b->ramp.to;
    return true;
}

/* If the desktop may have set the level itself, it knows better: it may be ending its own dim. */
static bool may_be_desktops(const Level *l) {
    return l->cause == CAUSE_PROGRAM || l->cause == CAUSE_DESKTOP || l->outside.present;
}

/* The time for it does not run while the desktop gives no answer. */
static bool may_reset(const Policy *p) {
    const Desktop *d = &p->desktop;

    return (d->is_asked ? d->asked_at : p->now) < d->resets_until;
}

static bool is_reset(Policy *p) {
    Desktop *d = &p->desktop;

    if (!may_reset(p) || (d->has_reset && p->backlight.level != d->reset_level) ||
        (!d->resets_for_paneld && may_be_desktops(&p->level)))
        return false;
    d->has_reset = true;
    d->reset_level = p->backlight.level;
    return true;
}

static void explain(Policy *p, bool hotkey) {
    if (p->desktop.facts.adjusts)
        accept(p, CAUSE_DESKTOP);
    else if (hotkey && p->screen.asleep)
        reject(p, CAUSE_FIRMWARE);
    else if (hotkey)
        accept(p, CAUSE_HOTKEY);
    else if (is_desktops_step(p) || is_echo(p))
        return;
    else if (is_reset(p))
        reject(p, CAUSE_DESKTOP);
    else
        accept(p, CAUSE_PROGRAM);
}

void writer_uevent(Policy *p, const Event *event) {
    if (awaits_uevent(p))
        explain(p, event->hotkey);
    p->backlight.uevent_by = 0;
    wait_for_quiet(p);
}

/* A write that a request overtakes needs no explanation, but an echo will itself be echoed. */
void writer_dismiss(Policy *p) {
    if (awaits_uevent(p))
        is_echo(p);
    p->backlight.uevent_by = 0;
}

void writer_advance(Policy *p) {
    if (!awaits_uevent(p) || !is_due(p, p->backlight.uevent_by))
        return;
    p->backlight.uevent_by = 0;
    reject(p, CAUSE_FIRMWARE);
}

/* With no time, a person has taken the desktop's slider, and paneld's ramp must not drag it on. */
void writer_expect(Policy *p, const Event *event) {
    p->desktop.writes_until = p->now + event->duration;
    p->desktop.handed_level = NOT_HANDED;
    if (event->duration == 0)
        p->backlight.ramp.handed = false;
}

void writer_desktop_resets(Policy *p) {
    Desktop *d = &p->desktop;
    usec_t written_at = p->level.written_at;
    bool has_written = written_at > 0 && p->now < written_at + TIME_AROUND_RESET &&
                       may_be_desktops(&p->level) && !may_be_desktops(&p->undo.level);

    d->is_behind = true;
    if (!may_reset(p) || !d->resets_for_paneld) {
        d->resets_until = p->now + TIME_AROUND_RESET;
        d->resets_for_paneld = false;
        d->has_reset = has_written;
        d->reset_level = p->level.outside.present ? p->level.outside.level : p->backlight.ramp.to;
    }
    if (has_written)
        level_undo(p);
}

/* It writes once, so a second write is somebody else's. Its level beats a merely found one. */
void writer_systemd_restored(Policy *p, const Event *event) {
    if (p->level.written_at > event->since && p->undo.level.written_at <= event->since &&
        p->undo.level.cause != CAUSE_FIRMWARE)
        level_undo(p);
}
