/* SPDX-License-Identifier: MIT */
/*
 * The exchange with the desktop about the level.
 *
 * The agent's facts choose a route, and each route begins in the state on the left.
 *
 *   UNHEARD, AWAITED    no agent
 *   PLAIN, ASKS         nothing to wait for
 *   FORCING             every write is undone
 *
 *   ECHOES --- paneld writes, or the monitors are set up ---> ECHO_DUE ----+
 *      |  ^                                                      |         |
 *      +--|--- a person uses its controls ---> CHOICE_DUE <------+         |
 *         +------------- it has caught up ---------+-----------------------+
 *
 *   CARRIES --- its slider moves, by either side ---> MOVING --- it arrives ---> CARRIES
 *      +------- it dims ---> DIMMING --- input --------^
 *
 * Nothing here goes by how long ago something happened. The agent answers a question only once the
 * desktop has dealt with all that came before it, and its reports travel ahead of that answer.
 */
#include <math.h>

#include "parts.h"

#define SLIDER_RESOLUTION 0.01 /* in percent; Plasma's has 10,000 positions */

static DesktopState route_of(const DesktopFacts *facts) {
    return !facts->id             ? DESKTOP_UNHEARD
           : facts->asks          ? DESKTOP_ASKS
           : facts->forces        ? DESKTOP_FORCING
           : facts->carries_level ? DESKTOP_CARRIES
           : facts->echoes        ? DESKTOP_ECHOES
                                  : DESKTOP_PLAIN;
}

static bool keeps_level(const DesktopFacts *facts) {
    return facts->id && route_of(facts) != DESKTOP_PLAIN;
}

static bool is_on_route(const Policy *p, DesktopState route) {
    return route_of(&p->desktop.facts) == route && p->desktop.state != DESKTOP_FORCING;
}

static void enter(Policy *p, DesktopState state, usec_t until) {
    p->desktop.state = state;
    p->desktop.until = until;
}

static bool shows_programs_level(const Policy *p) {
    return p->backlight.foreign.state != FOREIGN_NONE &&
           p->backlight.foreign.state != FOREIGN_DESKTOP;
}

static void take_backlight_back(Policy *p) {
    if (p->backlight.foreign.state == FOREIGN_DESKTOP)
        level_uncover(p);
}

/* The desktop's writes have reached the level that its slider stands for. */
static void arrive(Policy *p) {
    enter(p, DESKTOP_CARRIES, 0);
    p->desktop.remind_at = 0;
    take_backlight_back(p);
}

/* A report can arrive after the write that it explains. That write, if it has not been judged yet,
 * was the desktop's. */
static void claim_write(Policy *p, Cause cause) {
    Foreign *f = &p->backlight.foreign;

    if (f->state == FOREIGN_UNJUDGED && f->writer == WRITER_UNKNOWN) {
        f->state = FOREIGN_DESKTOP;
        p->actions.verdict = cause;
    }
}

void desktop_question(Policy *p) {
    DesktopExchange *d = &p->desktop;

    if (d->facts.watches_input || keeps_level(&d->facts))
        d->question = d->question >= SYNC_OPEN ? SYNC_OVERTAKEN : SYNC_DUE;
}

/* The route ECHOES */

static void await_echo(Policy *p) {
    if (!is_on_route(p, DESKTOP_ECHOES))
        return;
    if (p->desktop.state == DESKTOP_ECHOES)
        enter(p, DESKTOP_ECHO_DUE, 0);
    desktop_question(p);
}

/* While a program's dim is shown, only a level that was noted before that dim may end it. Any other
 * write is the desktop's echo, and is undone. */
static Writer explain_echo(const Policy *p) {
    if (!shows_programs_level(p))
        return WRITER_DESKTOP;
    return spell_knows(p, p->backlight.level) ? WRITER_UNKNOWN : WRITER_UNWANTED;
}

