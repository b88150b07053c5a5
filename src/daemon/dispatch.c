/* SPDX-License-Identifier: MIT */
#include <errno.h>

#include "paneld/daemon/panel.h"
#include "paneld/linux/log.h"
#include "paneld/policy/event-text.h"

static int32_t read_level(Panel *panel) {
    uint32_t level = 0;

    if (!panel->backlight || attribute_read(&panel->backlight->level, &level) < 0)
        return LEVEL_UNKNOWN;
    return (int32_t)level;
}

static void step(Panel *panel, Event event, Actions *pending) {
    if (event.kind != EVENT_WRITTEN)
        event.level = read_level(panel);

    usec_t now = now_us();
    Actions actions = policy_step(panel->policy, now, &event);
    if (log_is_verbose()) {
        CLEANUP_FREE char *line = step_format(now, &event, &actions);

        log_debug("%s: %s", panel->connector->name, line);
    }

    panel->view = policy_view(panel->policy);
    history_add(&panel->history, &actions, &panel->view);
    pending->todo |= actions.todo;
    pending->level = actions.level;
    pending->wake_at = actions.wake_at;
}

/* The only function that writes a backlight. */
static Event write_level(Panel *panel, uint32_t level) {
    int r = attribute_write(&panel->backlight->level, level);

    if (r == 0)
        return (Event){.kind = EVENT_WRITTEN, .level = (int32_t)level};
    panel->write_error = r;
    return (Event){.kind = EVENT_WRITE_FAILED};
}

static Event read_screen(const Panel *panel) {
    return (Event){
        .kind = EVENT_SCREEN,
        .screen = {.dpms_off = connector_dpms_is_off(panel->connector),
                   .disabled = connector_is_disabled(panel->connector),
                   .backlight_off = panel->backlight && backlight_is_off(panel->backlight)}};
}

static int on_lid(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    Event event = read_screen(userdata);

    event.screen.lid_closed = logind_reply_is_closed(reply);
    dispatch(userdata, event);
    return 0;
}

/* The lid needs no question if the screen is off anyway, and a stop has no time for one. */
static void ask_screen(Panel *panel, Actions *pending) {
    Event event = read_screen(panel);

    /* A mux disables the old connector only after its last event. */
    if (event.screen.disabled && panel->twin && !connector_is_disabled(panel->twin))
        timer_set(&panel->manager->rescan_timer, now_us());
    panel->lid_call = sd_bus_slot_unref(panel->lid_call);
    if (event.screen.dpms_off || event.screen.backlight_off || panel->view.stopping ||
        logind_ask_lid(&panel->manager->logind, &panel->lid_call, on_lid, panel) < 0)
        step(panel, event, pending);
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

static void set_rate(Panel *panel, const Agent *agent, Actions *pending) {
    const AgentOutput *output = agent_find_output(agent, panel->connector->name, panel->place);

    panel->rate_call = sd_bus_slot_unref(panel->rate_call);
    if (!panel->view.through_agent)
        step(panel, set_console_rate(panel, panel->view.goal_hz), pending);
    else if (!output || agent_set_rate(agent, &panel->rate_call, output, panel->view.goal_hz,
                                       on_rate_set, panel) < 0)
        step(panel, (Event){.kind = EVENT_RATE}, pending);
}

/* An error ends the wait too: the agent has gone, or is too old to know the question. */
static int on_synced(UNUSED sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    dispatch(userdata, (Event){.kind = EVENT_CAUGHT_UP});
    return 0;
}

static void sync_desktop(Panel *panel, const Agent *agent, Actions *pending) {
    panel->sync_call = sd_bus_slot_unref(panel->sync_call);
    if (!agent || agent_sync(agent, &panel->sync_call, on_synced, panel) < 0)
        step(panel, (Event){.kind = EVENT_CAUGHT_UP}, pending);
}

static void claim_sensor(Manager *m) {
    SensorNeed need = SENSOR_UNUSED;

    FOREACH_PANEL(panel, m)
        need = MAX(need, panel->view.sensor_need);
    sensor_set_need(&m->sensor, need);
}

static void carry_out(Panel *panel, Action action, Actions *pending) {
    Manager *m = panel->manager;
    const Agent *agent = agents_active(&m->agents, &m->seat);

    switch (action) {
    case ACTION_CLOSE_CARD:
        kms_close(&panel->kms);
        break;
    case ACTION_WRITE:
        step(panel, write_level(panel, pending->level), pending);
        break;
    case ACTION_HAND_LEVEL:
        if (agent)
            agent_set_level(agent, pending->level, panel->backlight->max_brightness);
        break;
    case ACTION_SAVE:
        store_save(panel->saved, panel->view.saved);
        break;
    case ACTION_HAND_OVER:
        store_hand_over(panel->saved, panel->view.handover);
        break;
    case ACTION_SET_RATE:
        set_rate(panel, agent, pending);
        break;
    case ACTION_ASK_SCREEN:
        ask_screen(panel, pending);
        break;
    case ACTION_ASK_CONSOLE:
        if (systemd_ask_console(&panel->systemd) < 0)
            step(panel, (Event){.kind = EVENT_CONSOLE, .console = CONSOLE_UNKNOWN}, pending);
        break;
    case ACTION_SENSOR_NEED:
        claim_sensor(m);
        step(panel, (Event){.kind = EVENT_SENSOR, .sensor = sensor_facts(&m->sensor)}, pending);
        break;
    case ACTION_SYNC_DESKTOP:
        sync_desktop(panel, agent, pending);
        break;
    }
}

void dispatch_quietly(Panel *panel, Event event) {
    Actions pending = {0};

    step(panel, event, &pending);
    while (pending.todo)
        carry_out(panel, actions_take_first(&pending), &pending);
    timer_set(&panel->timer, pending.wake_at);
}

void dispatch(Panel *panel, Event event) {
    dispatch_quietly(panel, event);
    status_log(panel);
    if (panel->object)
        bus_panel_announce(panel);
}
