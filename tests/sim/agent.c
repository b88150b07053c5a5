/* SPDX-License-Identifier: MIT */
#include "world.h"

bool desktop_asks(const World *w) {
    const Session *s = w->seat.active;

    return s->agent && s->can_ask && s->kind >= KIND_GNOME && !s->hdr &&
           (s->kind == KIND_GNOME || !is_disabled(w));
}

bool desktop_carries(const World *w) {
    const Session *s = w->seat.active;

    return s->kind == KIND_PLASMA && !s->can_ask && !s->hdr && !is_disabled(w);
}

static bool takes_picture(const World *w) {
    return w->seat.active->agent && !w->seat.active->is_old && w->daemon.setup.curve.depth > 0;
}

bool desktop_darkens(const World *w) {
    const Session *s = w->seat.active;

    return takes_picture(w) && !s->refuses_picture && (s->kind != KIND_GNOME || s->can_ask);
}

/* A console keeps the gamma ramp that it finds, and a desktop sets its own. */
double picture_on_screen(const World *w) {
    if (w->seat.active->kind == KIND_CONSOLE && w->machine.gamma > 0)
        return w->machine.gamma;
    return desktop_darkens(w) && w->seat.active->picture > 0 ? w->seat.active->picture : 100;
}

DesktopFacts agent_facts(const World *w) {
    static const char *const names[] = {"", "sway", "gnome", "kde"};
    const Session *s = w->seat.active;
    bool asks = desktop_asks(w),
         has_slider = s->kind == KIND_PLASMA && (asks || desktop_carries(w));

    if (!s->agent)
        return (DesktopFacts){0};

    DesktopFacts facts = {
        .id = s->agent,
        .hz = is_disabled(w) ? 0 : s->hz,
        .off = is_disabled(w),
        .variable = s->variable,
        .hold = s->hold,
        .layout_serial = s->layout_serial,
        .reset_serial = s->is_old ? 0 : 1 + s->resets,
        .adjusts = s->adjusts,
        .idle = w->seat.is_idle && s->kind == KIND_SWAY,
        .watches_input = true,
        .no_input = w->seat.no_input,
        .takes_picture = takes_picture(w),
        .darkens = desktop_darkens(w),
        .uses_gamma = takes_picture(w) && s->uses_gamma,
        .asks = asks,
        .carries_level = desktop_carries(w),
        .echoes = s->kind == KIND_GNOME,
        .forces = s->hdr && !s->can_ask,
        .has_slider = has_slider,
        .moves_slider = has_slider && s->adjusts,
        .dims = (asks || has_slider) && s->dims,
        .slider = has_slider ? s->slider : 0,
        .offset = asks ? s->offset : 0,
        .boost = asks ? s->boost : 0,
    };
    snprintf(facts.owner, sizeof(facts.owner), "%d-%s", 1000 + (int)(s - w->seat.sessions),
             names[s->kind]);
    return facts;
}

static void post(World *w, Channel *c, Message message, usec_t delay, Job *deliver) {
    if (c->count == ARRAY_SIZE(c->messages)) {
        rule_breaks(w, 10, "the desktop cannot keep up with the policy");
        return;
    }
    c->messages[(c->first + c->count++) % ARRAY_SIZE(c->messages)] = message;
    c->last_at = MAX(c->last_at, w->now + delay);
    soon(w, c->last_at - w->now, deliver, 0);
}

static Message take(Channel *c) {
    c->count--;
    return c->messages[c->first++ % ARRAY_SIZE(c->messages)];
}

/* The daemon takes uevents before anything from the bus. */
static void on_up(World *w, UNUSED uint32_t value) {
    Message message = take(&w->seat.up);

    deliver_uevents(w);
    tell(w, message.event);
}

static void send_up(World *w, Event event) {
    if (w->seat.active->agent)
        post(w, &w->seat.up, (Message){.event = event}, pick_delay(w, MSEC(200)), on_up);
}

void agent_reports(World *w) {
    send_up(w, (Event){.kind = EVENT_DESKTOP, .desktop = agent_facts(w)});
}

void agent_asks(World *w, Control control, double value) {
    send_up(w, (Event){.kind = EVENT_ASK, .ask = {control, value}});
    w->is_unsettled = true;
}

static void on_caught_up(World *w, UNUSED uint32_t value) {
    send_up(w, (Event){.kind = EVENT_CAUGHT_UP});
}

static void switch_rate(World *w, double hz) {
    const Session *s = w->seat.active;

    if (!s->ignores_requests && !s->hold && !is_disabled(w)) {
        desktop_arranges_monitors(w, hz);
        firmware_acts(w);
    }
    agent_reports(w);
    send_up(w, (Event){.kind = EVENT_RATE});
}

static void set_picture(World *w, double percent) {
    w->seat.active->picture = percent;
    w->active_at = w->now;
    send_up(w, (Event){.kind = EVENT_PICTURE});
}

static void on_down(World *w, UNUSED uint32_t value) {
    Message message = take(&w->seat.down);

    if (message.action == ACTION_SET_RATE)
        switch_rate(w, message.value);
    else if (message.action == ACTION_HAND_LEVEL)
        desktop_is_handed(w, (uint32_t)message.value);
    else if (message.action == ACTION_SET_PICTURE)
        set_picture(w, message.value);
    else if (message.action == ACTION_SYNC_DESKTOP)
        soon(w, w->seat.logind_free_at - MIN(w->now, w->seat.logind_free_at), on_caught_up, 0);
    else if (desktop_asks(w))
        w->seat.active->slider = message.value;
}

void agent_is_told(World *w, Action action, double value) {
    usec_t delay = pick_delay(w, action == ACTION_SET_RATE ? SEC(4) : w->seat.active->lag);

    post(w, &w->seat.down, (Message){.action = action, .value = value}, delay, on_down);
}

void agent_forget_messages(World *w) {
    cancel(w, on_up);
    cancel(w, on_down);
    cancel(w, on_caught_up);
    w->seat.up.count = w->seat.down.count = 0;
}

void agent_start(World *w) {
    w->seat.active->agent = ++w->serial;
    w->seat.agent_is_starting = false;
    w->wish.chosen_at = w->now; /* what the login has written is taken back */
    w->wish.rate_changes_by_hand *= w->machine.hz == LOW_HZ;
    w->is_unsettled = true;
    tell(w, (Event){.kind = EVENT_DESKTOP, .desktop = agent_facts(w)});
}

void agent_end(World *w) {
    agent_forget_messages(w);
    w->seat.active->agent = 0;
    w->seat.active->picture = 0;
    w->seat.active->ignores_requests = false;
    tell(w, (Event){.kind = EVENT_DESKTOP});
}
