/* SPDX-License-Identifier: MIT */
/* Sessions and their agents, as they come and go. */
#include "world.h"

static void deactivate(World *w) {
    Seat *seat = &w->seat;

    settle(w);
    if (seat->active->kind != KIND_CONSOLE)
        w->machine.gamma =
            seat->active->uses_gamma && picture_on_screen(w) < 100 ? picture_on_screen(w) : 0;
    wish_session_ends(w);
    desktop_stops(w);
    seat->active->dims = seat->is_idle = seat->awaits_restore = seat->idle_inhibited = false;
    w->wish.noted_count = 0;
    w->wish.teaches = false;
    w->machine.dpms_off = false;
}

static void activate(World *w, Session *session) {
    w->seat.active = session;
    w->seat.serial = session->exists ? ++w->serial : 0;
    tell_session(w);
    tell(w, (Event){.kind = EVENT_DESKTOP, .desktop = agent_facts(w)});
}

void log_out(World *w) {
    Session *s = w->seat.active;

    if (!s->exists)
        return;
    deactivate(w);
    if (one_in(w, 2))
        agent_end(w);
    if (s->kind != KIND_CONSOLE)
        set_mode(w, TOP_HZ);
    *s = (Session){0};
    activate(w, s);
    pass_time(w, SEC(1));
}

/* A login screen writes a saved level of its own. */
static void greet(World *w) {
    Session *s = w->seat.active;

    *s = (Session){.exists = true, .is_greeter = true, .kind = KIND_SWAY, .hz = TOP_HZ};
    activate(w, s);
    pass_time(w, SEC(1));
    write_backlight(w, pick(w, 1, w->machine.max_brightness), BY_PROGRAM);
    pass_time(w, SEC(5));
    log_out(w);
}

void log_in(World *w, DesktopKind kind) {
    Session *s = w->seat.active;

    if (kind >= KIND_GNOME && one_in(w, 2))
        greet(w);
    deactivate(w);
    *s = (Session){.exists = true,
                   .kind = kind,
                   .can_ask = !one_in(w, 3),
                   .uses_gamma = kind == KIND_SWAY && one_in(w, 2),
                   .is_old = one_in(w, 12),
                   .lag = one_in(w, 2) ? MSEC(50) : SEC(1),
                   .hz = kind == KIND_SWAY ? w->machine.hz : TOP_HZ};
    w->seat.agent_is_starting = kind != KIND_CONSOLE && !one_in(w, 12);
    s->can_ask &= kind == KIND_GNOME || w->seat.agent_is_starting;
    w->wish.rate_changes_by_hand = 0;
    activate(w, s);
    if (kind == KIND_CONSOLE)
        return;
    set_mode(w, s->hz);
    pass_time(w, SEC(1));
    desktop_logs_in(w);
    if (kind >= KIND_GNOME && !w->seat.agent_is_starting)
        wish_excuse(w, EXCUSE_NO_AGENT);
    person_works(w, pick_delay(w, SEC(10)));
    if (w->seat.agent_is_starting)
        agent_start(w);
}

static void log_in_or_out(World *w) {
    bool logs_in = !w->seat.active->exists || !one_in(w, 4);

    if (w->machine.lid_closed)
        return;
    log_out(w);
    if (logs_in)
        log_in(w, pick(w, 0, KIND_COUNT - 1));
}

/* To a second user's session, or back to an earlier one, whose slider is where it was left. */
static void switch_user(World *w) {
    Seat *seat = &w->seat;
    Session *other = &seat->sessions[seat->active == seat->sessions];

    if (w->machine.lid_closed || seat->active->adjusts || !seat->active->exists)
        return;
    person_works(w, SEC(1));
    deactivate(w);
    activate(w, other);
    if (!other->exists) {
        set_mode(w, TOP_HZ);
        pass_time(w, SEC(1));
        log_in(w, pick(w, 0, KIND_COUNT - 1));
    } else if (other->kind != KIND_CONSOLE) {
        w->wish.rate_changes_by_hand += other->hz == LOW_HZ;
        other->resets++;
        desktop_arranges_monitors(w, other->hz);
        w->is_unsettled = true;
    } else {
        set_mode(w, TOP_HZ);
    }
}

static bool another_program_dims(const World *w) {
    return w->wish.cover != NO_COVER || w->seat.awaits_restore || w->seat.active->dims;
}

