/* SPDX-License-Identifier: MIT */
#include <errno.h>
#include <inttypes.h>

#include "panel.h"
#include "paneld/linux/log.h"
#include "paneld/policy/event-text.h"
#include "paneld/util/text.h"

#define UNSTEADY "the adapter keeps dropping out, so it has to stay off for %" PRIu64 " s first"
#define NO_BACKLIGHT "no backlight device fits this panel"

/* The policy hears of a new agent a moment after it has taken the old one's place. */
static const Agent *agent_of(const Panel *panel) {
    static const Agent none;
    const Agent *agent = agents_active(&panel->manager->agents, &panel->manager->seat);

    return agent ? agent : &none;
}

static const char *or_else(const char *text, const char *otherwise) {
    return text ? text : otherwise;
}

char *status_of_backlight(const Panel *panel) {
    static const char *const words[] = {
        [LEVEL_FINE] = "",
        [LEVEL_NO_BACKLIGHT] = NO_BACKLIGHT,
        [LEVEL_DESKTOP_ADJUSTS] = (DESKTOP_HAS_THE_LEVEL),
        [LEVEL_CONCEDED] = "another program keeps the level outside the usable range",
        [LEVEL_WAITS_FOR_SCREEN] = "the screen is off; the level is written when it comes on",
    };

    if (panel->runner.view.level_status == LEVEL_FAILING && panel->write_error == -EBUSY)
        return xasprintf("%s is busy: another program, most likely the compositor, has taken the "
                         "backlight over. Use the desktop's own controls",
                         panel->backlight->name);
    if (panel->runner.view.level_status == LEVEL_FAILING)
        return xasprintf("writing to %s fails: %s", panel->backlight->name,
                         strerror(-panel->write_error));
    return xstrdup(words[panel->runner.view.level_status]);
}

const char *code_of_picture(const Panel *panel) {
    const Agent *agent = agent_of(panel);

    return panel->runner.view.darkest_picture == 100 ? "off"
           : !agent->picture                         ? "no-agent"
           : agent->facts.darkens                    ? "works"
                                                     : "refused";
}

char *status_of_picture(const Panel *panel) {
    const Agent *agent = agent_of(panel);

    if (panel->runner.view.darkest_picture == 100)
        return xstrdup(panel->backlight ? "off" : NO_BACKLIGHT);
    if (agent->picture && agent->facts.darkens)
        return xasprintf("under the floor, %s darkens the picture", agent->picture);
    return xasprintf("the picture cannot be darkened, since %s",
                     agent->picture   ? agent->picture
                     : agent->desktop ? "paneld-agent has not offered to darken it; one from "
                                        "before an upgrade has to be started again"
                     : panel->manager->seat.graphical
                         ? "paneld-agent is not running in the desktop"
                         : "no desktop with paneld-agent has the screen");
}

const char *code_of_light(const Panel *panel) {
    const Sensor *sensor = &panel->manager->sensor;
    LightStatus status = panel->runner.view.light_status;
    const char *obstacle = status > LIGHT_OTHER_ADJUSTER ? sensor_obstacle_code(sensor) : NULL;

    if (obstacle)
        return obstacle;
    return status > LIGHT_SCREEN_OFF && sensor_is_asking(sensor) ? "starting"
                                                                 : light_status_names[status];
}

char *status_of_light(const Panel *panel) {
    static const char *const words[] = {
        [LIGHT_OFF] = "off",
        [LIGHT_NO_BACKLIGHT] = NO_BACKLIGHT,
        [LIGHT_SCREEN_OFF] = "paused while the screen is off",
        [LIGHT_DIMMED] = "paused while dimmed",
        [LIGHT_ON_HOLD] = "paused during a hold",
        [LIGHT_CHECKING_ZERO] = "the sensor has said exactly 0 since it woke, so the level stays "
                                "while paneld lets it rest and asks again",
        [LIGHT_FALLING] = "it has become darker, and the level stays until that proves to be more "
                          "than a hand or a shadow",
        [LIGHT_HELD] = "the light has changed and the level stays, since less light never "
                       "brightens the screen and more never darkens it",
        [LIGHT_NO_READING] = "the sensor gives no usable reading, so the level stays",
        [LIGHT_UNSURE] = "making sure of the light",
        [LIGHT_WAITING] = "waiting, since another program set the level while nobody was there",
        [LIGHT_PROGRAM_SET] = "another program set the level, which holds until the light changes",
    };
    const Sensor *sensor = &panel->manager->sensor;
    LightStatus status = panel->runner.view.light_status;
    char *obstacle = status > LIGHT_OTHER_ADJUSTER ? sensor_obstacle(sensor) : NULL;

    if (obstacle)
        return obstacle;
    if (status == LIGHT_OTHER_ADJUSTER)
        return xasprintf("standing back, since %s adjusts to the light",
                         or_else(agent_of(panel)->other_adjuster, "the desktop"));
    if (status > LIGHT_SCREEN_OFF && sensor_is_asking(sensor))
        return xstrdup("waiting for the sensor");
    if (status < LIGHT_CHOSEN)
        return xstrdup(words[status]);
    return xasprintf("%s for %s%.0f lx%s", status == LIGHT_CHOSEN ? "as you chose it" : "set",
                     sensor->is_vendor_unit ? "what may be " : "", panel->runner.view.lux,
                     learning_words[panel->runner.view.learning]);
}

