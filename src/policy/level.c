/* SPDX-License-Identifier: MIT */
#include <math.h>

#include "parts.h"

#define STRIKES_MAX 7
#define FIRST_PERCENT 50 /* with nothing saved, and nothing usable on the screen */

static double *chosen(const Policy *p, Level *l) {
    return &l->chosen[p->setup.separate_levels && p->power.on_battery];
}

double level_percent(const Policy *p) {
    const Level *l = &p->level;

    return l->outside.present ? curve_percent(&p->setup.curve, l->outside.level) : l->percent;
}

bool level_is_conceded(const Policy *p) {
    return p->level.outside.strikes >= STRIKES_MAX && p->level.outside.level > 0;
}

/* Where the floor is enforced, black is never left. And paneld cannot bring such a level back. */
static bool outside_stays(const Policy *p) {
    uint32_t level = p->level.outside.level;

    return p->backlight.level == level && p->backlight.ramp.to == level &&
           (!p->setup.enforce_floor || level_is_conceded(p) ||
            (p->desktop.facts.adjusts && level > 0));
}

uint32_t level_shown(const Policy *p) {
    const Outside *outside = &p->level.outside;
    double share = p->session.dimmed ? p->setup.dim_percent / 100 : 1;
    uint32_t level = curve_level(&p->setup.curve, level_percent(p) * share);

    if (!outside->present || !outside_stays(p))
        return level;
    return p->session.dimmed ? MIN(level, outside->level) : outside->level;
}

/* paneld's own changes wait for a lit screen. A client's, which set WRITE_RUNNING, do not. */
static void show(Policy *p, Cause cause, usec_t duration, bool handed) {
    uint32_t shown = level_shown(p);

    if (!p->setup.device || shown == p->backlight.ramp.to)
        return;
    announce(p, (Change){.cause = cause, .level = shown});
    ramp_start(p, shown, duration, handed);
}

static void replace(Level *l, double percent, Cause cause) {
    l->percent = percent;
    l->cause = cause;
    l->unsaved = l->lowered = false;
}

/* What paneld does after another program's write stays, even if that write is taken back. */
static void set_own(Policy *p, double percent, Cause cause) {
    Level *both[] = {&p->level, &p->undo.level};

    for (size_t i = 0; i < ARRAY_SIZE(both); i++) {
        replace(both[i], percent, cause);
        both[i]->outside = (Outside){0};
        if (cause == CAUSE_REQUEST) {
            *chosen(p, both[i]) = percent;
            both[i]->lowered_at = 0;
        }
    }
}

void level_choose(Policy *p, double percent, usec_t duration) {
    set_own(p, percent, CAUSE_REQUEST);
    p->session.dimmed = p->undo.dimmed = false;
    show(p, CAUSE_REQUEST, duration, true);
    ramp_start(p, level_shown(p), duration, true);
    p->backlight.state = WRITE_RUNNING;
}

/* Of a brightness and what a person now sees, the one that lies further up, or further down. */
static double furthest(const Policy *p, double percent, bool up) {
    const Backlight *b = &p->backlight;
    double seen = curve_percent(&p->setup.curve, b->applied);
    bool is_quick = b->ramp.duration <= TIME_TO_REACT && p->now < b->ramp.start + TIME_TO_REACT;

    if (p->session.dimmed || b->lease.held || ramp_is_near(p, b->applied, b->ramp.to) ||
        (is_quick && !awaits_uevent(p)))
        return percent;
    return up ? fmax(percent, seen) : fmin(percent, seen);
}

bool level_adjust(Policy *p, double delta, usec_t duration) {
    const Curve *curve = &p->setup.curve;
    const Backlight *b = &p->backlight;
    uint32_t shown = level_shown(p);

    if (delta == 0 || (delta < 0 ? shown < curve->floor : shown > curve->ceiling))
        return false;

    /* Steps that fail must not pile up, and then land all at once. */
    double from =
        b->failing ? curve_percent(curve, b->applied) : furthest(p, level_percent(p), delta > 0);
    level_choose(p, curve_adjust(curve, from, delta), duration);
    return true;
}

