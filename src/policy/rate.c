/* SPDX-License-Identifier: MIT */
#include "paneld/firmware/timing.h"
#include "parts.h"

#define ATTEMPTS_MAX 3
#define SETBACKS_MAX 3

static bool has_low_rate(const Policy *p) {
    return p->setup.low_hz > 0;
}

static bool is_lowest(const Policy *p, double hz) {
    return has_low_rate(p) && rate_same(hz, p->setup.low_hz);
}

/* Whether this rate may be paneld's doing, and so is paneld's to undo. */
static bool is_low(const Policy *p, double hz) {
    const Setup *s = &p->setup;

    if (hz == 0 || (rate_same(hz, p->rate.picked_hz) && !p->rate.is_picked_by_hand))
        return hz > 0;
    if (p->display.replaced_hz > 0 && rate_same(hz, p->display.given_hz) &&
        !rate_same(hz, p->display.replaced_hz))
        return true;
    return is_lowest(p, hz) || (!rate_same(hz, s->native_hz) &&
                                (rate_same(hz, s->battery_hz) || rate_same(hz, s->saver_hz)));
}

RefreshMode rate_mode(const Policy *p) {
    return p->saved.has_refresh_mode ? p->saved.refresh_mode : p->setup.keys.refresh_mode;
}

bool rate_lacks_trial(const Policy *p) {
    return p->setup.low_needs_trial && !is_lowest(p, p->saved.confirmed_hz);
}

static bool mode_allows_low(const Policy *p) {
    return (rate_mode(p) == REFRESH_AUTO || rate_mode(p) == REFRESH_LOW) && !rate_lacks_trial(p);
}

static bool is_variable(const Policy *p) {
    return p->desktop.facts.variable && !p->setup.keys.switch_under_vrr;
}

/* The rate that the low rate replaced. In mode unmanaged, it is put back only after a trial or a
 * lease. */
static double rate_to_go_back_to(const Policy *p) {
    return p->saved.on_trial || p->saved.rate_is_leased || rate_mode(p) != REFRESH_UNMANAGED
               ? p->display.replaced_hz
               : 0;
}

double rate_owed(const Policy *p) {
    return is_low(p, p->display.hz) ? rate_to_go_back_to(p) : 0;
}

/* What auto wants in this power state, or 0 for the desktop's own. */
static double rate_for_power(const Policy *p) {
    const Setup *s = &p->setup;
    double hz = p->track.in_effect == POWER_SAVER && s->saver_hz > 0 ? s->saver_hz : s->battery_hz;

    if (hz == 0 && (!s->low_lacks_yes || p->saved.has_refresh_mode))
        hz = s->low_hz;
    return p->track.in_effect == POWER_AC || !mode_allows_low(p) || rate_same(hz, s->native_hz)
               ? 0
               : hz;
}

double rate_goal(const Policy *p) {
    LeasedRate leased = p->backlight.lease.terms.rate;
    RefreshMode mode = rate_mode(p);

    if (p->rate.released)
        return rate_owed(p);
    if (leased != LEASED_RATE_NONE)
        return leased == LEASED_RATE_LOW ? p->setup.low_hz : p->display.replaced_hz;
    if (has_low_rate(p) && is_on_trial(p))
        return p->setup.low_hz;
    if (p->rate.picked_hz > 0)
        return p->rate.picked_hz;
    if (has_low_rate(p) && mode_allows_low(p) && mode == REFRESH_LOW)
        return p->setup.low_hz;
    if (has_low_rate(p) && rate_for_power(p) > 0)
        return !is_variable(p)           ? rate_for_power(p)
               : p->saved.rate_is_leased ? p->display.replaced_hz
                                         : 0;
    return mode == REFRESH_NATIVE ? p->setup.native_hz : rate_to_go_back_to(p);
}

void rate_retry(Policy *p, Cause cause) {
    Display *d = &p->display;

    p->rate.cause = cause;
    d->attempts = d->setbacks = 0;
    d->retry_at = 0;
    d->console = CONSOLE_FREE;
}

