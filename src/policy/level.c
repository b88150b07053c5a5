/* SPDX-License-Identifier: MIT */
#include <math.h>

#include "parts.h"

#define STRIKES_MAX 7
#define FIRST_PERCENT 50 /* with nothing saved, and nothing usable on the screen */

static double *chosen(const Policy *p, Brightness *b) {
    return &b->chosen[uses_battery_level(p)];
}

static bool is_covered_by(const Policy *p, ForeignState state) {
    return p->backlight.foreign.state == state;
}

bool level_is_conceded(const Policy *p) {
    return p->backlight.foreign.strikes >= STRIKES_MAX && p->backlight.foreign.level > 0;
}

static double dim_share(const Policy *p) {
    return p->session.dimmed ? p->setup.keys.dim_percent / 100 : 1;
}

static double own_light(const Policy *p) {
    const DesktopFacts *desktop = &p->desktop.facts;
    const Curve *curve = &p->setup.curve;

    if (!desktop_asks(p))
        return share_light(p, p->level.own.percent * dim_share(p));

    double percent = CLAMP(p->level.own.percent + desktop->offset, 0, 100) * dim_share(p);
    return curve_scale(curve, share_light(p, percent), 1 + desktop->boost);
}

uint32_t level_own(const Policy *p) {
    return curve_level_for(&p->setup.curve, own_light(p));
}

/* The least light that another writer can get. The picture makes up for a lift to the floor; but
 * not while KWin writes, whose frames cannot be told from a program's once they are lifted. */
static double least_foreign_light(const Policy *p) {
    const Curve *curve = &p->setup.curve;

    return p->setup.keys.enforce_floor && picture_darkens(p) && !p->desktop.facts.carries_level
               ? curve_light(curve, 0)
               : curve->floor;
}

/* The light that another writer's level gives. That writer sees only sysfs, so over a darkened
 * picture its dim could otherwise make the screen brighter. */
static double foreign_light(const Policy *p) {
    uint32_t level = p->backlight.foreign.level, floor = p->setup.curve.floor;
    double light = fmax(level, least_foreign_light(p));
    bool is_low =
        level <= floor || (is_covered_by(p, FOREIGN_DESKTOP) && ramp_is_near(p, level, floor));

    return is_low && picture_darkens(p) && own_light(p) < floor ? fmin(light, own_light(p)) : light;
}

double level_reported_percent(const Policy *p) {
    return is_covered_by(p, FOREIGN_NONE) || is_covered_by(p, FOREIGN_DESKTOP)
               ? p->level.own.percent
               : share_percent(p, foreign_light(p));
}

double level_applied_percent(const Policy *p) {
    const Curve *curve = &p->setup.curve;

    return share_percent(p, curve_light_of(curve, p->backlight.applied, level_picture(p)));
}

double level_percent(const Policy *p) {
    return is_covered_by(p, FOREIGN_OUT_OF_RANGE) ? level_reported_percent(p)
                                                  : p->level.own.percent;
}

/* Whether another writer's level outside the range may stay. It must still be on the backlight,
 * since paneld never writes such a level itself. */
static bool out_of_range_stays(const Policy *p) {
    uint32_t level = p->backlight.foreign.level;

    return p->backlight.level == level && p->backlight.ramp.to == level &&
           (!p->setup.keys.enforce_floor || level_is_conceded(p) ||
            (desktop_writes_ambient(p) && level > 0));
}

static double shown_light(const Policy *p) {
    const Foreign *f = &p->backlight.foreign;

    if (f->state == FOREIGN_NONE)
        return own_light(p);
    if (!p->session.dimmed || f->in_dim)
        return foreign_light(p);
    return fmin(foreign_light(p),
                share_light(p, share_percent(p, foreign_light(p)) * dim_share(p)));
}

static bool shows_out_of_range(const Policy *p) {
    const Foreign *f = &p->backlight.foreign;

    return f->state != FOREIGN_NONE && !curve_contains(&p->setup.curve, f->level) &&
           out_of_range_stays(p) && (f->level < p->setup.curve.floor || shown_light(p) == f->level);
}

