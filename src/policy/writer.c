/* SPDX-License-Identifier: MIT */
#include "parts.h"

#define STRIKES_PROMPT 3 /* corrections that are made at once */

void writer_read(Policy *p, uint32_t level) {
    BacklightState *b = &p->backlight;

    if (level == b->level)
        return;
    if (!awaits_uevent(p)) {
        b->uevent_by = p->now + TIME_FOR_UEVENT;
        b->displaced = b->applied;
    }
    ramp_displace(p, level);
}

/* Only notes the refused write in the history. The ramp sees that the backlight is off its target,
 * and writes that again. */
static void reject(Policy *p, Cause cause) {
    announce(p, (Change){.cause = cause, .level = p->backlight.level});
    if (level_shown(p) == p->backlight.ramp.to)
        announce(
            p,
            (Change){.cause = CAUSE_RESTORE, .level = level_shown(p), .picture = level_picture(p)});
}

/*
 * A held key writes on and on, while a program that undoes each correction falls silent once it has
 * won. So a correction waits for ever more quiet: the key is always corrected in the end, and only
 * the program uses up the strikes.
 */
static void wait_for_quiet(Policy *p) {
    Foreign *f = &p->backlight.foreign;
    usec_t wrote_at = p->backlight.wrote_at;

    if (f->level != p->backlight.level || curve_contains(&p->setup.curve, f->level))
        return;
    if (f->answered_at != wrote_at)
        f->strikes = p->now < wrote_at + TIME_TO_ANSWER ? f->strikes + 1 : 0;
    f->answered_at = wrote_at;
    if (f->strikes >= STRIKES_PROMPT)
        f->quiet_at = p->now + (TIME_POLL_FIRST << MIN(f->strikes - STRIKES_PROMPT, 3));
}

/* The level stays on the screen, and is judged once the facts are in. */
static void admit(Policy *p, Writer writer) {
    static const Cause causes[] = {[WRITER_UNKNOWN] = CAUSE_PROGRAM,
                                   [WRITER_HOTKEY] = CAUSE_HOTKEY,
                                   [WRITER_PERSON] = CAUSE_DESKTOP_SLIDER,
                                   [WRITER_ADJUSTER] = CAUSE_DESKTOP_AMBIENT};
    BacklightState *b = &p->backlight;
    uint32_t displaced = b->foreign.state == FOREIGN_UNJUDGED ? b->foreign.displaced : b->displaced;

    announce(
        p,
        (Change){.cause = causes[writer], .level = b->level, .is_step = writer == WRITER_HOTKEY});
    level_cover(p, FOREIGN_UNJUDGED);
    b->foreign.writer = writer;
    b->foreign.displaced = displaced;
    screen_may_have_changed(p);
    if (writer == WRITER_HOTKEY)
        p->press = (Press){p->now, true, b->level > b->displaced};
    /* The key's own input, or the desktop's reason, may be reported after the write. */
    if (writer == WRITER_UNKNOWN)
        desktop_question(p);
}

static void take_write(Policy *p, bool hotkey) {
    BacklightState *b = &p->backlight;
    Writer writer = hotkey ? WRITER_HOTKEY : desktop_explain_write(p);

    if (hotkey && p->screen.asleep)
        reject(p, CAUSE_FIRMWARE);
    else if (writer == WRITER_ROUNDING)
        b->roundings += b->level != b->ramp.to && ramp_is_near(p, b->level, b->ramp.to);
    else if (writer == WRITER_UNWANTED || (writer == WRITER_DESKTOP && b->lease.held))
        reject(p, CAUSE_DESKTOP);
    else if (writer == WRITER_DESKTOP)
        level_cover(p, FOREIGN_DESKTOP);
    else if (b->lease.held)
        lease_end(p); /* a key has stepped on from the leased level, so this is no choice */
    else if (request_repeats_press(p, hotkey, b->level > b->displaced))
        reject(p, CAUSE_PROGRAM_SAME_PRESS);
    else
        admit(p, writer);
}

/* An idle daemon that dimmed a darkened picture ends its dim by writing the floor. The backlight is
 * there already, so that write changes no level, and still has to end the dim. */
static void take_same_level(Policy *p) {
    BacklightState *b = &p->backlight;

    desktop_saw_same_level(p);
    if (b->level != p->setup.curve.floor || !picture_darkens(p) || p->desktop.facts.carries_level ||
        b->lease.held || !spell_person_is_there(p) || !spell_knows(p, b->level))
        return;
    b->displaced = b->level;
    admit(p, WRITER_UNKNOWN);
}

void writer_uevent(Policy *p, const Event *event) {
    BacklightState *b = &p->backlight;

    if (awaits_uevent(p))
        take_write(p, event->hotkey);
    else if (!event->hotkey && !b->owns_uevent)
        take_same_level(p);
    b->uevent_by = 0;
    b->owns_uevent = false;
    wait_for_quiet(p);
}