static void set_on_trial(Policy *p, bool on_trial) {
    if (on_trial != p->saved.on_trial)
        p->actions.todo |= ACTION_SAVE;
    p->saved.on_trial = on_trial;
}

static void set_leased(Policy *p, bool is_leased) {
    if (is_leased != p->saved.rate_is_leased)
        p->actions.todo |= ACTION_SAVE;
    p->saved.rate_is_leased = is_leased;
}

static void save_mode(Policy *p, RefreshMode mode) {
    p->saved.has_refresh_mode = true;
    p->saved.refresh_mode = mode;
    p->saved.overridden_mode = p->setup.keys.refresh_mode;
    p->actions.todo |= ACTION_SAVE;
}

/* Whoever was shown the low rate and has never said yes may have been looking at a black screen. */
static void end_trial(Policy *p, bool was_seen) {
    if (was_seen && mode_allows_low(p) && !is_lowest(p, p->saved.confirmed_hz))
        save_mode(p, REFRESH_UNMANAGED);
    if (p->saved.on_trial && !mode_allows_low(p))
        set_leased(p, true);
    set_on_trial(p, false);
    p->rate.trial_until = 0;
    p->rate.trial_seen = false;
    rate_retry(p, CAUSE_RESTORE);
}

static void note_setback(Policy *p) {
    Display *d = &p->display;

    d->setbacks = p->now - d->reached_at > TIME_TO_FORGIVE ? 1 : d->setbacks + 1;
    d->retry_at = p->now + TIME_TO_ANSWER;
    p->rate.cause = CAUSE_RESTORE;
}

/* A desktop may start in the mode that it finds, or in one that it saved on battery. That low rate
 * is still paneld's to undo. */
static void adopt_low_rate(Policy *p) {
    Display *d = &p->display;

    d->replaced_hz = p->rate.inherited_hz;
    if (d->replaced_hz > 0 || (!is_on_trial(p) && (is_variable(p) || !mode_allows_low(p))))
        return;
    d->replaced_hz = d->usual_hz > 0 ? d->usual_hz : p->setup.native_hz;
    if (d->usual_hz > 0 && !is_low(p, rate_goal(p)))
        note_setback(p);
}

/* No desktop says who has changed its rate. But the agent reports every other cause, so a change
 * with no cause is a person's. */
static bool is_picked(const Policy *p, double hz) {
    const Display *d = &p->display;

    return p->desktop.facts.reset_serial > 0 && p->now >= d->resets_until && !p->screen.asleep &&
           !is_on_trial(p) && !p->backlight.lease.held && !p->rate.released &&
           !rate_same(hz, rate_goal(p)) && !(d->attempts > 0 && rate_same(hz, d->given_hz));
}

static void take_pick(Policy *p, double hz) {
    Display *d = &p->display;

    p->rate.picked_hz = rate_mode(p) == REFRESH_UNMANAGED ? 0 : hz;
    p->rate.is_picked_by_hand = true;
    d->replaced_hz = 0;
    if (is_low(p, hz) && rate_mode(p) != REFRESH_UNMANAGED)
        d->replaced_hz = hz;
    rate_retry(p, CAUSE_RESTORE);
}

/* Takes in a rate that was read back, or 0 if it is no longer known. */
static void observe(Policy *p, double hz, Cause cause) {
    Display *d = &p->display;
    bool has_changed = hz > 0 && d->hz > 0 && !rate_same(hz, d->hz);

    if (has_changed && cause == CAUSE_DESKTOP && is_picked(p, hz)) {
        take_pick(p, hz);
        cause = CAUSE_DESKTOP_PICK;
    }

    double goal = rate_goal(p);
    bool was_there = goal > 0 && rate_same(d->hz, goal);
    if (has_changed)
        announce(p, (Change){.cause = cause, .hz = hz});
    d->hz = hz;
    if (hz == 0)
        return;

    if (!is_low(p, hz))
        d->usual_hz = hz;
    else if (d->replaced_hz == 0)
        adopt_low_rate(p);
    p->rate.inherited_hz = 0;
    if (!is_low(p, hz) && !is_low(p, goal) && (has_low_rate(p) || rate_same(hz, d->replaced_hz)))
        d->replaced_hz = 0;

    if (goal > 0 && rate_same(hz, goal)) {
        d->reached_at = was_there ? d->reached_at : p->now;
        d->resets_until = was_there || d->setbacks == 0 ? d->resets_until : 0;
        d->attempts = 0;
    } else if (was_there) {
        note_setback(p);
    }
}

