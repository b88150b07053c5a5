/* SPDX-License-Identifier: MIT */
#include "parts.h"

bool spell_person_is_there(const Policy *p) {
    return !p->session.facts.vacant && !p->desktop.facts.no_input && !p->screen.asleep;
}

bool spell_is_open(const Policy *p) {
    return p->session.spell.restores > 0;
}

/* A program may end its dim in steps, which pass for choices until the last one shows what they
 * were. At a new dim, such choices become final. */
void spell_note(Policy *p, uint32_t level) {
    Spell *s = &p->session.spell;

    level_confirm(p, UNDO_PROGRAM);
    if (!spell_is_open(p) || s->worked > 0) {
        s->count = 0;
        s->dim = UINT32_MAX;
    }
    s->count = MIN(s->count + 1, DIMS_MAX);
    s->noted[s->count - 1] =
        (Noted){curve_level_for(&p->setup.curve, share_light(p, p->level.own.percent)), level};
    s->restores = MIN(s->restores + 1, DIMS_MAX);
    s->worked = s->working_since = s->missed_by = 0;
}

static uint32_t distance_to_noted(const Spell *s, uint32_t level) {
    uint32_t distance = UINT32_MAX;

    for (const Noted *n = s->noted; n < s->noted + s->count; n++)
        distance = MIN(distance, MIN(DISTANCE(level, n->own), DISTANCE(level, n->shown)));
    return distance;
}

/* Desktops note the level in whole percents. */
bool spell_knows(const Policy *p, uint32_t level) {
    return spell_is_open(p) &&
           distance_to_noted(&p->session.spell, level) <= p->setup.max_brightness / 100;
}

/* A dim that fades down may pass a noted level, so with nobody there only a rise puts one back. A
 * restore in steps goes on for as long as each comes nearer. */
bool spell_take_restore(Policy *p) {
    const Foreign *f = &p->backlight.foreign;
    Spell *s = &p->session.spell;
    uint32_t distance = distance_to_noted(s, f->level);
    bool goes_on = distance < s->missed_by;
    bool begins = !goes_on && spell_knows(p, f->level) &&
                  (spell_person_is_there(p) || f->level > f->displaced);

    s->restores -= begins;
    s->missed_by = begins || goes_on ? distance : 0;
    return begins || goes_on;
}

void spell_close(Policy *p) {
    p->session.spell = (Spell){0};
}

bool spell_is_outlasted(Policy *p) {
    Spell *s = &p->session.spell;
    bool works = (spell_is_open(p) || s->missed_by > 0) && spell_person_is_there(p) &&
                 !p->session.dimmed && !p->backlight.lease.held;

    if (s->working_since > 0)
        s->worked += p->now - s->working_since;
    s->working_since = works ? p->now : 0;
    return works && is_due(p, p->now + TIME_TO_ADOPT - MIN(s->worked, TIME_TO_ADOPT));
}