uint32_t level_shown(const Policy *p) {
    return shows_out_of_range(p) ? p->backlight.foreign.level
                                 : curve_level_for(&p->setup.curve, shown_light(p));
}

double level_picture(const Policy *p) {
    const Lease *lease = &p->backlight.lease;

    if (picture_has_agent(p) && lease->terms.picture > 0)
        return lease->terms.picture;
    if (!picture_has_agent(p) || lease->held || shows_out_of_range(p))
        return 100;
    return curve_picture_for(&p->setup.curve, shown_light(p));
}

/* paneld's own changes wait for a lit screen. A client's request sets WRITE_RUNNING, and does not
 * wait. */
void level_show(Policy *p, Cause cause, usec_t duration) {
    const Ramp *ramp = &p->backlight.ramp;
    Change change = {.cause = cause, .level = level_shown(p), .picture = level_picture(p)};

    if (!p->setup.device || (change.level == ramp->to && change.picture == ramp->to_picture))
        return;
    /* A restore or a lift to the floor that moves only the picture has been announced already. */
    if (change.level != ramp->to || (cause != CAUSE_RESTORE && cause != CAUSE_FLOOR))
        announce(p, change);
    ramp_start(p, change.level, change.picture, duration);
}

void level_cover(Policy *p, ForeignState state) {
    BacklightState *b = &p->backlight;
    Foreign *f = &b->foreign;

    if (curve_contains(&p->setup.curve, b->level))
        *f = (Foreign){0};
    f->state = state;
    f->level = b->level;
    f->in_dim = p->session.dimmed;
    ramp_start(p, b->level, ramp_picture(p), 0);
    b->unchecked = true;
    p->screen.asking = false; /* an answer that is on its way is older than this */
}

void level_uncover(Policy *p) {
    p->backlight.foreign = (Foreign){0};
}

static void replace(Policy *p, double percent, Cause cause, bool is_choice) {
    Level *l = &p->level;

    l->own.percent = percent;
    l->own.cause = cause;
    l->unsaved = false;
    if (percent < 100)
        l->own.lifted = 0;
    if (is_choice)
        *chosen(p, &l->own) = percent;
}

void level_adopt(Policy *p, Cause cause, bool is_choice) {
    const Curve *curve = &p->setup.curve;
    Foreign *f = &p->backlight.foreign;
    bool is_too_dark = f->level < least_foreign_light(p);

    if (!is_too_dark || cause == CAUSE_DESKTOP_SLIDER) {
        replace(p, share_reach(p, fmax(f->level, least_foreign_light(p))), cause, is_choice);
        p->session.dimmed = f->in_dim = false;
    }
    /* The count of undone corrections stays, since the same program may undo this one too. */
    f->state = is_too_dark || f->level > curve->ceiling || level_is_conceded(p)
                   ? FOREIGN_OUT_OF_RANGE
                   : FOREIGN_NONE;
}

void level_prepare_undo(Policy *p, UndoKind kind) {
    Level *l = &p->level;

    if (l->undo != kind)
        l->before = l->own;
    l->undo = kind;
}

void level_undo(Policy *p, UndoKind kind) {
    Level *l = &p->level;

    if (l->undo != kind)
        return;
    l->own = l->before;
    l->undo = UNDO_NONE;
}

void level_choose(Policy *p, double percent, usec_t duration, Cause cause) {
    replace(p, percent, cause, true);
    level_uncover(p);
    p->session.dimmed = false;
    level_show(p, cause, duration);
    ramp_start(p, level_shown(p), level_picture(p), duration);
    p->backlight.state = WRITE_RUNNING;
}

/* Where a step starts: at the brightness or at what is on the screen, whichever lies further in the
 * step's direction. So a step up never ends darker than the screen was. */
