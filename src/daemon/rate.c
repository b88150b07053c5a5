/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/rate.h"

#include <errno.h>
#include <stdio.h>

#include "paneld/linux/bus-names.h"
#include "paneld/util/text.h"

#define AGENT_PATIENCE (10 * USEC_PER_SEC)
#define DARK_CHECK_EVERY (5 * USEC_PER_SEC) /* waking from DPMS sends no event */

void rate_let_go_of_console(Rate *rate) {
    if (rate->kms.fd < 0)
        return;
    kms_close(&rate->kms);
    hook_call(rate->switched);
}

static void end_call(Rate *rate) {
    rate->call = sd_bus_slot_unref(rate->call);
    hook_call(rate->switched);
}

static void follow_owner(Rate *rate, const Agent *agent) {
    Seat *seat = rate->seat;
    Route route = agent ? ROUTE_AGENT : seat->graphical ? ROUTE_NONE : ROUTE_CONSOLE;

    if (!string_replace(&rate->agent_name, agent ? xstrdup(agent->bus_name) : NULL) &&
        route == rate->route)
        return;

    /* A compositor that has just gone may be about to start again. */
    seat_stir(seat, now_us());
    rate->route = route;
    if (rate->call)
        end_call(rate);
    rate_let_go_of_console(rate);
    string_replace(&rate->failure, NULL);
    string_replace(&rate->desktop, agent ? xstrdup(agent->desktop) : NULL);
    *rate->owner = '\0';
    if (agent)
        snprintf(rate->owner, sizeof(rate->owner), "%u-%s", agent->uid, agent->desktop);
    refresh_hand_over(&rate->policy, state_replaced_hz(&rate->saved->state, rate->owner));
}

static void save_replaced_rate(Rate *rate) {
    RefreshPolicy *policy = &rate->policy;
    State *state = &rate->saved->state;
    bool changed = *rate->owner && state_replaced_hz(state, rate->owner) != policy->replaced_hz;

    if (changed)
        state_set_replaced_hz(state, rate->owner, policy->replaced_hz);
    if (policy->trial_until == 0 && policy->replaced_hz == 0 && state->replaced_count == 0)
        policy->undo_trial = false;
    changed |= state->on_trial != policy->undo_trial;
    state->on_trial = policy->undo_trial;

    /* Whoever sees a black screen holds the power button down. */
    if (changed && state->on_trial)
        store_flush(rate->saved->store);
    else if (changed)
        store_touch(rate->saved);
}

static const Timing *derived_timing(const Rate *rate, double hz) {
    const Rates *rates = &rate->limits->rates;

    return !rates->low_is_listed && hz == rates->low_hz ? &rates->low : NULL;
}

static const char *explain_kms_error(int r) {
    switch (-r) {
    case EACCES:
        return "another program has the display; if it is a desktop, run paneld-agent in it";
    case EPERM:
        return "paneld has no permission to open the card";
    case EINVAL:
        return "the driver refuses it";
    case ENOLINK:
        return "the panel is off, or mirrors another monitor";
    default:
        return strerror(-r);
    }
}

static void request_on_console(Rate *rate, double hz) {
    double before_hz = 0, after_hz = 0;
    int r = kms_set_rate(&rate->kms, rate->connector, hz, derived_timing(rate, hz), &before_hz,
                         &after_hz);

    refresh_observe(&rate->policy, now_us(), before_hz);
    refresh_requested(&rate->policy, now_us());
    refresh_observe(&rate->policy, now_us(), after_hz);
    if (r == -EINVAL)
        refresh_refused(&rate->policy, hz);
    string_replace(&rate->failure, r < 0 ? xstrdup(explain_kms_error(r)) : NULL);
    if (after_hz > 0 && after_hz != before_hz)
        hook_call(rate->switched);
}