static void await_choice(Policy *p) {
    Foreign *f = &p->backlight.foreign;

    if (f->state == FOREIGN_DESKTOP ||
        (f->state == FOREIGN_UNJUDGED && f->writer == WRITER_UNKNOWN)) {
        if (f->state == FOREIGN_DESKTOP)
            announce(p, (Change){.cause = CAUSE_DESKTOP_SLIDER, .level = f->level});
        f->state = FOREIGN_UNJUDGED;
        f->writer = WRITER_PERSON;
    }
    enter(p, DESKTOP_CHOICE_DUE, 0);
    desktop_question(p);
}

void desktop_caught_up(Policy *p, UNUSED const Event *event) {
    DesktopExchange *d = &p->desktop;

    if (d->question < SYNC_OPEN)
        return;
    d->question = d->question == SYNC_OVERTAKEN ? SYNC_DUE : SYNC_NONE;
    if (d->question == SYNC_NONE && d->was_there && d->state == DESKTOP_MOVING && !awaits_uevent(p))
        arrive(p);
    if (d->question != SYNC_NONE || !is_on_route(p, DESKTOP_ECHOES))
        return;
    if (p->backlight.foreign.state == FOREIGN_DESKTOP)
        announce(p, (Change){.cause = CAUSE_DESKTOP, .level = p->backlight.foreign.level});
    take_backlight_back(p);
    enter(p, DESKTOP_ECHOES, 0);
}

/* The route CARRIES. Such a slider is linear in the level, and starts at level 1. */

static uint32_t level_at(const Policy *p, double position) {
    return (uint32_t)llround(1 + position / 100 * (p->setup.max_brightness - 1.0));
}

static bool is_at_slider(const Policy *p) {
    return ramp_is_near(p, p->backlight.level, p->desktop.level);
}

static void aim_at(Policy *p, uint32_t level) {
    DesktopExchange *d = &p->desktop;

    d->level = level;
    d->was_there = false;
    d->remind_at = 0;
}

/* The desktop writes the frames of its animation. If it seems to hang, paneld writes the level. */
static void follow_move(Policy *p) {
    if (p->desktop.state != DESKTOP_DIMMING)
        enter(p, DESKTOP_MOVING, p->now + TIME_DESKTOP_LAGS);
    if (!p->backlight.lease.held && !awaits_uevent(p) &&
        p->backlight.foreign.state != FOREIGN_DESKTOP)
        level_cover(p, FOREIGN_DESKTOP);
}

static void follow_own_move(Policy *p) {
    const Foreign *f = &p->backlight.foreign;
    bool is_held_off = f->state == FOREIGN_DESKTOP && !ramp_is_near(p, f->level, p->desktop.level);

    if (p->desktop.state == DESKTOP_DIMMING || is_held_off || !is_at_slider(p))
        follow_move(p);
    else
        arrive(p);
}

void desktop_saw_same_level(Policy *p) {
    DesktopExchange *d = &p->desktop;

    d->was_there = d->state == DESKTOP_MOVING && is_at_slider(p);
    if (d->was_there && desktop_has_answered(p))
        arrive(p);
}

static void follow_dim(Policy *p) {
    DesktopExchange *d = &p->desktop;

    if (d->facts.dims == (d->state == DESKTOP_DIMMING))
        return;
    announce(p, (Change){.cause = d->facts.dims ? CAUSE_DESKTOP_DIM : CAUSE_UNDIM,
                         .level = level_own(p)});
    claim_write(p, CAUSE_DESKTOP_DIM);
    enter(p, d->facts.dims ? DESKTOP_DIMMING : DESKTOP_CARRIES, 0);
    follow_own_move(p);
}

static uint32_t level_to_hand(const Policy *p) {
    return MAX(curve_level_for(&p->setup.curve, share_light(p, p->level.own.percent)), 1);
}

/* Another program's level is handed to the desktop only when that next dims. If it were handed over
 * at once, the desktop would first flash back to its own level. */