void level_automate(Policy *p, double percent, usec_t duration) {
    set_own(p, percent, CAUSE_AUTOMATIC);
    show(p, CAUSE_AUTOMATIC, duration, true);
}

void level_keep(Policy *p) {
    if (p->level.cause == CAUSE_AUTOMATIC && !p->level.outside.present)
        set_own(p, p->level.percent, CAUSE_REQUEST);
}

void level_dim(Policy *p, usec_t duration) {
    p->session.dimmed = p->undo.dimmed = true;
    show(p, CAUSE_DIM, duration, true);
}

/* Somebody is back, and waiting. */
void level_undim(Policy *p) {
    bool was_dimmed = p->session.dimmed;

    p->session.dimmed = p->undo.dimmed = false;
    if (p->level.outside.in_dim)
        p->level.outside = (Outside){0};
    if (!was_dimmed || !p->setup.device)
        return;
    show(p, CAUSE_UNDIM, MIN(p->setup.ramp, TIME_TO_REACT), true);
    p->backlight.state = WRITE_RUNNING;
}

/* Another program's level outside the range can stay, but paneld cannot write it again. */
void level_make_writable(Policy *p) {
    if (!curve_contains(&p->setup.curve, level_shown(p)))
        p->level.outside = (Outside){0};
}

void level_reapply(Policy *p) {
    level_make_writable(p);
    show(p, CAUSE_REQUEST, 0, false);
    ramp_rewrite(p);
    p->backlight.stale = true;
    p->backlight.state = WRITE_RUNNING;
}

/* Plugging in never dims, and pulling never brightens. */
static void move_to_source(const Policy *p, Level *l, double from) {
    double saved = *chosen(p, l);
    double percent = p->power.on_battery ? fmin(saved, from) : fmax(saved, from);

    if (saved >= 0 && percent != l->percent)
        replace(l, percent, CAUSE_POWER);
}

void level_follow_power(Policy *p) {
    move_to_source(p, &p->undo.level, p->undo.level.percent);
    move_to_source(p, &p->level,
                   p->level.outside.present ? p->level.percent
                                            : furthest(p, p->level.percent, !p->power.on_battery));
    show(p, CAUSE_POWER, p->setup.ramp, true);
}

void level_adopt(Policy *p, Cause cause) {
    const Curve *curve = &p->setup.curve;
    Backlight *b = &p->backlight;
    Level *l = &p->level;
    double percent = curve_percent(curve, b->level);
    bool lowered =
        b->level < curve->floor || (cause == CAUSE_PROGRAM && percent < level_percent(p));

    p->undo = (Undo){*l, p->session.dimmed};
    l->written_at = cause == CAUSE_PROGRAM ? p->now : 0;
    if (b->level >= curve->floor) {
        replace(l, percent, cause);
        l->unsaved = cause == CAUSE_PROGRAM || cause == CAUSE_HOTKEY;
        p->session.dimmed = false;
    }
    l->lowered = lowered;
    if (curve_contains(curve, b->level)) {
        l->outside = (Outside){0};
    } else {
        l->outside.in_dim |= !l->outside.present && p->session.dimmed;
        l->outside.present = true;
        l->outside.level = b->level;
    }
    ramp_start(p, b->level, 0, false);
    b->unchecked = true;
}

void level_undo(Policy *p) {
    p->level = p->undo.level;
    p->session.dimmed = p->undo.dimmed;
    p->level.written_at = 0;
}