char *status_of_idling(const Panel *panel) {
    const Agent *agent = agent_of(panel);

    if (panel->runner.view.idle_dim_sec == 0)
        return xstrdup("");
    if (!agent->desktop || agent->idle_status)
        return xasprintf("no idle dimming: %s",
                         or_else(agent->idle_status, "no paneld-agent is running at the seat"));
    if (panel->manager->logind.idle_inhibited)
        return xstrdup("no idle dimming while a program inhibits it; see 'systemd-inhibit --list'");
    return xasprintf("dims after %u s without input", panel->runner.view.idle_dim_sec);
}

char *status_of_power(const Panel *panel) {
    static const char *const states[] = {
        [POWER_AC] = "AC", [POWER_BATTERY] = "battery", [POWER_SAVER] = "saver"};
    const PolicyView *view = &panel->runner.view;
    char *text = xstrdup(states[view->power_state]);

    if (view->power_reason == POWER_BY_PROFILE)
        text_append(&text, ", since the profile is %s",
                    view->power_state == POWER_AC ? "performance" : "power-saver");
    if (view->power_reason == POWER_BY_CHARGE)
        text_append(&text, ", since the charge fell under %g%%",
                    panel->setup.keys.saver_below_percent);
    if (view->power_reason == POWER_UNSTEADY)
        text_append(&text, "; " UNSTEADY, view->power_wait / USEC_PER_SEC);
    if (view->light_share < 100)
        text_append(&text, "; %.0f%% of the light is shown", view->light_share);
    return text;
}

static char *describe_no_goal(const Panel *panel) {
    const PolicyView *view = &panel->runner.view;
    const Rates *rates = &panel->limits.rates;

    if (rates->low_hz == 0)
        return xasprintf(NO_LOWER_RATE ": %s", rates->why_no_low);
    if (view->mode == REFRESH_UNMANAGED &&
        (view->saved->has_refresh_mode || panel->limits.refresh_mode_is_set))
        return xstrdup("the rate is left alone, as chosen");
    if (view->mode == REFRESH_UNMANAGED || view->lacks_trial)
        return xasprintf("the rate is left alone, since no profile vouches for %.2f Hz; "
                         "'panelctl refresh try' shows it for 15 s",
                         rates->low_hz);
    if (view->rate_status == RATE_VARIABLE)
        return xstrdup("the panel runs at a variable rate, so it is left alone (SwitchUnderVrr)");
    if (view->held)
        return xstrdup("as on AC, during a hold");
    if (view->power_state != POWER_AC)
        return xstrdup("no lower rate is set for this power state");
    return xasprintf("%s; %.2f Hz is for the battery",
                     view->power_reason == POWER_BY_PROFILE ? "as on AC, for performance" : "on AC",
                     rates->battery_hz > 0 ? rates->battery_hz : rates->low_hz);
}

/* Only a console's rate is read from the kernel, which may have refused what a desktop believes. */
static char *describe_success(const PolicyView *view, const char *desktop) {
    const char *why = view->on_trial ? "on trial"
                      : view->rate_status == RATE_PICKED
                          ? "as picked, until the power state changes"
                      : view->mode != REFRESH_AUTO                  ? "as chosen"
                      : view->held || view->power_state == POWER_AC ? "as on AC"
                      : view->power_state == POWER_SAVER            ? "for the saver"
                                                                    : "on battery";

    if (!desktop)
        return xasprintf("%s: %.2f Hz on the console", why, view->hz);
    return xasprintf("%s: %.2f Hz under %s, as the desktop reports", why, view->hz, desktop);
}