static bool lags_behind_program(const Policy *p) {
    return shows_programs_level(p) ||
           (cause_is_programs(p->level.own.cause) && p->desktop.state != DESKTOP_DIMMING &&
            !ramp_is_near(p, level_to_hand(p), p->desktop.level));
}

/* A write above the slider's level may be the desktop's headroom for an HDR video. No event tells
 * of that. */
static Writer explain_carried(Policy *p) {
    DesktopExchange *d = &p->desktop;
    bool may_return = p->backlight.foreign.state == FOREIGN_DESKTOP || !lags_behind_program(p);

    /* Until the desktop has caught up, this frame may only be passing the slider's level on its way
     * to an earlier target. */
    d->was_there = is_at_slider(p) &&
                   (d->state == DESKTOP_MOVING || (d->state == DESKTOP_CARRIES && may_return));
    if (d->was_there && (desktop_has_answered(p) || d->state == DESKTOP_CARRIES)) {
        arrive(p);
        return WRITER_ROUNDING;
    }
    if (d->state == DESKTOP_MOVING) {
        d->until = p->now + TIME_DESKTOP_LAGS;
        d->remind_at = d->facts.moves_slider ? 0 : p->now + TIME_POLL_FIRST;
    }
    /* paneld lifts each frame under the floor, so the desktop seems to have arrived while it is
     * still animating. Later writes under the floor are still its frames. */
    if (d->state != DESKTOP_CARRIES ||
        (p->setup.curve.depth > 0 && p->backlight.level < p->setup.curve.floor))
        return WRITER_DESKTOP;
    if (!d->facts.has_slider)
        return d->facts.adjusts ? WRITER_ADJUSTER : WRITER_UNKNOWN;
    if (p->backlight.level <= d->level || is_at_slider(p))
        return WRITER_UNKNOWN;
    announce(p, (Change){.cause = CAUSE_DESKTOP_HDR, .level = p->backlight.level});
    return WRITER_DESKTOP;
}

/* Gives paneld's level to the desktop, which then writes it to the backlight. */
static void hand_level(Policy *p) {
    DesktopExchange *d = &p->desktop;
    Cause cause = p->level.own.cause;
    uint32_t level = level_to_hand(p);

    if (!d->facts.has_slider && (cause_is_programs(cause) || cause == CAUSE_DESKTOP_AMBIENT))
        d->level = level;
    if (cause == CAUSE_DESKTOP_AMBIENT || lags_behind_program(p) ||
        ramp_is_near(p, level, d->level))
        return;
    aim_at(p, level);
    p->actions.todo |= ACTION_HAND_LEVEL;
    desktop_question(p);
    follow_move(p);
}

/* A desktop may stop its animation when it has nothing to draw. Handing it the level again makes it
 * go on. */
static void await_arrival(Policy *p) {
    DesktopExchange *d = &p->desktop;

    if (d->remind_at > 0 && is_due(p, d->remind_at)) {
        d->remind_at = 0;
        p->actions.todo |= ACTION_HAND_LEVEL;
    }
    if (is_due(p, d->until)) {
        take_backlight_back(p);
        level_advance(p);
    }
}

/* The route ASKS */

static void move_slider(Policy *p) {
    DesktopExchange *d = &p->desktop;

    /* The slider's place is unknown if a person moved it while paneld did. It is set again once the
     * desktop has caught up. */
    if (fabs(d->slider - p->level.own.percent) < SLIDER_RESOLUTION / 2 ||
        (d->slider < 0 && !desktop_has_answered(p)))
        return;
    d->slider = p->level.own.percent;
    p->actions.todo |= ACTION_MOVE_SLIDER;
    desktop_question(p);
}

/* Both routes that have a slider */

/* A slider cannot be pushed past its top, so the top has to give full light even while a power
 * state lowers the light. */
