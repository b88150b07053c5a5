/* SPDX-License-Identifier: MIT */
/* In a step, the event changes facts, and then each part does what the facts call for. */
#include <math.h>

#include "parts.h"

Policy *policy_new(void) {
    return xcalloc(1, sizeof(Policy));
}

void policy_free(Policy *p) {
    free(p);
}

static void on_start(Policy *p, const Event *event) {
    const Start *start = &event->start;

    *p = (Policy){
        .now = p->now,
        .actions = p->actions,
        .power = start->power,
        .restarted = start->restarted,
        .saved = start->saved,
        .handover = start->handover,
        .level.own = {.percent = -1,
                      .chosen = {start->saved.percent, start->saved.battery_percent}},
        .to_save = {start->saved.percent, start->saved.battery_percent},
        .screen.gamma_is_dark = start->handover.gamma_is_dark,
        .light.filter.assumed_lux = -1,
        .track.on_battery = start->power.on_battery,
    };
}

static void on_configure(Policy *p, const Event *event) {
    Setup before = p->setup;
    bool is_new_device = event->setup.device != before.device;

    if (is_new_device)
        lease_end(p);
    p->setup = event->setup;
    p->plain_curve = p->setup.curve;
    if (p->setup.device) {
        Response response = feedback_recall(p);

        scale_follow(p, is_new_device ? NULL : &before.curve, &response);
    }
    if (!p->configured)
        power_advance(p);
    /* A new threshold has no past. */
    p->track.is_low &=
        p->setup.keys.saver_below_percent == before.keys.saver_below_percent || !p->configured;
    level_configure(p, is_new_device, event->level);
    /* Somebody may have written just now. */
    if (is_new_device || p->setup.dwell > before.dwell)
        ramp_hold(p);
    light_configure(p);
    rate_configure(p, &before);
    p->configured = true;
    p->restarted = false;
}

/* Called at the moments after which the laptop may lose its power. */
static void retry_saving(Policy *p) {
    if (p->saving_fails)
        p->save_at = p->now;
}

/* Ends a dim, and cuts a ramp short so that the next write is its last. */
static void on_stop(Policy *p, UNUSED const Event *event) {
    p->stopping = true;
    desktop_reset(p, false);
    retry_saving(p);
    p->light.need = SENSOR_UNUSED;
    p->actions.todo |= ACTION_SENSOR_NEED;
    rate_close_card(p);
    level_undim(p);
    lease_end(p);
    p->backlight.ramp.duration = 0;
    p->screen.asking = false; /* logind's answer would come too late */
    screen_may_have_changed(p);
}

static void on_lid(Policy *p, const Event *event) {
    if (!event->on && !p->screen.lid_opened)
        ramp_rewrite(p);
    if (event->on != p->screen.lid_closed)
        rate_expect_reset(p);
    p->screen.lid_closed = event->on;
    p->screen.lid_opened = !event->on;
}

static void on_sleep(Policy *p, const Event *event) {
    bool woke = p->screen.asleep && !event->on;

    p->screen.asleep = event->on;
    retry_saving(p);
    if (!woke)
        return;
    ramp_hold(p);
    ramp_rewrite(p);
    rate_expect_reset(p);
    rate_recheck(p, TIME_SEAT_CALM);
}

static void on_request(Policy *p, const Event *event) {
    if (event->kind == EVENT_SET)
        request_set(p, event->percent, event->duration, CAUSE_REQUEST);
    else
        request_step(p, event->percent, event->duration, CAUSE_REQUEST);
}

static void on_dim(Policy *p, const Event *event) {
    if (event->kind == EVENT_DIM)
        level_dim(p, event->duration, CAUSE_DIM);
    else
        level_undim(p);
}

static void on_reapply(Policy *p, UNUSED const Event *event) {
    lease_end(p);
    level_reapply(p);
    p->backlight.uevent_by = 0;
}

static void on_saved(Policy *p, const Event *event) {
    p->is_saving = false;
    p->saving_fails = event->failed;
}

static void on_handed_over(Policy *p, const Event *event) {
    if (event->failed)
        lease_end(p);
}