void rate_configure(Policy *p, const Setup *before) {
    const Setup *now = &p->setup;

    /* Of a choice at run time and an edit of the configuration, the later one wins. */
    if (p->saved.has_refresh_mode && p->saved.overridden_mode != now->keys.refresh_mode) {
        p->saved.has_refresh_mode = false;
        p->actions.todo |= ACTION_SAVE;
    }
    if (!p->configured && p->saved.on_trial)
        end_trial(p, true);
    /* A low rate that is no longer allowed goes back, whatever the mode has become. */
    if (before->low_hz > 0 && now->low_hz == 0 && p->display.replaced_hz > 0 &&
        rate_mode(p) == REFRESH_UNMANAGED)
        set_leased(p, true);
    if (now->keys.refresh_mode != before->keys.refresh_mode ||
        now->native_hz != before->native_hz || now->low_hz != before->low_hz ||
        now->battery_hz != before->battery_hz || now->saver_hz != before->saver_hz) {
        rate_end_pick(p);
        rate_retry(p, p->configured ? CAUSE_REQUEST : CAUSE_RESTORE);
    }
}

static void take_request(Policy *p) {
    p->rate.released = false;
    p->rate.picked_hz = 0;
    p->display.refused_hz = 0;
    rate_retry(p, CAUSE_REQUEST);
}

void rate_choose(Policy *p, const Event *event) {
    if (p->rate.trial_seen && (event->mode == REFRESH_AUTO || event->mode == REFRESH_LOW))
        p->saved.confirmed_hz = p->setup.low_hz;
    save_mode(p, event->mode);
    end_trial(p, false);
    take_request(p);
}

void rate_pick(Policy *p, const Event *event) {
    end_trial(p, false);
    take_request(p);
    p->rate.picked_hz = event->hz;
    p->rate.is_picked_by_hand = false;
}

void rate_end_pick(Policy *p) {
    if (p->rate.picked_hz > 0)
        rate_retry(p, CAUSE_POWER_STATE);
    p->rate.picked_hz = 0;
}

void rate_expect_reset(Policy *p) {
    p->display.resets_until = p->now + TIME_TO_RESET;
}

void rate_try(Policy *p, const Event *event) {
    if (!event->on) {
        if (p->rate.trial_seen)
            p->saved.confirmed_hz = 0;
        end_trial(p, p->rate.trial_seen);
        return;
    }
    p->rate.trial_until = p->now + (p->rate.trial_seen ? TIME_TRIAL : TIME_TO_BEGIN_TRIAL);
    set_on_trial(p, true);
    take_request(p);
}

void rate_close_card(Policy *p) {
    if (!p->display.holds_card)
        return;
    p->display.holds_card = false;
    p->actions.todo |= ACTION_CLOSE_CARD;
    ramp_rewrite(p);
}

void rate_release(Policy *p, UNUSED const Event *event) {
    end_trial(p, p->rate.trial_seen);
    p->rate.released = true;
    if (p->display.holds_card)
        observe(p, rate_owed(p), CAUSE_RESTORE);
    rate_close_card(p);
}

void rate_follow_plug(Policy *p) {
    p->rate.settled_at = p->now + TIME_TO_SETTLE;
    /* A desktop's list of modes changes with its resolution; a driver's refusal stands. */
    if (!p->display.is_console)
        p->display.refused_hz = 0;
}

void rate_recheck(Policy *p, usec_t calm_after) {
    Display *d = &p->display;

    p->rate.calm_at = MAX(p->rate.calm_at, p->now + calm_after);
    if (d->is_console && (d->holds_card || d->refused_hz == 0))
        d->hz = 0;
    if (d->holds_card)
        ramp_rewrite(p);
    rate_retry(p, p->rate.cause);
}