static double percent_at(Policy *p, double position) {
    if (!desktop_asks(p))
        return share_reach(p, level_at(p, position));
    return position < 100 || p->desktop.facts.moves_slider ? position
                                                           : share_reach(p, p->setup.curve.ceiling);
}

static void take_position(Policy *p, double position) {
    DesktopExchange *d = &p->desktop;
    double percent = percent_at(p, position);

    if (!desktop_asks(p))
        claim_write(p, CAUSE_DESKTOP_SLIDER);
    if (d->facts.moves_slider)
        level_automate(p, percent, setup_ramp(&p->setup), CAUSE_DESKTOP_AMBIENT);
    else if (!request_repeats_press(p, false, percent > p->level.own.percent))
        request_set(p, percent, setup_ramp(&p->setup), CAUSE_DESKTOP_SLIDER);

    if (desktop_asks(p)) {
        d->slider = desktop_has_answered(p) ? position : -1;
    } else if (level_at(p, position) != d->level) {
        aim_at(p, level_at(p, position));
        follow_own_move(p);
    }
}

void desktop_ask(Policy *p, const Event *event) {
    const Ask *ask = &event->ask;

    if (!p->setup.device)
        return;
    if (ask->control == CONTROL_KEY && desktop_asks(p)) {
        p->desktop.slider = -1;
        request_step(p, ask->value * CURVE_STEP_PERCENT, setup_ramp(&p->setup), CAUSE_DESKTOP_KEY);
    } else if (ask->control == CONTROL_SLIDER &&
               (desktop_asks(p) || is_on_route(p, DESKTOP_CARRIES))) {
        take_position(p, ask->value);
    } else if (ask->control == CONTROL_OWN && is_on_route(p, DESKTOP_ECHOES)) {
        await_choice(p);
    }
}

/* Every route */

static void begin_route(Policy *p) {
    DesktopExchange *d = &p->desktop;

    if (keeps_level(&d->facts))
        claim_write(p, CAUSE_DESKTOP);
    take_backlight_back(p);
    enter(p, route_of(&d->facts), 0);
    if (d->state == DESKTOP_CARRIES && cause_is_programs(p->level.own.cause))
        p->level.own.cause = CAUSE_RESTORE; /* so that it begins with paneld's level */
    d->slider = d->facts.has_slider ? d->facts.slider : -1;
    d->level = d->facts.has_slider ? level_at(p, d->facts.slider) : p->backlight.level;
    if (d->facts.moves_slider && p->setup.device &&
        (desktop_asks(p) || d->state == DESKTOP_CARRIES))
        level_automate(p, percent_at(p, d->facts.slider), setup_ramp(&p->setup),
                       CAUSE_DESKTOP_AMBIENT);
}

/* Only agents of earlier releases send this. A duration of 0 means that a person has moved the
 * slider. */
void desktop_expect_writes(Policy *p, const Event *event) {
    if (event->duration > 0)
        enter(p, DESKTOP_FORCING, p->now + event->duration);
    else
        enter(p, route_of(&p->desktop.facts), 0);
    take_backlight_back(p);
}

/* Before an agent has reported, other programs' writes pass for choices. They are taken back if
 * they prove to be the desktop's: during a login, or if the desktop's level is still the one that
 * paneld had. */
static void reconsider_writes(Policy *p, bool logs_in) {
    const DesktopFacts *facts = &p->desktop.facts;
    const Level *l = &p->level;
    const Curve *curve = &p->setup.curve;
    bool is_untouched =
        l->undo == UNDO_PROGRAM &&
        (facts->has_slider ? fabs(facts->slider - l->before.percent) <= SLIDER_RESOLUTION
                           : ramp_is_near(p, curve_level(curve, l->own.percent),
                                          curve_level(curve, l->before.percent)));

    if (keeps_level(facts) && (logs_in || is_untouched)) {
        level_undo(p, UNDO_PROGRAM);
        level_uncover(p);
        spell_close(p);
    }
    level_confirm(p, UNDO_PROGRAM);
}

