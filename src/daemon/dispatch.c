/* SPDX-License-Identifier: MIT */
#include <errno.h>

#include "panel.h"
#include "paneld/linux/log.h"
#include "paneld/policy/event-text.h"

static usec_t read_clock(UNUSED Runner *runner) {
    return now_us();
}

static int32_t read_level(Runner *runner) {
    Panel *panel = runner->userdata;
    uint32_t level = 0;

    if (!panel->backlight || attribute_read(&panel->backlight->level, &level) < 0)
        return LEVEL_UNKNOWN;
    return (int32_t)level;
}

static void observe(Runner *runner, usec_t now, const Event *event, const Actions *actions) {
    Panel *panel = runner->userdata;

    if (log_is_verbose()) {
        CLEANUP_FREE char *line = step_format(now, event, actions);

        log_debug("%s: %s", panel->connector->name, line);
    }
    history_add(&panel->history, actions, &runner->view, runner->view.curve);
}

/* The only function that writes a backlight. */
static Event write_level(Panel *panel, uint32_t level) {
    int r = attribute_write(&panel->backlight->level, level);

    if (r == 0)
        return (Event){.kind = EVENT_WRITTEN, .level = (int32_t)level};
    panel->write_error = r;
    return (Event){.kind = EVENT_WRITE_FAILED, .busy = r == -EBUSY};
}

static Event read_screen(const Panel *panel) {
    return (Event){
        .kind = EVENT_SCREEN,
        .screen = {.dpms_off = connector_dpms_is_off(panel->connector),
                   .disabled = connector_is_disabled(panel->connector),
                   .backlight_off = panel->backlight && backlight_is_off(panel->backlight)}};
}

static Event read_back(Panel *panel) {
    Event event = {.kind = EVENT_READING};

    event.reading.is_known = panel->backlight && !connector_dpms_is_off(panel->connector) &&
                             connector_power_savings(panel->connector) == 0 &&
                             attribute_read(&panel->backlight->actual, &event.reading.value) >= 0;
    return event;
}

static int on_lid(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    Event event = read_screen(userdata);

    event.screen.lid_closed = logind_reply_is_closed(reply);
    dispatch(userdata, event);
    return 0;
}

/* The lid needs no question if the screen is off anyway, and a stop has no time for one. */
static void ask_screen(Panel *panel) {
    Event event = read_screen(panel);

    /* A mux disables the old connector only after its last event. */
    if (event.screen.disabled && panel->twin && !connector_is_disabled(panel->twin))
        timer_set(&panel->manager->rescan_timer, now_us());
    panel->lid_call = sd_bus_slot_unref(panel->lid_call);
    if (event.screen.dpms_off || event.screen.backlight_off || panel->runner.view.stopping ||
        logind_ask_lid(&panel->manager->logind, &panel->lid_call, on_lid, panel) < 0)
        runner_step(&panel->runner, event);
}

static Event set_console_rate(Panel *panel, double hz) {
    const Rates *rates = &panel->limits.rates;
    Event event = {.kind = EVENT_RATE};
    int r = kms_set_rate(&panel->kms, panel->connector, hz,
                         !rates->low_is_listed && hz == rates->low_hz ? &rates->low : NULL,
                         &event.rate.before_hz, &event.rate.after_hz);

    string_replace(&panel->rate_failure, r < 0 ? xstrdup(kms_strerror(r)) : NULL);
    event.rate.refused = r == -EINVAL;
    event.rate.held = panel->kms.fd >= 0;
    return event;
}

static int on_rate_set(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *ret_error) {
    const sd_bus_error *error = sd_bus_message_get_error(reply);
    Panel *panel = userdata;

    string_replace(&panel->rate_failure, error ? bus_error_text(error) : NULL);
    dispatch(panel, (Event){.kind = EVENT_RATE,
                            .rate.refused = sd_bus_error_has_name(error, ERROR_RATE_NOT_LISTED)});
    return 0;
}

static void set_rate(Panel *panel, const Agent *agent) {
    const AgentOutput *output = agent_find_output(agent, panel->connector->name, panel->index);

    panel->rate_call = sd_bus_slot_unref(panel->rate_call);
    if (!panel->runner.view.through_agent)
        runner_step(&panel->runner, set_console_rate(panel, panel->runner.view.goal_hz));
    else if (!output || agent_set_rate(agent, &panel->rate_call, output, panel->runner.view.goal_hz,
                                       on_rate_set, panel) < 0)
        runner_step(&panel->runner, (Event){.kind = EVENT_RATE});
}

/* An error ends the wait too: the agent has gone, or is too old to know the question. */
static int on_synced(UNUSED sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    dispatch(userdata, (Event){.kind = EVENT_CAUGHT_UP});
    return 0;
}