static void (*const handlers[EVENT_KIND_COUNT])(Policy *p, const Event *event) = {
    [EVENT_START] = on_start,       [EVENT_CONFIGURE] = on_configure,
    [EVENT_STOP] = on_stop,         [EVENT_UEVENT] = writer_uevent,
    [EVENT_POWER] = power_hear,     [EVENT_LID] = on_lid,
    [EVENT_SLEEP] = on_sleep,       [EVENT_HOTPLUG] = rate_hotplug,
    [EVENT_SENSOR] = light_hear,    [EVENT_SESSION] = seat_session,
    [EVENT_SEAT] = seat_switch,     [EVENT_DESKTOP] = seat_desktop,
    [EVENT_ASK] = desktop_ask,      [EVENT_EXPECT_WRITES] = desktop_expect_writes,
    [EVENT_SET] = on_request,       [EVENT_ADJUST] = on_request,
    [EVENT_DIM] = on_dim,           [EVENT_UNDIM] = on_dim,
    [EVENT_REAPPLY] = on_reapply,   [EVENT_AUTO] = light_choose,
    [EVENT_FORGET] = light_forget,  [EVENT_MODE] = rate_choose,
    [EVENT_TRY] = rate_try,         [EVENT_RELEASE] = rate_release,
    [EVENT_LEASE] = lease_take,     [EVENT_SET_LEVEL] = request_set_level,
    [EVENT_PICK] = rate_pick,       [EVENT_HOLD] = power_hold,
    [EVENT_WRITTEN] = ramp_wrote,   [EVENT_WRITE_FAILED] = ramp_failed,
    [EVENT_READING] = reading_hear, [EVENT_SCREEN] = screen_answer,
    [EVENT_RATE] = rate_result,     [EVENT_CAUGHT_UP] = desktop_caught_up,
    [EVENT_PICTURE] = picture_done, [EVENT_GAMMA_RESET] = picture_gamma_reset,
    [EVENT_SAVED] = on_saved,       [EVENT_HANDED_OVER] = on_handed_over,
};

static bool waits_for_screen(const Policy *p) {
    return p->backlight.state == WRITE_WAITING && !screen_is_lit(p);
}

/* A restarted daemon keeps the level that it finds on the backlight. It has to be told if that
 * level is a dim, a lease or a step of a ramp, or depends on a hold or a power state. */
static Handover make_handover(const Policy *p) {
    const Brightness *own = &p->level.own;
    const BacklightState *b = &p->backlight;
    bool is_saved = own->percent == own->chosen[uses_battery_level(p)];
    bool passing = b->lease.held || ramp_is_owed(p) || b->foreign.state == FOREIGN_DESKTOP ||
                   p->track.held || share_is_set(p) ||
                   level_own(p) != curve_level_for(&p->setup.curve, share_light(p, own->percent));

    return passing || !is_saved || p->screen.gamma_is_dark
               ? (Handover){true, passing, own->percent, p->screen.gamma_is_dark}
               : (Handover){0};
}

static void keep_state(Policy *p) {
    Handover old = p->handover, new = p->setup.device ? make_handover(p) : old;
    const double *chosen = p->level.own.chosen;

    p->handover = new;
    if (new.present != old.present || new.passing != old.passing || new.percent != old.percent ||
        new.gamma_is_dark != old.gamma_is_dark)
        p->actions.todo |= ACTION_HAND_OVER;

    if (chosen[0] != p->to_save[0] || chosen[1] != p->to_save[1])
        p->save_at = p->now + TIME_TO_SAVE;
    memcpy(p->to_save, chosen, sizeof(p->to_save));
    if (p->save_at > 0 && (p->screen.asleep || p->stopping || is_due(p, p->save_at))) {
        p->actions.todo |= ACTION_SAVE;
        p->save_at = 0;
    }
    /* A choice that may yet be undone stays out of a save that something else has caused. */
    if (p->save_at == 0 || p->level.undo == UNDO_NONE) {
        p->saved.percent = chosen[0];
        p->saved.battery_percent = chosen[1];
    }
}

/* Whether the event's level may show another program's write. After paneld's own write it cannot,
 * and nor on a device that is new. */