void rate_hotplug(Policy *p, UNUSED const Event *event) {
    rate_expect_reset(p);
    if (p->display.holds_card)
        rate_recheck(p, TIME_SEAT_CALM);
}

static void note_replaced(Policy *p, double by_hz) {
    Display *d = &p->display;

    if (is_low(p, by_hz) && d->hz > 0 && !rate_same(d->hz, by_hz) &&
        (!is_low(p, d->hz) || d->replaced_hz == 0))
        d->replaced_hz = d->hz;
}

/* A desktop may keep the low rate over a logout or a power cut. */
static void save_replaced(Policy *p) {
    const char *owner = p->desktop.facts.owner;
    double hz = p->display.replaced_hz;

    if (*owner && state_replaced_hz(&p->saved, owner) != hz) {
        state_set_replaced_hz(&p->saved, owner, hz);
        p->actions.todo |= ACTION_SAVE;
    }

    bool is_back = hz == 0 && p->saved.replaced_count == 0;
    bool mode_keeps_low = mode_allows_low(p) && !is_variable(p);
    if (p->backlight.lease.terms.rate == LEASED_RATE_LOW ||
        (p->rate.picked_hz > 0 && !p->rate.is_picked_by_hand))
        set_leased(p, !mode_keeps_low);
    else if (is_back || (mode_keeps_low && p->display.hz > 0))
        set_leased(p, false);
}

void rate_result(Policy *p, const Event *event) {
    const RateResult *result = &event->rate;
    Display *d = &p->display;
    double asked_hz = d->asked_hz, hz = d->is_console ? result->after_hz : p->desktop.facts.hz;

    if (asked_hz == 0)
        return;
    if (d->is_console) {
        observe(p, result->before_hz, CAUSE_DESKTOP);
        note_replaced(p, asked_hz);
        d->given_hz = asked_hz;
    }
    if (!d->is_console || (hz > 0 && hz != result->before_hz))
        ramp_rewrite(p);

    d->holds_card = result->held;
    d->asked_hz = 0;
    observe(p, hz, rate_same(hz, asked_hz) ? p->rate.cause : CAUSE_DESKTOP);
    if (result->refused)
        d->refused_hz = asked_hz;
    /* The rate to go back to is gone, as after a change of resolution. The top one will do. */
    if (result->refused && rate_same(asked_hz, d->replaced_hz))
        d->replaced_hz = p->setup.native_hz;
}

static RateStatus request(Policy *p, double hz) {
    Display *d = &p->display;

    p->actions.todo |= ACTION_SET_RATE;
    d->asked_hz = hz;
    d->asked_at = p->now;
    d->retry_at = p->now + (TIME_TO_ANSWER << d->attempts++);
    is_due(p, p->now + TIME_FOR_AGENT);
    if (!d->is_console)
        d->given_hz = hz;
    return RATE_CHANGING;
}

/* Whoever opens a card that has no master becomes its master, and a compositor would then fail. */
static RateStatus request_on_console(Policy *p, double hz, const Event *event) {
    static const RateStatus obstacles[] = {[CONSOLE_BOOTING] = RATE_BOOTING,
                                           [CONSOLE_DISPLAY_MANAGER] = RATE_DISPLAY_MANAGER,
                                           [CONSOLE_UNKNOWN] = RATE_SYSTEMD_SILENT};
    Display *d = &p->display;

    if (d->console != CONSOLE_FREE)
        return obstacles[d->console];
    if (!is_due(p, p->rate.calm_at) || d->asking)
        return RATE_SEAT_BUSY;
    if (event->kind == EVENT_CONSOLE && screen_is_on(p))
        return request(p, hz);
    if (!screen_await_on(p))
        return screen_is_on(p) ? RATE_SEAT_BUSY : RATE_SCREEN_OFF;
    d->asking = true;
    p->actions.todo |= ACTION_ASK_CONSOLE;
    return RATE_SEAT_BUSY;
}