static void sync_desktop(Panel *panel, const Agent *agent) {
    panel->sync_call = sd_bus_slot_unref(panel->sync_call);
    if (!agent || agent_sync(agent, &panel->sync_call, on_synced, panel) < 0)
        runner_step(&panel->runner, (Event){.kind = EVENT_CAUGHT_UP});
}

/* The agent reports by itself what stands in the way. */
static int on_picture_set(UNUSED sd_bus_message *reply, void *userdata,
                          UNUSED sd_bus_error *error) {
    dispatch(userdata, (Event){.kind = EVENT_PICTURE});
    return 0;
}

static void set_picture(Panel *panel, const Agent *agent) {
    const AgentOutput *output = agent_find_output(agent, panel->connector->name, panel->index);

    panel->picture_call = sd_bus_slot_unref(panel->picture_call);
    if (!output || agent_set_picture(agent, &panel->picture_call, output,
                                     panel->runner.view.sent_picture, on_picture_set, panel) < 0)
        runner_step(&panel->runner, (Event){.kind = EVENT_PICTURE});
}

static Event reset_gamma(Panel *panel) {
    int r = kms_reset_gamma(&panel->kms, panel->connector);

    if (r < 0)
        log_warning("%s: cannot lighten the console's picture: %s.", panel->connector->name,
                    kms_strerror(r));
    return (Event){.kind = EVENT_GAMMA_RESET, .failed = r < 0};
}

static void claim_sensor(Manager *m) {
    SensorNeed need = SENSOR_UNUSED;

    FOREACH_PANEL(panel, m)
        need = MAX(need, panel->runner.view.sensor_need);
    sensor_set_need(&m->sensor, need);
}

Event panel_note_saved(Panel *panel) {
    if (panel_restores(panel))
        store_set_restored(&panel->manager->store, panel->backlight->name, true);
    return (Event){.kind = EVENT_SAVED, .failed = panel->saved->error < 0};
}

static void carry_out(Runner *runner, Action action) {
    Panel *panel = runner->userdata;
    Manager *m = panel->manager;
    const Agent *agent = agents_active(&m->agents, &m->seat);

    switch (action) {
    case ACTION_CLOSE_CARD:
        kms_close(&panel->kms);
        break;
    case ACTION_WRITE:
        runner_step(runner, write_level(panel, runner->pending.level));
        break;
    case ACTION_MOVE_SLIDER:
        if (agent)
            agent_set_slider(agent, runner->view.slider);
        break;
    case ACTION_HAND_LEVEL:
        if (agent)
            agent_set_level(agent, runner->view.slider_level, panel->backlight->max_brightness);
        break;
    case ACTION_SAVE:
        if (store_save(panel->saved, runner->view.saved))
            runner_step(runner, panel_note_saved(panel));
        break;
    case ACTION_HAND_OVER:
        panel->handover_error = store_hand_over(panel->saved, runner->view.handover);
        runner_step(runner,
                    (Event){.kind = EVENT_HANDED_OVER, .failed = panel->handover_error < 0});
        break;
    case ACTION_SET_RATE:
        set_rate(panel, agent);
        break;
    case ACTION_ASK_SCREEN:
        ask_screen(panel);
        break;
    case ACTION_ASK_CONSOLE:
        if (systemd_ask_console(&panel->systemd) < 0)
            runner_step(runner, (Event){.kind = EVENT_CONSOLE, .console = CONSOLE_UNKNOWN});
        break;
    case ACTION_SENSOR_NEED:
        claim_sensor(m);
        runner_step(runner, (Event){.kind = EVENT_SENSOR, .sensor = sensor_facts(&m->sensor)});
        break;
    case ACTION_SYNC_DESKTOP:
        sync_desktop(panel, agent);
        break;
    case ACTION_SET_PICTURE:
        set_picture(panel, agent);
        break;
    case ACTION_POWER_NEED:
        supplies_follow_needs(m);
        break;
    case ACTION_READ_BACK:
        runner_step(runner, read_back(panel));
        break;
    case ACTION_RESET_GAMMA:
        runner_step(runner, reset_gamma(panel));
        break;
    }
}

const Host panel_host = {read_clock, read_level, observe, carry_out};

void dispatch_quietly(Panel *panel, Event event) {
    runner_run(&panel->runner, event);
    timer_set(&panel->timer, panel->runner.pending.wake_at);
}

void dispatch(Panel *panel, Event event) {
    dispatch_quietly(panel, event);
    status_log(panel);
    if (panel->object)
        bus_panel_announce(panel);
}
