/* SPDX-License-Identifier: MIT */
#include "parts.h"

static bool is_dark_until_told(const Policy *p) {
    return p->screen.asleep || p->screen.lid_closed || p->desktop.facts.off;
}

bool screen_is_on(const Policy *p) {
    const DesktopFacts *desktop = &p->desktop.facts;
    const ScreenFacts *facts = &p->screen.facts;

    /* Some drivers say "disabled" for ever, so a desktop's word counts for more. */
    return !p->screen.asleep && !facts->dpms_off &&
           (!facts->disabled || (desktop->hz > 0 && !desktop->fault));
}

bool screen_is_lit(const Policy *p) {
    const ScreenFacts *facts = &p->screen.facts;

    return screen_is_on(p) && !facts->backlight_off && !facts->lid_closed && !is_dark_until_told(p);
}

bool screen_is_said_to_be_shut(const Policy *p) {
    return p->screen.lid_closed || p->desktop.facts.off;
}

bool screen_is_shut(const Policy *p) {
    const Screen *s = &p->screen;
    bool is_disabled = s->facts.disabled && (s->was_enabled || s->facts.dpms_off);

    return screen_is_said_to_be_shut(p) || s->facts.lid_closed || (is_disabled && !screen_is_on(p));
}

bool screen_is_known(const Policy *p) {
    return p->screen.fresh || is_dark_until_told(p);
}

void screen_ask(Policy *p) {
    if (!p->screen.asking)
        p->actions.todo |= ACTION_ASK_SCREEN;
    p->screen.asking = true;
}

void screen_may_have_changed(Policy *p) {
    p->screen.changed_at = p->screen.poll_at = p->now;
}

void screen_answer(Policy *p, const Event *event) {
    Screen *s = &p->screen;

    s->facts = event->screen;
    s->was_enabled |= !s->facts.disabled;
    s->asking = false;
    s->fresh = true;
    s->poll_at = next_poll(p, s->changed_at);
}

static bool await(Policy *p, bool seems_so) {
    if (seems_so && p->screen.fresh)
        return true;
    if (seems_so || (!is_dark_until_told(p) && is_due(p, p->screen.poll_at)))
        screen_ask(p);
    return false;
}

bool screen_await_on(Policy *p) {
    return await(p, screen_is_on(p));
}

bool screen_await_lit(Policy *p) {
    return await(p, screen_is_lit(p));
}