static void kill_agent(World *w) {
    bool asked = desktop_asks(w);

    if (another_program_dims(w))
        wish_excuse(w, EXCUSE_RESTART);
    if (w->wish.cover == NO_COVER || !w->wish.cover_is_meant)
        wish_session_ends(w);
    agent_end(w);
    desktop_changes_route(w, asked);
}

/* systemd starts a killed agent again after 2 s. */
static void restart_agent(World *w) {
    Session *s = w->seat.active;

    if (s->kind == KIND_CONSOLE || w->machine.lid_closed || s->adjusts || s->hdr ||
        (another_program_dims(w) && !one_in(w, 4)))
        return;
    settle(w);
    if (s->agent) {
        w->seat.agent_is_starting = !one_in(w, 4);
        kill_agent(w);
        if (!w->seat.agent_is_starting)
            return;
        pass_time(w, SEC(2));
        settle(w);
    } else if (s->kind >= KIND_GNOME) {
        wish_excuse(w, EXCUSE_NO_AGENT); /* it may take what was written for the login's */
    }
    agent_start(w);
    follow_idleness(w);
}

static void end_in_a_dim(World *w) {
    static void (*const ends[])(World *) = {log_in_or_out, switch_user, restart_agent};

    if (another_program_dims(w) || w->seat.is_idle)
        return;
    settle(w);
    wish_dim(w, true);
    tell(w, (Event){.kind = EVENT_DIM, .duration = setup_dim_fade(&w->daemon.setup)});
    wish_fade(w, SEC(6));
    pass_time(w, pick_delay(w, SEC(5)));
    ends[pick(w, 0, ARRAY_SIZE(ends) - 1)](w);
    story_rest(w);
}

static void toggle_extension(World *w) {
    Session *s = w->seat.active;
    bool asked = desktop_asks(w);

    if (s->kind != KIND_GNOME || s->adjusts || !wish_is_plain(w) || w->seat.awaits_restore)
        return;
    pass_time(w, SEC(6));
    settle(w);
    s->can_ask = !s->can_ask;
    desktop_changes_route(w, asked);
    agent_reports(w);
    w->is_unsettled = true;
}

static void toggle_adjusting(World *w) {
    Session *s = w->seat.active;

    if (!s->agent || !(desktop_asks(w) || desktop_carries(w)) || !wish_is_plain(w) ||
        wish_light_is_due(w) ||
        (desktop_carries(w) && DISTANCE(w->machine.sysfs, desktop_own_level(w)) > 3))
        return;
    /* What KWin writes for the room's light, it writes whatever the share. */
    s->adjusts = !s->adjusts && !(desktop_carries(w) && has_shares(w));
    s->offset = 0;
    w->wish.teaches = false;
}

static void toggle_hdr(World *w) {
    Session *s = w->seat.active;

    if (s->kind != KIND_PLASMA || !s->agent || s->adjusts || !wish_is_plain(w) || !is_lit(w))
        return;
    /* A KWin that need not move tells nobody that it has arrived. */
    if (s->hdr && !s->can_ask && w->wish.percent.high > 99)
        wish_excuse(w, EXCUSE_ABOVE_KWIN);
    s->hdr = !s->hdr;
    agent_reports(w);
    settle(w);
    kwin_animates(w);
}

static void upset_desktop(World *w) {
    Session *s = w->seat.active;

    settle(w);
    switch (s->agent ? pick(w, 0, 6) : 7) {
    case 0:
        s->hold = !s->hold;
        break;
    case 1:
        s->variable = !s->variable;
        break;
    case 2:
        s->ignores_requests = !s->ignores_requests;
        w->wish.rate_changes_by_hand += 3;
        break;
    case 3:
        toggle_hdr(w);
        break;
    case 4:
    case 5:
        toggle_adjusting(w);
        break;
    case 6:
        s->refuses_picture = !s->refuses_picture;
        wish_fade(w, SEC(1));
        break;
    default:
        w->machine.console = one_in(w, 2) ? CONSOLE_FREE : pick(w, CONSOLE_FREE, CONSOLE_UNKNOWN);
        tell(w, (Event){.kind = EVENT_SEAT});
    }
    agent_reports(w);
    settle(w);
}

const Step seat_steps[] = {
    STEP(3, log_in_or_out),
    STEP(2, switch_user),
    STEP(2, restart_agent),
    STEP(1, toggle_extension),
    STEP(4, upset_desktop),
    STEP(2, end_in_a_dim),
    {0},
};
