/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/rate.h"

#include <errno.h>
#include <stdio.h>

#include "paneld/core/text.h"
#include "paneld/daemon/panel.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/log.h"

#define AGENT_PATIENCE (10 * USEC_PER_SEC)
#define DARK_CHECK_EVERY (5 * USEC_PER_SEC) /* waking from DPMS sends no event */

static const AgentOutput *find_output(const Panel *panel, const Agent *agent) {
    size_t position = 0, count = 0;

    FOREACH_PANEL(other, panel->manager) {
        position += strcmp(other->connector->syspath, panel->connector->syspath) < 0;
        count++;
    }
    return agent ? agent_find_output(agent, panel->connector->name, position, count) : NULL;
}

static void follow_owner(Panel *panel, const Agent *agent) {
    Rate *rate = &panel->rate;
    Seat *seat = &panel->manager->seat;
    Route route = agent ? ROUTE_AGENT : seat->graphical ? ROUTE_NONE : ROUTE_CONSOLE;

    if (!string_replace(&rate->agent_name, agent ? xstrdup(agent->bus_name) : NULL) &&
        route == rate->route)
        return;

    /* A compositor that has just gone may be about to start again. */
    seat_stir(seat, now_us());
    rate->route = route;
    rate->call = sd_bus_slot_unref(rate->call);
    kms_close(&rate->kms);
    string_replace(&rate->failure, NULL);
    string_replace(&rate->desktop, agent ? xstrdup(agent->desktop) : NULL);
    *rate->owner = '\0';
    if (agent)
        snprintf(rate->owner, sizeof(rate->owner), "%u-%s", agent->uid, agent->desktop);
    refresh_hand_over(&rate->policy, state_replaced_hz(&panel->saved->state, rate->owner));
}

static void save_replaced_rate(Panel *panel) {
    const Rate *rate = &panel->rate;
    State *state = &panel->saved->state;

    if (*rate->owner && state_replaced_hz(state, rate->owner) != rate->policy.replaced_hz) {
        state_set_replaced_hz(state, rate->owner, rate->policy.replaced_hz);
        store_touch(&panel->manager->store);
    }
}

static const Timing *derived_timing(const Panel *panel, double hz) {
    const Rates *rates = &panel->limits.rates;

    return !rates->low_is_listed && hz == rates->low_hz ? &rates->low : NULL;
}

static const char *explain_kms_error(int r) {
    switch (-r) {
    case EACCES:
        return "another program has the display; if it is a desktop, run paneld-agent in it";
    case EINVAL:
        return "the driver refuses it";
    case ENOLINK:
        return "the panel is off, or mirrors another monitor";
    default:
        return strerror(-r);
    }
}

static void request_on_console(Panel *panel, double hz) {
    Rate *rate = &panel->rate;
    double before_hz = 0, after_hz = 0;
    int r = kms_set_rate(&rate->kms, panel->connector, hz, derived_timing(panel, hz), &before_hz,
                         &after_hz);

    refresh_observe(&rate->policy, now_us(), before_hz);
    refresh_requested(&rate->policy, now_us());
    refresh_observe(&rate->policy, now_us(), after_hz);
    if (r == -EINVAL)
        refresh_refused(&rate->policy, hz);
    string_replace(&rate->failure, r < 0 ? xstrdup(explain_kms_error(r)) : NULL);
}

static int on_agent_reply(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *ret_error) {
    const sd_bus_error *error = sd_bus_message_get_error(reply);
    Panel *panel = userdata;
    Rate *rate = &panel->rate;
    CLEANUP_FREE char *message = error ? xstrndup(bus_strerror(error, 0), 200) : NULL;

    if (sd_bus_error_has_name(error, ERROR_RATE_NOT_LISTED))
        refresh_refused(&rate->policy, rate->asked_hz);
    string_replace(&rate->failure, message ? text_escape(message) : NULL);
    rate->call = sd_bus_slot_unref(rate->call);
    rate_update(panel);
    return 0;
}

static void request_from_agent(Panel *panel, const AgentOutput *output, double hz) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
    sd_bus *bus = panel->manager->bus;
    Rate *rate = &panel->rate;

    /* A desktop would make up a CVT timing of its own, which breaks the panel's limits. */
    if (derived_timing(panel, hz)) {
        string_replace(&rate->failure, xstrdup("a desktop sets only rates that the EDID lists"));
        refresh_refused(&rate->policy, hz);
        return;
    }

    int r = sd_bus_message_new_method_call(bus, &call, rate->agent_name, AGENT_PATH,
                                           AGENT_INTERFACE, "SetRate");
    if (r >= 0)
        r = sd_bus_message_append(call, "sd", output->name, hz);
    /* No timeout: an agent that hangs may still carry out the request, and we must then know what
     * it replaced. */
    if (r >= 0)
        r = sd_bus_call_async(bus, &rate->call, call, on_agent_reply, panel, USEC_NEVER);
    string_replace(&rate->failure, r < 0 ? xstrdup(strerror(-r)) : NULL);
    rate->asked_hz = hz;
    rate->answer_by = now_us() + AGENT_PATIENCE;
    refresh_requested(&rate->policy, now_us());
}

