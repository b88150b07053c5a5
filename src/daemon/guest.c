/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/guest.h"

#define SWITCH_TAKES_AT_MOST (30 * USEC_PER_SEC)
#define RESET_LAGS_AT_MOST (2 * USEC_PER_SEC) /* it goes through logind */

static DesktopWord word_of(const Agent *agent, const AgentOutput *output) {
    if (!agent || !output || agent->facts.fault)
        return DESKTOP_SILENT;
    return output->hz > 0 ? DESKTOP_SAYS_ON : DESKTOP_SAYS_OFF;
}

static int carry(void *userdata, uint32_t raw) {
    const Guest *g = userdata;

    return agent_set_level(g->bus, g->agent_name, raw, g->brightness->backlight->max_brightness);
}

void guest_update(Guest *g, const Agent *agent, const AgentOutput *output, bool may_dim) {
    Lookout *lookout = &g->brightness->lookout;
    Lamp *lamp = brightness_lamp(g->brightness);
    AgentFacts facts = agent ? agent->facts : (AgentFacts){0};
    DesktopWord word = word_of(agent, output), word_before = lookout->word;
    bool had_agent = g->agent_name, was_idle = g->idle;
    bool same = !string_replace(&g->agent_name, agent ? xstrdup(agent->bus_name) : NULL);
    bool laid_out = same && facts.layout_serial != g->layout_serial;
    double hz = output ? output->hz : 0;

    g->awaits_desktop |= had_agent && !same;

    bool came_on = word == DESKTOP_SAYS_ON &&
                   (g->awaits_desktop || laid_out || (same && !rate_same(hz, g->hz)));
    g->awaits_desktop &= !came_on;
    g->hz = hz;
    g->layout_serial = facts.layout_serial;
    g->resets_level = agent && streq(agent->desktop, "gnome");
    g->adjusts = facts.auto_brightness;
    g->idle = facts.idle && may_dim;
    lookout->word = word;
    if (!lamp)
        return;

    g->brightness->carrier.take = facts.carries_level && word == DESKTOP_SAYS_ON ? carry : NULL;
    g->brightness->carrier.userdata = g;
    if (!same || !g->brightness->carrier.take)
        brightness_stop_carrying(g->brightness);
    lamp_stand_back(lamp, now_us(), g->adjusts);
    if (g->idle != was_idle)
        lamp_dim(lamp, now_us(), g->idle);
    if (laid_out && g->resets_level)
        lamp_undo_desktop_reset(lamp, now_us());
    if (word == DESKTOP_SAYS_OFF && word_before != word)
        lamp_screen_is(lamp, now_us(), SCREEN_DARK_UNTIL_TOLD);

    if ((came_on && !g->switching) || (word_before == DESKTOP_SAYS_OFF && word != word_before))
        brightness_screen_came_on(g->brightness);
    else
        brightness_advance(g->brightness);
}

static void distrust(Guest *g, usec_t duration, bool of_all) {
    Lamp *lamp = brightness_lamp(g->brightness);

    if (lamp)
        lamp_distrust(lamp, now_us(), duration, of_all);
    brightness_advance(g->brightness);
}

void guest_switch_begins(Guest *g) {
    g->switching = true;
    if (g->resets_level)
        distrust(g, SWITCH_TAKES_AT_MOST, false);
}

void guest_switch_ended(Guest *g) {
    if (g->switching && g->resets_level)
        distrust(g, RESET_LAGS_AT_MOST, false);
    g->switching = false;
    brightness_screen_came_on(g->brightness);
}

void guest_expect_writes(Guest *g, usec_t duration) {
    if (duration == 0)
        brightness_stop_carrying(g->brightness);
    distrust(g, duration, true);
}

void guest_finish(Guest *g) {
    free(g->agent_name);
}