/* A restart of the daemon changes no brightness, but it ends a dim, and lights a black screen. */
static void attach(Policy *p, uint32_t found) {
    const Handover *h = &p->handover;
    Level *l = &p->level;
    bool handed_over = l->percent < 0 && h->present &&
                       (!p->restarted || h->dimmed || ramp_is_near(p, found, h->level));
    bool is_black = found == 0 && p->setup.curve.floor > 0;

    ramp_reset(p, found);
    p->backlight.unchecked = true;
    l->outside = (Outside){0};
    if (handed_over)
        l->percent = h->percent;
    if (l->percent < 0)
        l->percent = *chosen(p, l) >= 0 ? *chosen(p, l) : l->chosen[0];

    if (l->percent < 0) {
        l->percent = FIRST_PERCENT;
        level_adopt(p, CAUSE_FIRMWARE);
        l->unsaved = found >= p->setup.curve.floor;
    } else if (p->restarted && !handed_over && !is_black &&
               !ramp_is_near(p, found, level_shown(p))) {
        level_adopt(p, CAUSE_FIRMWARE);
    } else {
        show(p, CAUSE_RESTORE, p->setup.ramp, true);
    }
}

void level_configure(Policy *p, bool is_new_device, int32_t found) {
    const Backlight *b = &p->backlight;

    if (p->level.outside.present && curve_contains(&p->setup.curve, p->level.outside.level)) {
        replace(&p->level, level_percent(p), CAUSE_PROGRAM);
        p->level.outside = (Outside){0};
    }
    if (is_new_device)
        p->level.unsaved = p->level.lowered = false;
    if (!p->setup.device)
        ramp_reset(p, 0);
    else if (is_new_device) /* With no reading, the guess that leads to no write is the safe one. */
        attach(p, found == LEVEL_UNKNOWN ? p->setup.curve.ceiling : (uint32_t)found);
    else if (!awaits_uevent(p) && !(b->unchecked && p->level.outside.present))
        show(p, CAUSE_FLOOR, p->setup.ramp, true);
}

/* Another writer's level counts once a person can see it. */
static void see_lit(Policy *p) {
    Level *l = &p->level;

    if (l->lowered && l->lowered_at == 0)
        memcpy(l->chosen_before, l->chosen, sizeof(l->chosen));
    if (l->lowered)
        l->lowered_at = p->now;
    else if (l->unsaved || p->now >= l->lowered_at + TIME_IDLE_DIM)
        l->lowered_at = 0;
    if (l->unsaved)
        *chosen(p, l) = l->percent;
    l->unsaved = l->lowered = false;
}

static void take_back_decrease(Level *l) {
    if (l->lowered_at > 0)
        memcpy(l->chosen, l->chosen_before, sizeof(l->chosen));
}

/* Some programs turn the light down or off just before the screen, and some just after. */
static void see_dark(Policy *p) {
    Level *l = &p->level;

    /* Here 0 means "off", even on a backlight where it would be lit. */
    if (l->unsaved && l->percent == 0 && p->setup.curve.floor == 0 && !l->outside.present)
        level_undo(p);
    if (p->backlight.unchecked || l->lowered_at > 0 || l->outside.level == 0)
        l->outside = (Outside){0};
    take_back_decrease(l);
    l->lowered_at = 0;
}

/* The pauses double, so that a minute costs six looks. */
static void watch_for_dark(Policy *p) {
    usec_t since = p->level.lowered_at, seen_at = p->screen.seen_at;

    if (is_due(p, MIN(seen_at + MAX(TIME_POLL_MAX, seen_at - since), since + TIME_IDLE_DIM)))
        screen_ask(p);
}

void level_advance(Policy *p) {
    const Backlight *b = &p->backlight;

    if (awaits_uevent(p))
        return;
    if (screen_is_known(p) && screen_is_lit(p))
        see_lit(p);
    else if (screen_is_known(p))
        see_dark(p);
    if (p->session.facts.idle)
        take_back_decrease(&p->level);
    if (p->level.lowered_at > 0)
        watch_for_dark(p);

    /* What a level outside the range calls for depends on the screen. */
    if (!p->level.outside.present)
        show(p, CAUSE_RESTORE, 0, false);
    else if (!b->unchecked || screen_is_known(p))
        show(p, CAUSE_FLOOR, 0, false);
}
