/* SPDX-License-Identifier: MIT */
#include "parts.h"

#define USUAL_HZ 60

void picture_done(Policy *p, UNUSED const Event *event) {
    p->picture.is_on_its_way = false;
}

void picture_gamma_reset(Policy *p, const Event *event) {
    p->screen.gamma_is_dark &= event->failed;
}

/* A desktop sets a ramp of its own. A console keeps the last one, and its agent can no longer mend
 * it. */
static void lighten_console(Policy *p) {
    Screen *s = &p->screen;

    if (!s->gamma_is_dark || !p->display.is_console || p->stopping ||
        s->gamma_tried_at >= p->rate.calm_at || !is_due(p, p->rate.calm_at) || !screen_await_on(p))
        return;
    s->gamma_tried_at = p->now;
    p->actions.todo |= ACTION_RESET_GAMMA;
}

/* One update is on its way at a time, so that a slow desktop skips some and does not queue them. */
void picture_advance(Policy *p) {
    Picture *s = &p->picture;
    uint32_t agent = picture_has_agent(p) ? p->desktop.facts.id : 0;
    double hz = p->desktop.facts.hz >= 1 ? p->desktop.facts.hz : USUAL_HZ;
    double share = ramp_picture(p), target = p->backlight.ramp.to_picture;

    if (agent != s->agent)
        *s = (Picture){.agent = agent};
    if (s->sent > 0)
        p->screen.gamma_is_dark =
            p->desktop.facts.uses_gamma && (s->sent < 100 || s->is_on_its_way);
    lighten_console(p);
    if (!agent || s->is_on_its_way || (s->sent == share && share == target) ||
        !is_due(p, s->next_at))
        return;

    s->next_at = p->now + (usec_t)(USEC_PER_SEC / hz) + 1;
    if (share == s->sent) {
        is_due(p, s->next_at);
        return;
    }
    s->sent = share;
    s->is_on_its_way = true;
    p->screen.gamma_is_dark |= p->desktop.facts.uses_gamma;
    p->actions.todo |= ACTION_SET_PICTURE;
}
