/* SPDX-License-Identifier: MIT */
#include "paneld/firmware/timing.h"
#include "parts.h"

/* The idle daemon that would have ended a dim has most likely gone with the desktop. */
static void end_desktop(Policy *p, bool logs_in) {
    bool had_agent = p->desktop.facts.id > 0, was_off = p->desktop.facts.off;

    desktop_reset(p, logs_in);
    if (had_agent && p->backlight.foreign.state != FOREIGN_OUT_OF_RANGE)
        level_uncover(p);
    if (had_agent)
        level_undim(p);
    if (was_off)
        ramp_rewrite(p);
}

void seat_session(Policy *p, const Event *event) {
    const SessionFacts *facts = &event->session;

    if (facts->id != p->session.facts.id || facts->graphical != p->session.facts.graphical) {
        end_desktop(p, p->configured && facts->graphical);
        level_uncover(p);
        level_undim(p);
        lease_end(p);
        level_show(p, CAUSE_RESTORE, setup_ramp(&p->setup));
        p->level.undo = UNDO_NONE;
        if (p->rate.is_picked_by_hand)
            rate_end_pick(p);
        p->session = (Session){.sets_mode = p->configured};
        rate_recheck(p, facts->id > 0 && !facts->graphical ? TIME_AFTER_LOGIN : TIME_SEAT_CALM);
    }
    p->session.facts = *facts;
}

void seat_switch(Policy *p, UNUSED const Event *event) {
    p->session.sets_mode = true;
    rate_expect_reset(p);
    rate_recheck(p, TIME_SEAT_CALM);
}

void seat_desktop(Policy *p, const Event *event) {
    const DesktopFacts *facts = &event->desktop;
    bool is_new = facts->id != p->desktop.facts.id;

    if (is_new && p->desktop.facts.id)
        end_desktop(p, false);

    DesktopFacts before = is_new ? *facts : p->desktop.facts;
    bool laid_out = facts->layout_serial != before.layout_serial;
    desktop_report(p, facts);
    if (facts->reset_serial != before.reset_serial)
        rate_expect_reset(p);
    /* A request that failed because a hold had just begun says nothing about the next. */
    if (facts->hold != before.hold)
        p->display.attempts = 0;

    /* Firmware may change the light whenever a mode is set. For paneld's own switch, rate_result()
     * writes the level again. */
    bool set_mode = facts->hz > 0 && !facts->fault &&
                    (p->session.sets_mode || laid_out || !rate_same(facts->hz, before.hz));
    p->session.sets_mode &= !set_mode;
    if ((set_mode && p->display.asked_hz == 0) || (before.off && !facts->off))
        ramp_rewrite(p);
}

void seat_advance(Policy *p) {
    Session *s = &p->session;
    const DesktopFacts *desktop = &p->desktop.facts;
    bool is_asked = desktop_asks(p) && desktop->dims;
    bool idle = is_asked || (desktop->idle && idle_dim_sec(p) > 0 && !s->facts.idle_inhibited);

    idle &= !p->track.held;
    if (idle && !s->dims_for_idleness)
        level_dim(p, setup_dim_fade(&p->setup), is_asked ? CAUSE_DESKTOP_DIM : CAUSE_DIM);
    else if (!idle && s->dims_for_idleness)
        level_undim(p);
    s->dims_for_idleness = idle;
}
