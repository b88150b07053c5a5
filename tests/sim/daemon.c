/* SPDX-License-Identifier: MIT */
#include "paneld/policy/event-text.h"
#include "world.h"

static Event screen_event(const World *w, bool knows_lid) {
    return (Event){.kind = EVENT_SCREEN,
                   .screen = {.dpms_off = w->machine.dpms_off || is_disabled(w),
                              .disabled = is_disabled(w),
                              .lid_closed = knows_lid && w->machine.lid_closed}};
}

static void on_lid_answer(World *w, UNUSED uint32_t value) {
    tell(w, screen_event(w, true));
}

static void on_systemd_answer(World *w, UNUSED uint32_t value) {
    tell(w, (Event){.kind = EVENT_CONSOLE, .console = w->machine.console});
}

static Event sensor_event(const World *w) {
    Event event = {.kind = EVENT_SENSOR};

    if (w->machine.has_sensor && w->daemon.runner.view.sensor_need == SENSOR_CLAIMED)
        event.sensor = (SensorFacts){SENSOR_READING, w->machine.lux};
    else if (w->machine.has_sensor && w->daemon.runner.view.sensor_need == SENSOR_WATCHED)
        event.sensor.state = SENSOR_PRESENT;
    return event;
}

void tell_sensor(World *w) {
    tell(w, sensor_event(w));
}

void tell_session(World *w) {
    const Session *s = w->seat.active;

    tell(w, (Event){.kind = EVENT_SESSION,
                    .session = {.id = w->seat.serial,
                                .graphical = s->kind != KIND_CONSOLE,
                                .vacant = !is_logged_in(w),
                                .idle_inhibited = w->seat.idle_inhibited}});
}

static void on_claim_answer(World *w, UNUSED uint32_t value) {
    tell_sensor(w);
}

static Event set_console_rate(World *w, double hz) {
    Machine *m = &w->machine;
    Event event = {.kind = EVENT_RATE};

    if (w->seat.active->kind != KIND_CONSOLE)
        return event;
    event.rate.before_hz = m->hz;
    event.rate.refused = m->refuses_low && hz == LOW_HZ;
    if (!event.rate.refused && hz != m->hz) {
        set_mode(w, hz);
        firmware_acts(w);
    }
    event.rate.after_hz = m->hz;
    event.rate.held = m->card_held = m->hz != w->daemon.setup.native_hz;
    return event;
}

static usec_t read_clock(Runner *runner) {
    return ((World *)runner->userdata)->now;
}

static int32_t read_level(Runner *runner) {
    const World *w = runner->userdata;

    return w->daemon.setup.device ? (int32_t)w->machine.sysfs : LEVEL_UNKNOWN;
}

static void observe(Runner *runner, usec_t now, const Event *event, const Actions *actions) {
    World *w = runner->userdata;
    Daemon *d = &w->daemon;

    w->event_count++;
    if (w->trace) {
        CLEANUP_FREE char *line = step_format(now, event, actions);

        fprintf(w->trace, "sim: %s\n", line);
    }

    rules_check_event(w, event, actions);
    d->told[event->kind] = *event;
}