static bool brings_reading(const Policy *p, const Event *e) {
    return p->setup.device && e->level != LEVEL_UNKNOWN && e->kind != EVENT_WRITTEN &&
           e->kind != EVENT_WRITE_FAILED &&
           (e->kind != EVENT_CONFIGURE || e->setup.device == p->setup.device);
}

static void advance_backlight(Policy *p) {
    if (!p->setup.device || feedback_advance(p))
        return;
    if (p->backlight.lease.held)
        lease_advance(p);
    else
        ramp_advance(p);
}

Actions policy_step(Policy *p, usec_t now, const Event *event) {
    p->now = now;
    p->actions = (Actions){
        .wake_at = USEC_NEVER, .desktop_was = p->desktop.state, .desktop_is = p->desktop.state};
    p->screen.fresh = false;

    if (brings_reading(p, event))
        writer_read(p, (uint32_t)event->level);
    if (handlers[event->kind])
        handlers[event->kind](p, event);
    if (!p->configured)
        return p->actions;

    lease_expire(p);
    power_advance(p);
    if (!p->stopping) {
        rate_advance(p, event);
        seat_advance(p);
        light_advance(p);
    }
    writer_advance(p);
    level_advance(p);
    desktop_advance(p, event);
    advance_backlight(p);
    picture_advance(p);
    keep_state(p);
    p->is_saving |= (p->actions.todo & ACTION_SAVE) != 0;
    p->actions.desktop_is = p->desktop.state;
    if (p->stopping && p->backlight.state != WRITE_RUNNING)
        p->actions.wake_at = USEC_NEVER;
    return p->actions;
}

static LevelStatus level_status(const Policy *p) {
    if (!p->setup.device)
        return LEVEL_NO_BACKLIGHT;
    if (p->backlight.failing)
        return LEVEL_FAILING;
    if (p->desktop.facts.adjusts)
        return LEVEL_DESKTOP_ADJUSTS;
    if (level_is_conceded(p))
        return LEVEL_CONCEDED;
    return waits_for_screen(p) ? LEVEL_WAITS_FOR_SCREEN : LEVEL_FINE;
}

PolicyView policy_view(const Policy *p) {
    const BacklightState *b = &p->backlight;
    const Curve *curve = &p->setup.curve;
    PolicyView view = {
        .saved = &p->saved,
        .curve = curve,
        .handover = p->handover,
        .stopping = p->stopping,
        .saving_fails = p->saving_fails,
        .desktop = p->desktop.state,
        .slider = p->level.own.percent,
        .slider_level = p->desktop.level,
        .level_status = level_status(p),
        .applied_level = b->applied,
        .is_foreign = b->foreign.state != FOREIGN_NONE,
        .picture = picture_darkens(p) ? level_picture(p) : 100,
        .darkest_picture = b->lease.terms.picture > 0
                               ? b->lease.terms.picture
                               : curve_picture_for(curve, curve_light(curve, 0)),
        .sent_picture = p->picture.sent,
        .dimmed = p->session.dimmed,
        .leased = b->lease.held,
        .idle_dim_sec = (uint32_t)ceil(idle_dim_sec(p)),
        .light_status = light_status(p),
        .learning = p->light.correction.state,
        .sensor_need = p->light.need,
        .lux = p->light.filter.assumed_lux,
        .power_state = p->track.state,
        .power_reason = power_reason(p),
        .power_wait = p->track.wait,
        .power_need = p->track.need,
        .light_share = 100 * share_now(p),
        .held = p->track.held,
        .rate_status = p->rate.status,
        .mode = rate_mode(p),
        .hz = p->display.hz,
        .goal_hz = p->display.asked_hz > 0 ? p->display.asked_hz : rate_goal(p),
        .replaced_hz = rate_owed(p),
        .on_trial = is_on_trial(p),
        .lacks_trial = rate_lacks_trial(p),
        .through_agent = p->display.agent > 0,
    };

    /* While writes fail, the target is a wish, and clients are shown what is on the screen. */
    if (p->setup.device) {
        view.level = b->failing                            ? b->applied
                     : b->foreign.state == FOREIGN_DESKTOP ? level_own(p)
                                                           : level_shown(p);
        view.percent = b->failing ? level_applied_percent(p) : level_reported_percent(p);
    }
    return view;
}