char *status_of_rate(const Panel *panel) {
    static const char *const obstacles[] = {
        [RATE_DESKTOP_HOLDS] = "the desktop is busy",
        [RATE_NO_AGENT] = "a desktop has the display, and paneld-agent is not running in it",
        [RATE_OUTPUT_OFF] = "the desktop has the panel switched off",
        [RATE_SCREEN_OFF] = "the panel is off",
        [RATE_DISPLAY_MANAGER] =
            "a display manager is running, so only paneld-agent in a desktop can change the rate",
        [RATE_SYSTEMD_SILENT] =
            "systemd does not say whether a desktop is starting, so the console is left alone",
        [RATE_BOOTING] = "waiting for the boot to finish",
        [RATE_SEAT_BUSY] = "making sure that no desktop is starting",
    };
    const PolicyView *view = &panel->runner.view;
    const Agent *agent = agent_of(panel);
    const char *failure = or_else(panel->rate_failure, "the request had no effect");
    double goal = view->goal_hz;

    switch (view->rate_status) {
    case RATE_LEFT_ALONE:
    case RATE_VARIABLE:
        return describe_no_goal(panel);
    case RATE_RELEASED:
        return xstrdup("released; the rate is left alone until paneld starts again");
    case RATE_UNSTEADY:
        return xasprintf(UNSTEADY, view->power_wait / USEC_PER_SEC);
    case RATE_PICKED:
    case RATE_REACHED:
        return describe_success(view, agent->desktop);
    case RATE_REFUSED:
        if (goal != panel->setup.low_hz || panel->setup.low_is_listed)
            return xasprintf("cannot set %.2f Hz: %s", goal, failure);
        return xasprintf(
            "%.2f Hz is not in the EDID, and %s: an EDID override is needed (see 'panelctl "
            "doctor')",
            goal, view->through_agent ? "a desktop sets only rates that the EDID lists" : failure);
    case RATE_IGNORED:
        return xasprintf("gave up on %.2f Hz: %s", goal, failure);
    case RATE_OVERRULED:
        return xasprintf(
            "%.2f Hz was chosen again and again, so paneld has stopped asking for %.2f Hz",
            view->hz, goal);
    case RATE_AGENT_STUCK:
        return xasprintf("paneld-agent does not answer the request for %.2f Hz", goal);
    case RATE_DESKTOP_FAULT:
        return xasprintf("the rate is left alone under %s: %s",
                         or_else(agent->desktop, "the desktop"),
                         or_else(agent->fault, "it has ended"));
    case RATE_SETTLING:
        return xstrdup("waiting for the adapter to settle");
    case RATE_CHANGING:
        return xasprintf("changing to %.2f Hz", goal);
    default:
        return xasprintf("%.2f Hz has to wait: %s", goal,
                         or_else(agent->hold, obstacles[view->rate_status]));
    }
}

const char *status_of_route(const Panel *panel) {
    DesktopState state = panel->runner.view.desktop;

    return state < DESKTOP_PLAIN ? "" : state == DESKTOP_ASKS ? "asks" : "writes";
}

static void log_route(Panel *panel) {
    const char *route = status_of_route(panel);

    if (streq(route, "asks") != streq(panel->logged_route, "asks"))
        log_info("%s: the desktop %s paneld for levels.", panel->connector->name,
                 streq(route, "asks") ? "now asks" : "no longer asks");
    panel->logged_route = route;
}

static void log_level(Panel *panel) {
    const Curve *curve = panel->runner.view.curve;
    const PolicyView *view = &panel->runner.view;
    const char *name = panel->backlight->name;

    if (view->level_status == LEVEL_FAILING && panel->logged_level_status != LEVEL_FAILING) {
        CLEANUP_FREE char *status = status_of_backlight(panel);

        log_warning("%s: %s.", panel->connector->name, status);
    }
    if (view->level_status != LEVEL_FAILING && panel->logged_level_status == LEVEL_FAILING)
        log_info("%s: writes work again.", name);
    if (view->level_status == LEVEL_CONCEDED && panel->logged_level_status != LEVEL_CONCEDED)
        log_warning("%s: another program undoes every correction, so paneld leaves it at %u.", name,
                    view->level);
    if (!panel->logged_floor && view->is_foreign && !curve_contains(curve, view->applied_level) &&
        view->level != view->applied_level && panel->setup.keys.enforce_floor) {
        log_info(
            "%s: another program wrote %u. While the screen is on, paneld keeps it from %u to %u; "
            "EnforceFloor=no turns that off.",
            name, view->applied_level, curve->floor, curve->ceiling);
        panel->logged_floor = true;
    }
}

void status_log(Panel *panel) {
    if (panel->backlight)
        log_level(panel);
    log_route(panel);
    if (panel->runner.view.darkest_picture < 100 && agent_of(panel)->picture &&
        string_replace(&panel->logged_picture_status, status_of_picture(panel)))
        log_info("%s: %s.", panel->connector->name, panel->logged_picture_status);
    panel->logged_level_status = panel->runner.view.level_status;
    if (panel->index.count > 0 && panel->runner.view.rate_status < RATE_SETTLING &&
        string_replace(&panel->logged_rate_status, status_of_rate(panel)))
        log_info("%s: %s.", panel->connector->name, panel->logged_rate_status);
}