/* While paneld stops, one last write may have to be judged, so whether there was input is kept. */
void desktop_reset(Policy *p, bool logs_in) {
    take_backlight_back(p);
    if (p->desktop.facts.id)
        level_confirm(p, UNDO_PROGRAM);
    p->backlight.roundings = 0;
    p->desktop = (DesktopExchange){.state = logs_in ? DESKTOP_AWAITED : DESKTOP_UNHEARD,
                                   .facts.no_input = p->stopping && p->desktop.facts.no_input};
}

void desktop_report(Policy *p, const DesktopFacts *facts) {
    DesktopExchange *d = &p->desktop;
    DesktopFacts before = d->facts;

    d->facts = *facts;
    if (facts->id != before.id)
        reconsider_writes(p, d->state == DESKTOP_AWAITED);
    if (route_of(facts) != route_of(&before))
        begin_route(p);
    if (is_on_route(p, DESKTOP_CARRIES) && p->setup.device)
        follow_dim(p);
    if (facts->id == before.id && facts->layout_serial != before.layout_serial &&
        is_on_route(p, DESKTOP_ECHOES)) {
        claim_write(p, CAUSE_DESKTOP);
        await_echo(p);
    }
    if (desktop_asks(p) && (facts->offset != before.offset || facts->boost != before.boost))
        level_show(p, facts->boost != before.boost ? CAUSE_DESKTOP_HDR : CAUSE_DESKTOP_AMBIENT,
                   setup_ramp(&p->setup));
}

Writer desktop_explain_write(Policy *p) {
    const BacklightState *b = &p->backlight;
    DesktopState state = p->desktop.state;
    uint32_t wanted = b->lease.held ? b->lease.terms.level : b->ramp.to;
    bool is_rounded = ramp_is_near(p, b->level, wanted) && b->level > 0;
    bool rounds_a_step = b->sent != b->ramp.to && ramp_is_near(p, b->level, b->sent);

    if (is_on_route(p, DESKTOP_CARRIES))
        return is_rounded && state == DESKTOP_CARRIES && b->foreign.state != FOREIGN_DESKTOP
                   ? WRITER_ROUNDING
                   : explain_carried(p);
    if (desktop_writes_ambient(p))
        return WRITER_ADJUSTER;
    if (state != DESKTOP_CHOICE_DUE &&
        (rounds_a_step || (is_rounded && is_on_route(p, DESKTOP_ECHOES))))
        return WRITER_ROUNDING;
    if (state == DESKTOP_ECHO_DUE)
        return explain_echo(p);
    return state == DESKTOP_FORCING      ? WRITER_UNWANTED
           : state == DESKTOP_CHOICE_DUE ? WRITER_PERSON
                                         : WRITER_UNKNOWN;
}

void desktop_advance(Policy *p, const Event *event) {
    DesktopExchange *d = &p->desktop;

    /* Even a write that fails stays in sysfs, where the desktop sees it. */
    if (event->kind == EVENT_WRITTEN || event->kind == EVENT_WRITE_FAILED ||
        p->actions.todo & ACTION_SET_RATE)
        await_echo(p);
    if (d->state == DESKTOP_FORCING && d->until > 0 && is_due(p, d->until))
        enter(p, route_of(&d->facts), 0);
    if (p->setup.device && desktop_asks(p))
        move_slider(p);
    if (p->setup.device && is_on_route(p, DESKTOP_CARRIES))
        hand_level(p);
    if (d->state == DESKTOP_MOVING)
        await_arrival(p);

    /* The desktop cannot catch up with a switch that is still under way. */
    if (d->question == SYNC_DUE && (d->state != DESKTOP_ECHO_DUE || p->display.asked_hz == 0)) {
        d->question = SYNC_OPEN;
        p->actions.todo |= ACTION_SYNC_DESKTOP;
    }
}