static void carry_out(Runner *runner, Action action) {
    World *w = runner->userdata;
    Daemon *d = &w->daemon;

    if (++d->actions > 100)
        rule_breaks(w, 10, "the policy spins");
    if (w->broken_rule)
        return;
    switch (action) {
    case ACTION_WRITE: {
        bool taken = write_backlight(w, runner->pending.level, BY_PANELD);

        runner_step(runner, (Event){.kind = taken ? EVENT_WRITTEN : EVENT_WRITE_FAILED,
                                    .level = (int32_t)w->machine.sysfs});
        break;
    }
    case ACTION_MOVE_SLIDER:
        agent_is_told(w, action, runner->view.slider);
        break;
    case ACTION_HAND_LEVEL:
        agent_is_told(w, action, runner->view.slider_level);
        break;
    case ACTION_SAVE:
        rules_check_save(w);
        if (!w->machine.disk_is_full)
            d->disk = *runner->view.saved;
        runner_step(runner, (Event){.kind = EVENT_SAVED, .failed = w->machine.disk_is_full});
        break;
    case ACTION_HAND_OVER:
        if (!w->machine.run_is_full)
            d->mark = runner->view.handover;
        runner_step(runner, (Event){.kind = EVENT_HANDED_OVER, .failed = w->machine.run_is_full});
        break;
    case ACTION_CLOSE_CARD:
        if (w->machine.card_held && w->seat.active->kind == KIND_CONSOLE) {
            set_mode(w, d->setup.native_hz);
            firmware_acts(w);
        }
        w->machine.card_held = false;
        break;
    case ACTION_SET_RATE:
        if (d->told[EVENT_DESKTOP].desktop.id)
            agent_is_told(w, action, runner->view.goal_hz);
        else
            runner_step(runner, set_console_rate(w, d->runner.view.goal_hz));
        break;
    case ACTION_ASK_SCREEN:
        cancel(w, on_lid_answer);
        if (w->machine.dpms_off || is_disabled(w) || d->told[EVENT_STOP].kind == EVENT_STOP)
            runner_step(runner, screen_event(w, false));
        else
            soon(w, pick_delay(w, MSEC(100)), on_lid_answer, 0);
        break;
    case ACTION_ASK_CONSOLE:
        cancel(w, on_systemd_answer);
        soon(w, pick_delay(w, MSEC(500)), on_systemd_answer, 0);
        break;
    case ACTION_SENSOR_NEED:
        if (d->runner.view.sensor_need == SENSOR_CLAIMED)
            soon(w, pick_delay(w, SEC(1)), on_claim_answer, 0);
        else
            runner_step(runner, sensor_event(w));
        break;
    case ACTION_SET_PICTURE:
        agent_is_told(w, action, runner->view.sent_picture);
        break;
    case ACTION_RESET_GAMMA:
        w->machine.gamma = 0;
        runner_step(runner, (Event){.kind = EVENT_GAMMA_RESET});
        break;
    case ACTION_POWER_NEED:
    case ACTION_READ_BACK:
        break;
    case ACTION_SYNC_DESKTOP:
        agent_is_told(w, action, 0);
        break;
    }
}

void tell(World *w, Event event) {
    w->daemon.actions = 0;
    if (w->daemon.runner.policy && !w->broken_rule)
        runner_run(&w->daemon.runner, event);
}

void daemon_start(World *w, bool restarted) {
    static const Host host = {read_clock, read_level, observe, carry_out};
    Daemon *d = &w->daemon;

    memset(d->told, 0, sizeof(d->told));
    d->told[EVENT_POWER].power = w->machine.power;
    if (!restarted)
        d->mark = (Handover){0};
    runner_init(&d->runner, &host, w);
    tell(w, (Event){.kind = EVENT_START, .start = {d->disk, d->mark, restarted, w->machine.power}});
    tell_session(w);
    tell(w, (Event){.kind = EVENT_CONFIGURE, .setup = d->setup});
    agent_reports(w);
    w->is_unsettled = true;
}

void daemon_end(World *w, bool cleanly) {
    Daemon *d = &w->daemon;

    if (cleanly) {
        tell(w, (Event){.kind = EVENT_STOP});
        for (usec_t limit = w->now + SEC(1);
             d->runner.pending.wake_at != USEC_NEVER && !w->broken_rule;) {
            w->now = MAX(w->now, d->runner.pending.wake_at);
            tell(w, (Event){.kind = EVENT_TIMER});
            if (w->now > limit)
                rule_breaks(w, 10, "the daemon does not stop");
        }
    }
    if (!cleanly && !w->machine.dpms_off) /* what firmware did behind sysfs dies with the daemon */
        w->machine.duty = w->machine.sysfs;
    if (w->machine.card_held && w->seat.active->kind == KIND_CONSOLE)
        set_mode(w, d->setup.native_hz);
    w->machine.card_held = false;
    agent_forget_messages(w);
    for (size_t i = 0; i < ARRAY_SIZE(w->seat.sessions); i++)
        w->seat.sessions[i].picture = 0;
    runner_finish(&d->runner);
    deliver_uevents(w);
    cancel(w, on_lid_answer);
    cancel(w, on_systemd_answer);
}