static Obstacle find_obstacle(Panel *panel, const AgentOutput *output, usec_t now) {
    Route route = panel->rate.route;

    if (route == ROUTE_NONE)
        return (Obstacle){"a desktop has the display, and paneld-agent is not running in it", false,
                          USEC_NEVER};
    if (route == ROUTE_AGENT && (!output || output->hz == 0))
        return (Obstacle){"the desktop has the panel switched off", false, USEC_NEVER};
    /* A mode change would switch it on. */
    if (connector_is_off(panel->connector))
        return (Obstacle){"the panel is off", false, now + DARK_CHECK_EVERY};
    return route == ROUTE_CONSOLE ? console_obstacle(&panel->manager->console, now) : (Obstacle){0};
}

/* Makes the request that is due, if any. Returns when to look again. */
static usec_t act(Panel *panel, const AgentOutput *output) {
    Rate *rate = &panel->rate;
    usec_t now = now_us();

    if (rate->call)
        return now < rate->answer_by ? rate->answer_by : USEC_NEVER;
    if (rate->route == ROUTE_AGENT)
        refresh_observe(&rate->policy, now, output ? output->hz : 0);

    usec_t due = refresh_advance(&rate->policy, now);
    rate->obstacle = due > now ? (Obstacle){0} : find_obstacle(panel, output, now);
    if (due > now)
        return due;
    if (rate->obstacle.text)
        return rate->obstacle.retry_at;

    if (output)
        request_from_agent(panel, output, refresh_goal(&rate->policy));
    else
        request_on_console(panel, refresh_goal(&rate->policy));
    return rate->call ? rate->answer_by : refresh_advance(&rate->policy, now_us());
}

void rate_update(Panel *panel) {
    const Agent *agent = agents_active(&panel->manager->agents, &panel->manager->seat);
    Rate *rate = &panel->rate;
    bool pending = false;

    follow_owner(panel, agent);
    timer_set(&rate->timer, act(panel, find_output(panel, agent)));
    save_replaced_rate(panel);

    CLEANUP_FREE char *status = rate_describe(panel, &pending);
    if (!pending && string_replace(&rate->status, xstrdup(status)))
        log_info("%s: %s.", panel->connector->name, status);
    bus_panel_announce(panel);
}

static void on_timer(void *userdata) {
    rate_update(userdata);
}

void rate_power_changed(Panel *panel) {
    Rate *rate = &panel->rate;

    /* A desktop's list of modes changes with its resolution; a driver's refusal stands. */
    if (rate->route == ROUTE_AGENT)
        refresh_refused(&rate->policy, 0);
    refresh_set_power(&rate->policy, now_us(), panel->manager->power.on_battery);
    rate_update(panel);
}

void rate_recheck(Panel *panel) {
    Rate *rate = &panel->rate;

    if (rate->route == ROUTE_CONSOLE && (rate->kms.fd >= 0 || rate->policy.refused_hz == 0))
        refresh_observe(&rate->policy, now_us(), 0);
    refresh_retry(&rate->policy);
    rate_update(panel);
}

void rate_hotplug(Panel *panel) {
    if (panel->rate.kms.fd < 0)
        return;
    seat_stir(&panel->manager->seat, now_us());
    rate_recheck(panel);
}

void rate_configure(Panel *panel) {
    const Limits *limits = &panel->limits;
    State *state = &panel->saved->state;

    /* Of a choice at run time and an edit of the configuration, the later one wins. */
    if (state->has_refresh_mode && state->overridden_mode != limits->refresh_mode) {
        state->has_refresh_mode = false;
        store_touch(&panel->manager->store);
    }
    refresh_configure(&panel->rate.policy,
                      state->has_refresh_mode ? state->refresh_mode : limits->refresh_mode,
                      limits->rates.native_hz, limits->rates.low_hz);
    rate_update(panel);
}

void rate_set_mode(Panel *panel, RefreshMode mode) {
    State *state = &panel->saved->state;

    state->has_refresh_mode = true;
    state->refresh_mode = mode;
    state->overridden_mode = panel->limits.refresh_mode;
    store_flush(&panel->manager->store);
    refresh_refused(&panel->rate.policy, 0);
    refresh_retry(&panel->rate.policy);
    rate_configure(panel);
}

void rate_init(Panel *panel) {
    panel->rate.kms = KMS_CLOSED;
    refresh_init(&panel->rate.policy, panel->manager->power.on_battery);
    timer_init(&panel->rate.timer, panel->manager->event, on_timer, panel);
}

void rate_finish(Panel *panel) {
    Rate *rate = &panel->rate;

    timer_finish(&rate->timer);
    sd_bus_slot_unref(rate->call);
    kms_close(&rate->kms);
    free(rate->agent_name);
    free(rate->desktop);
    free(rate->failure);
    free(rate->status);
}