static int on_agent_reply(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *ret_error) {
    const sd_bus_error *error = sd_bus_message_get_error(reply);
    Rate *rate = userdata;
    CLEANUP_FREE char *message = error ? xstrndup(bus_strerror(error, 0), 200) : NULL;

    if (sd_bus_error_has_name(error, ERROR_RATE_NOT_LISTED))
        refresh_refused(&rate->policy, rate->asked_hz);
    string_replace(&rate->failure, message ? text_escape(message) : NULL);
    end_call(rate);
    rate_update(rate);
    return 0;
}

static void request_from_agent(Rate *rate, const AgentOutput *output, double hz) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
    sd_bus *bus = rate->bus;

    /* A desktop would make up a CVT timing of its own, which breaks the panel's limits. */
    if (derived_timing(rate, hz)) {
        string_replace(&rate->failure, xstrdup("a desktop sets only rates that the EDID lists"));
        refresh_refused(&rate->policy, hz);
        return;
    }

    /* First, since the desktop may write the backlight before paneld is scheduled again. */
    hook_call(rate->switching);

    int r = sd_bus_message_new_method_call(bus, &call, rate->agent_name, AGENT_PATH,
                                           AGENT_INTERFACE, "SetRate");
    if (r >= 0)
        r = sd_bus_message_append(call, "sd", output->name, hz);
    /* No timeout: an agent that hangs may still carry out the request, and we must then know what
     * it replaced. */
    if (r >= 0)
        r = sd_bus_call_async(bus, &rate->call, call, on_agent_reply, rate, USEC_NEVER);
    string_replace(&rate->failure, r < 0 ? xstrdup(strerror(-r)) : NULL);
    rate->asked_hz = hz;
    rate->answer_by = now_us() + AGENT_PATIENCE;
    refresh_requested(&rate->policy, now_us());
    if (r < 0)
        end_call(rate);
}

static Obstacle find_obstacle(Rate *rate, const AgentOutput *output, usec_t now) {
    Route route = rate->route;

    if (route == ROUTE_NONE)
        return (Obstacle){"a desktop has the display, and paneld-agent is not running in it", false,
                          USEC_NEVER};
    if (rate->desktop_fault || rate->desktop_hold)
        return (Obstacle){rate->desktop_fault ? rate->desktop_fault : rate->desktop_hold, false,
                          USEC_NEVER};
    if (route == ROUTE_AGENT && (!output || output->hz == 0))
        return (Obstacle){"the desktop has the panel switched off", false, USEC_NEVER};
    /* A mode change would switch it on. */
    if (connector_is_off(rate->connector, route == ROUTE_AGENT))
        return (Obstacle){"the panel is off", false, now + DARK_CHECK_EVERY};
    return route == ROUTE_CONSOLE ? console_obstacle(rate->console, now) : (Obstacle){0};
}

/* Makes the request that is due, if any. Returns when to look again. */
static usec_t act(Rate *rate, const AgentOutput *output) {
    usec_t now = now_us();

    if (rate->call)
        return now < rate->answer_by ? rate->answer_by : USEC_NEVER;
    if (rate->route == ROUTE_AGENT)
        refresh_observe(&rate->policy, now, output ? output->hz : 0);

    usec_t due = refresh_advance(&rate->policy, now);
    rate->obstacle = due > now ? (Obstacle){0} : find_obstacle(rate, output, now);
    if (due > now)
        return due;
    if (rate->obstacle.text)
        return rate->policy.trial_until > 0 ? MIN(rate->obstacle.retry_at, rate->policy.trial_until)
                                            : rate->obstacle.retry_at;

    if (output)
        request_from_agent(rate, output, refresh_goal(&rate->policy));
    else
        request_on_console(rate, refresh_goal(&rate->policy));
    return rate->call ? rate->answer_by : refresh_advance(&rate->policy, now_us());
}

static char *copy_or_null(const char *text) {
    return text ? xstrdup(text) : NULL;
}