static RateStatus request_from_desktop(Policy *p, double hz) {
    const DesktopFacts *desktop = &p->desktop.facts;

    if (!desktop->id)
        return RATE_NO_AGENT;
    if (desktop->hold)
        return RATE_DESKTOP_HOLDS;
    if (desktop->hz == 0)
        return RATE_OUTPUT_OFF;
    /* For an unlisted rate a desktop would make up a timing, which breaks the panel's limits. */
    if (is_lowest(p, hz) && !p->setup.low_is_listed)
        return RATE_REFUSED;
    /* The way back from a lower rate is on the disk before the desktop can save that rate. */
    note_replaced(p, hz);
    save_replaced(p);
    if (hz < desktop->hz && (p->is_saving || p->actions.todo & ACTION_SAVE))
        return RATE_CHANGING;
    /* A change of mode would switch the screen on. */
    if (!screen_await_on(p))
        return screen_is_on(p) ? RATE_CHANGING : RATE_SCREEN_OFF;
    return request(p, hz);
}

static RateStatus pursue_goal(Policy *p, const Event *event) {
    const Display *d = &p->display;
    double goal = rate_goal(p);
    bool is_auto = rate_mode(p) == REFRESH_AUTO && has_low_rate(p);

    if (d->asked_hz > 0)
        return is_due(p, d->asked_at + TIME_FOR_AGENT) ? RATE_AGENT_STUCK : RATE_CHANGING;
    if (p->desktop.facts.fault)
        return RATE_DESKTOP_FAULT;
    if (!power_is_settled(p) && p->track.wait == TIME_TO_SETTLE && is_auto)
        return RATE_SETTLING;
    if (!power_is_settled(p) && is_auto && (goal == 0 || rate_same(d->hz, goal)))
        return RATE_UNSTEADY;
    if (goal == 0)
        return p->rate.released ? RATE_RELEASED : is_variable(p) ? RATE_VARIABLE : RATE_LEFT_ALONE;
    if (rate_same(d->hz, goal))
        return goal == p->rate.picked_hz ? RATE_PICKED : RATE_REACHED;
    if (rate_same(d->refused_hz, goal))
        return RATE_REFUSED;
    if (d->setbacks > SETBACKS_MAX)
        return RATE_OVERRULED;
    if (d->attempts >= ATTEMPTS_MAX)
        return RATE_IGNORED;
    if (!is_due(p, MAX(d->retry_at, rate_mode(p) == REFRESH_AUTO ? p->rate.settled_at : 0)))
        return RATE_CHANGING;
    return d->is_console ? request_on_console(p, goal, event) : request_from_desktop(p, goal);
}

static void follow_owner(Policy *p) {
    const DesktopFacts *desktop = &p->desktop.facts;
    bool is_console = !desktop->id && !p->session.facts.graphical;
    Display *d = &p->display;

    if (desktop->id == d->agent && is_console == d->is_console)
        return;
    if (d->replaced_hz > 0)
        p->rate.inherited_hz = d->replaced_hz;
    rate_close_card(p);
    *d = (Display){.agent = desktop->id,
                   .is_console = is_console,
                   .replaced_hz = state_replaced_hz(&p->saved, desktop->owner)};
    rate_recheck(p, TIME_SEAT_CALM);
}

static void follow_trial(Policy *p) {
    Rate *r = &p->rate;

    if (is_on_trial(p) && !r->trial_seen && is_lowest(p, p->display.hz)) {
        r->trial_seen = true;
        r->trial_until = p->now + TIME_TRIAL;
    }
    if (is_on_trial(p) && is_due(p, r->trial_until))
        end_trial(p, r->trial_seen);
}

void rate_advance(Policy *p, const Event *event) {
    Display *d = &p->display;
    Rate *r = &p->rate;

    follow_owner(p);
    if (event->kind == EVENT_CONSOLE && d->asking) {
        d->asking = false;
        d->console = event->console;
    }
    if (d->asked_hz == 0)
        observe(p, d->is_console ? d->hz : p->desktop.facts.hz, CAUSE_DESKTOP);
    follow_trial(p);
    r->status = pursue_goal(p, event);
    save_replaced(p);
}