static double furthest(const Policy *p, double percent, bool up) {
    const Curve *curve = &p->setup.curve;
    const BacklightState *b = &p->backlight;
    uint32_t level = awaits_uevent(p) ? b->applied : b->sent;
    double seen = share_percent(p, curve_light_of(curve, level, ramp_picture(p)));
    bool is_quick = b->ramp.duration <= TIME_TO_REACT && p->now < b->ramp.start + TIME_TO_REACT;
    bool is_scaled = own_light(p) != share_light(p, p->level.own.percent);
    bool level_rests = ramp_is_near(p, level, b->ramp.to) ||
                       ramp_is_near(p, b->applied, b->ramp.to) ||
                       ((is_quick || b->state != WRITE_RUNNING) && !awaits_uevent(p));

    if (is_scaled || b->lease.held ||
        (level_rests && (is_quick || ramp_picture(p) == b->ramp.to_picture)))
        return percent;
    return up ? fmax(percent, seen) : fmin(percent, seen);
}

bool level_adjust(Policy *p, double delta, usec_t duration, Cause cause) {
    const Curve *curve = &p->setup.curve;
    const BacklightState *b = &p->backlight;
    uint32_t shown = level_shown(p);
    double from = p->level.own.percent;

    if (b->failing) /* Steps that fail must not pile up, and then land all at once. */
        from = level_applied_percent(p);
    else if (p->session.dimmed || is_covered_by(p, FOREIGN_DESKTOP))
        shown = level_own(p);
    else
        from = furthest(p, level_reported_percent(p), delta > 0);
    if (delta == 0 || (delta < 0 ? shown < curve->floor : shown > curve->ceiling))
        return false;

    level_prepare_undo(p, UNDO_STEP);
    screen_ask(p);
    /* Where the picture cannot be darkened, a step under the floor would show nothing. */
    double lowest = picture_darkens(p) ? curve_light(curve, 0) : curve->floor;
    size_t announced = p->actions.change_count;
    level_choose(p, share_step(p, from, delta, lowest), duration, cause);
    if (p->actions.change_count > announced)
        p->actions.changes[announced].is_step = true;
    return true;
}

/* While a program's dim is on the screen, the new brightness waits behind it. */
void level_automate(Policy *p, double percent, usec_t duration, Cause cause) {
    replace(p, percent, cause, false);
    if (is_covered_by(p, FOREIGN_OUT_OF_RANGE))
        level_uncover(p);
    level_show(p, cause, duration);
}

void level_keep(Policy *p) {
    const Brightness *own = &p->level.own;

    if (own->percent >= 0)
        replace(p, own->percent, own->cause == CAUSE_AUTOMATIC ? CAUSE_REQUEST : own->cause, true);
}

void level_dim(Policy *p, usec_t duration, Cause cause) {
    bool was_dimmed = p->session.dimmed;

    if (p->track.held)
        return;
    p->session.dimmed = true;
    if (is_covered_by(p, FOREIGN_DESKTOP))
        level_uncover(p);
    if (!was_dimmed && p->setup.device)
        spell_note(p, level_shown(p));
    level_show(p, cause, duration);
}

/* A person is waiting for the light, so this is always quick. */
void level_undim(Policy *p) {
    Foreign *f = &p->backlight.foreign;
    bool was_dimmed = p->session.dimmed;

    p->session.dimmed = false;
    if (f->in_dim && f->state != FOREIGN_UNJUDGED)
        level_uncover(p);
    f->in_dim = false;
    if (!was_dimmed || !p->setup.device)
        return;
    level_show(p, CAUSE_UNDIM, MIN(setup_ramp(&p->setup), TIME_TO_REACT));
    p->backlight.state = WRITE_RUNNING;
}

/* Another program's level outside the range can stay, but paneld cannot write it again. */
void level_make_writable(Policy *p) {
    if (!curve_contains(&p->setup.curve, level_shown(p)))
        level_uncover(p);
}

void level_reapply(Policy *p) {
    level_make_writable(p);
    level_show(p, CAUSE_REQUEST, 0);
    ramp_rewrite(p);
    p->backlight.stale = true;
    p->backlight.state = WRITE_RUNNING;
}