void rate_update(Rate *rate) {
    const Agent *agent = agents_active(rate->agents, rate->seat);
    const AgentOutput *output = agent_find_output(agent, rate->connector->name, rate->place);

    follow_owner(rate, agent);
    rate->obstacle = (Obstacle){0};
    string_replace(&rate->desktop_fault, copy_or_null(agent ? agent->facts.fault : NULL));
    /* A request that failed because a hold had just begun says nothing about the next. */
    if (string_replace(&rate->desktop_hold, copy_or_null(agent ? agent->facts.hold : NULL)))
        rate->policy.attempts = 0;
    rate->policy.variable = output && output->variable && !rate->limits->switch_under_vrr;
    timer_set(&rate->timer, act(rate, output));
    save_replaced_rate(rate);
    hook_call(rate->changed);
}

static void on_timer(void *userdata) {
    rate_update(userdata);
}

void rate_power_changed(Rate *rate, bool on_battery) {
    /* A desktop's list of modes changes with its resolution; a driver's refusal stands. */
    if (rate->route == ROUTE_AGENT)
        refresh_refused(&rate->policy, 0);
    refresh_set_power(&rate->policy, now_us(), on_battery);
    rate_update(rate);
}

void rate_recheck(Rate *rate) {
    if (rate->route == ROUTE_CONSOLE && (rate->kms.fd >= 0 || rate->policy.refused_hz == 0))
        refresh_observe(&rate->policy, now_us(), 0);
    if (rate->kms.fd >= 0)
        hook_call(rate->switched);
    refresh_retry(&rate->policy);
    rate_update(rate);
}

void rate_hotplug(Rate *rate) {
    if (rate->kms.fd < 0)
        return;
    seat_stir(rate->seat, now_us());
    rate_recheck(rate);
}

void rate_configure(Rate *rate, Place place) {
    const Limits *limits = rate->limits;
    State *state = &rate->saved->state;

    rate->place = place;
    /* Of a choice at run time and an edit of the configuration, the later one wins. */
    if (state->has_refresh_mode && state->overridden_mode != limits->refresh_mode) {
        state->has_refresh_mode = false;
        store_touch(rate->saved);
    }
    refresh_configure(&rate->policy,
                      state->has_refresh_mode ? state->refresh_mode : limits->refresh_mode,
                      limits->rates.native_hz, limits->rates.low_hz);
    rate_update(rate);
}

void rate_set_mode(Rate *rate, RefreshMode mode) {
    State *state = &rate->saved->state;

    rate->policy.released = rate->policy.undo_trial = false;
    rate->policy.trial_until = 0;
    state->has_refresh_mode = true;
    state->refresh_mode = mode;
    state->overridden_mode = rate->limits->refresh_mode;
    store_flush(rate->saved->store);
    refresh_refused(&rate->policy, 0);
    refresh_retry(&rate->policy);
    rate_configure(rate, rate->place);
}

void rate_try(Rate *rate, bool running) {
    rate->policy.released &= !running;
    refresh_refused(&rate->policy, 0);
    refresh_set_trial(&rate->policy, now_us(), running);
    rate_update(rate);
}

void rate_release(Rate *rate) {
    rate->policy.released = true;
    if (rate->kms.fd >= 0) {
        refresh_observe(&rate->policy, now_us(), rate->kms.console_hz);
        rate_let_go_of_console(rate);
    }
    refresh_retry(&rate->policy);
    rate_update(rate);
}

void rate_init(Rate *rate, sd_event *event, bool on_battery) {
    rate->kms = KMS_CLOSED;
    refresh_init(&rate->policy, on_battery);
    rate->policy.undo_trial = rate->saved->state.on_trial;
    timer_init(&rate->timer, event, on_timer, rate);
}

void rate_finish(Rate *rate) {
    timer_finish(&rate->timer);
    sd_bus_slot_unref(rate->call);
    kms_close(&rate->kms);
    free(rate->agent_name);
    free(rate->desktop);
    free(rate->desktop_fault);
    free(rate->desktop_hold);
    free(rate->failure);
}