/* A choice that may yet be taken back, or that no agent vouches for, teaches nothing. */
static void take_choice(Policy *p, Cause cause, bool is_sure) {
    double before = p->level.own.percent;

    if (is_sure)
        p->level.undo = UNDO_NONE;
    else
        level_prepare_undo(p, UNDO_PROGRAM);
    level_adopt(p, cause, true);
    if (is_sure)
        light_correct(p, before);
}

/* A level that is put back may be reached in steps, but those all lead up from the dim. */
static Cause take_programs_choice(Policy *p) {
    const Foreign *f = &p->backlight.foreign;

    if (f->level < MIN(f->displaced, p->session.spell.dim))
        spell_close(p);
    take_choice(p, CAUSE_PROGRAM_CHOSE, p->desktop.facts.watches_input && !spell_is_open(p));
    return CAUSE_PROGRAM_CHOSE;
}

/* On a dark screen, 0 means "off" even on a backlight where it would be lit. */
static Cause leave_unchosen(Policy *p) {
    Foreign *f = &p->backlight.foreign;

    spell_note(p, f->displaced);
    p->session.spell.dim = f->level;
    f->state = FOREIGN_UNCHOSEN;
    if (!screen_is_lit(p) && (f->level == 0 || !curve_contains(&p->setup.curve, f->level)))
        level_uncover(p);
    return CAUSE_PROGRAM_UNATTENDED;
}

/* A person may be waiting for the light, so this is always quick. */
static void return_to_brightness(Policy *p) {
    level_uncover(p);
    level_show(p, CAUSE_RESTORE, MIN(setup_ramp(&p->setup), TIME_TO_REACT));
}

static Cause judge_program(Policy *p) {
    bool restores = spell_take_restore(p);

    /* A dim and its end may both come before the first has been judged. */
    if (restores || p->backlight.foreign.level == level_own(p)) {
        if (restores)
            level_undo(p, UNDO_PROGRAM);
        return_to_brightness(p);
        return CAUSE_PROGRAM_PUT_BACK;
    }
    if (screen_is_lit(p) && spell_person_is_there(p))
        return take_programs_choice(p);
    if (!screen_is_lit(p) || !p->desktop.facts.other_adjuster)
        return leave_unchosen(p);
    /* A program such as wluma would take paneld's correction for the user's, and learn it. */
    level_adopt(p, CAUSE_PROGRAM, false);
    return CAUSE_PROGRAM_UNATTENDED;
}

static void judge(Policy *p) {
    const Foreign *f = &p->backlight.foreign;
    Writer writer = f->writer;

    if (screen_is_shut(p) && !p->screen.asleep) {
        level_uncover(p);
        p->actions.verdict = writer == WRITER_UNKNOWN ? CAUSE_PROGRAM_SHUT : CAUSE_RESTORE;
    } else if (writer == WRITER_UNKNOWN) {
        p->actions.verdict = judge_program(p);
    } else if (!screen_is_lit(p) && (writer != WRITER_ADJUSTER || f->level == 0)) {
        leave_unchosen(p);
    } else if (writer == WRITER_ADJUSTER) {
        level_adopt(p, CAUSE_DESKTOP_AMBIENT, false);
    } else {
        p->actions.verdict = writer == WRITER_HOTKEY ? CAUSE_HOTKEY : CAUSE_DESKTOP_SLIDER;
        take_choice(p, p->actions.verdict, true);
    }
}

/* A level under the floor can never become a choice, so it ends as soon as somebody is back. */
static void follow_spell(Policy *p) {
    const Foreign *f = &p->backlight.foreign;

    if (f->state == FOREIGN_UNCHOSEN && f->level < p->setup.curve.floor && spell_person_is_there(p))
        return_to_brightness(p);
    if (!spell_is_outlasted(p) || f->state == FOREIGN_UNJUDGED || !desktop_has_answered(p) ||
        (f->state == FOREIGN_UNCHOSEN && !screen_await_lit(p)))
        return;
    spell_close(p);
    if (f->state != FOREIGN_UNCHOSEN)
        return;
    announce(p, (Change){.cause = CAUSE_PROGRAM_ADOPTED, .level = level_shown(p)});
    take_choice(p, CAUSE_PROGRAM_ADOPTED, p->desktop.facts.watches_input);
}

void writer_advance(Policy *p) {
    BacklightState *b = &p->backlight;

    if (awaits_uevent(p) && !is_due(p, b->uevent_by))
        return;
    if (awaits_uevent(p))
        reject(p, CAUSE_FIRMWARE);
    b->uevent_by = 0;

    if (b->foreign.state == FOREIGN_UNJUDGED &&
        (desktop_has_answered(p) || b->foreign.writer == WRITER_HOTKEY)) {
        if (screen_is_known(p))
            judge(p);
        else
            screen_ask(p);
    }
    follow_spell(p);
}