/* Plugging the adapter in never dims, and unplugging it never brightens. */
static void move_to_source(const Policy *p, Brightness *b, double from) {
    double saved = *chosen(p, b);
    double percent = uses_battery_level(p) ? fmin(saved, from) : fmax(saved, from);

    if (saved < 0 || percent == b->percent)
        return;
    b->percent = percent;
    b->cause = CAUSE_POWER;
    b->lifted = 0;
}

void level_follow_power(Policy *p, Cause cause) {
    Level *l = &p->level;

    move_to_source(p, &l->before, l->before.percent);
    move_to_source(p, &l->own,
                   is_covered_by(p, FOREIGN_NONE) && !awaits_uevent(p)
                       ? furthest(p, l->own.percent, !uses_battery_level(p))
                       : l->own.percent);
    l->unsaved &= l->own.cause != CAUSE_POWER;
    level_show(p, cause, setup_ramp(&p->setup));
}

/* A restart of the daemon changes no brightness, but it ends a dim, and lights a black screen. */
static void attach(Policy *p, uint32_t found) {
    const Handover *h = &p->handover;
    Brightness *own = &p->level.own;
    bool is_black = found == 0 && p->setup.curve.floor > 0;

    ramp_reset(p, found);
    p->backlight.unchecked = true;
    spell_close(p);
    if (own->percent < 0 && h->present)
        own->percent = h->percent;
    if (own->percent < 0)
        own->percent = *chosen(p, own) >= 0 ? *chosen(p, own) : own->chosen[0];

    if (own->percent < 0) {
        own->percent = FIRST_PERCENT;
        level_cover(p, FOREIGN_OUT_OF_RANGE);
        level_adopt(p, CAUSE_FIRMWARE, false);
        p->level.unsaved = found >= p->setup.curve.floor;
    } else if (p->restarted && !h->passing && !is_black && !ramp_is_near(p, found, level_own(p))) {
        level_cover(p, found < p->setup.curve.floor ? FOREIGN_OUT_OF_RANGE : FOREIGN_UNCHOSEN);
        spell_note(p, level_own(p));
    } else {
        level_show(p, CAUSE_RESTORE, setup_ramp(&p->setup));
    }
}

void level_configure(Policy *p, bool is_new_device, int32_t found) {
    const BacklightState *b = &p->backlight;

    if (is_covered_by(p, FOREIGN_OUT_OF_RANGE) && !is_new_device &&
        curve_contains(&p->setup.curve, b->foreign.level))
        level_adopt(p, CAUSE_PROGRAM, false);
    p->level.unsaved &= !is_new_device;
    if (!p->setup.device)
        ramp_reset(p, 0);
    else if (is_new_device) /* With no reading, the guess that leads to no write is the safe one. */
        attach(p, found == LEVEL_UNKNOWN ? p->setup.curve.ceiling : (uint32_t)found);
    else if (!awaits_uevent(p) && !(b->unchecked && !is_covered_by(p, FOREIGN_NONE)))
        level_show(p, CAUSE_FLOOR, setup_ramp(&p->setup));
}

static void see_screen(Policy *p) {
    const BacklightState *b = &p->backlight;
    Level *l = &p->level;

    if (!screen_is_shut(p))
        level_confirm(p, UNDO_STEP);
    level_undo(p, UNDO_STEP);

    if (screen_is_lit(p) && l->unsaved)
        replace(p, l->own.percent, l->own.cause, true);
    /* Some programs turn the light off just before the screen. */
    if (!screen_is_lit(p) && !is_covered_by(p, FOREIGN_UNJUDGED) && b->foreign.level == 0)
        level_uncover(p);
}

void level_advance(Policy *p) {
    const BacklightState *b = &p->backlight;

    if (screen_is_known(p))
        see_screen(p);
    if (awaits_uevent(p))
        return;

    /* A level outside the range is corrected only once the screen is known to be lit. */
    if (is_covered_by(p, FOREIGN_NONE))
        level_show(p, CAUSE_RESTORE, 0);
    else if (!b->unchecked || (screen_is_known(p) && screen_is_lit(p)))
        level_show(p, CAUSE_FLOOR, 0);
}
