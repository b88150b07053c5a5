/* SPDX-License-Identifier: MIT */
/* What may happen on a laptop. Each step is possible, or does nothing, in every state. */
#include <math.h>

#include "world.h"

#define REST (TIME_IDLE_DIM + TIME_POLL_MAX + SEC(1))

static void configure(World *w) {
    w->active_at = w->now;
    tell(w, (Event){.kind = EVENT_CONFIGURE, .setup = w->daemon.setup});
}

static void tell_session(World *w) {
    tell(w, (Event){.kind = EVENT_SESSION, .session = w->seat.session});
}

static uint32_t pick_level(World *w) {
    const Curve *curve = &w->daemon.setup.curve;

    switch (pick(w, 0, 7)) {
    case 0:
        return 0;
    case 1:
        return pick(w, 0, curve->floor);
    case 2:
        return w->machine.max_brightness;
    default:
        return pick(w, curve->floor, curve->ceiling);
    }
}

static usec_t pick_duration(World *w) {
    return one_in(w, 4) ? pick_delay(w, SEC(5)) : w->daemon.setup.ramp;
}

/* A person, through paneld */

static void ask(World *w, Event event) {
    if (w->daemon.setup.device)
        tell(w, event);
}

static void set(World *w) {
    double percent = one_in(w, 4) ? 100.0 * pick(w, 0, 1) : pick(w, 0, 10000) / 100.0;

    ask(w, (Event){.kind = EVENT_SET, .percent = percent, .duration = pick_duration(w)});
}

static void adjust(World *w) {
    double delta = one_in(w, 2) ? 5 : -5;

    ask(w, (Event){.kind = EVENT_ADJUST, .percent = delta, .duration = pick_duration(w)});
}

static void dim(World *w) {
    ask(w, (Event){.kind = one_in(w, 2) ? EVENT_DIM : EVENT_UNDIM, .duration = pick_duration(w)});
}

static void reapply(World *w) {
    ask(w, (Event){.kind = EVENT_REAPPLY});
}

static void automate(World *w) {
    ask(w, one_in(w, 8) ? (Event){.kind = EVENT_FORGET}
                        : (Event){.kind = EVENT_AUTO, .on = !one_in(w, 3)});
}

static void choose_mode(World *w) {
    RefreshMode mode = one_in(w, 2) ? REFRESH_AUTO : pick(w, 0, REFRESH_MODE_COUNT - 1);

    if (one_in(w, 20))
        tell(w, (Event){.kind = EVENT_RELEASE});
    else if (mode != REFRESH_LOW || w->daemon.setup.low_hz > 0)
        tell(w, (Event){.kind = EVENT_MODE, .mode = mode});
}

static void try_rate(World *w) {
    if (w->daemon.setup.low_hz > 0)
        tell(w, (Event){.kind = EVENT_TRY, .on = !w->daemon.runner.view.on_trial});
}

/* As calibrate and measure do. The client then dies, unless another step renews the lease. */
static void take_lease(World *w) {
    LeasedRate rate = pick(w, 0, w->daemon.setup.low_hz > 0 ? LEASED_RATE_LOW : LEASED_RATE_TOP);

    ask(w, (Event){.kind = EVENT_LEASE, .lease = {pick_level(w), rate}});
}

/* A person, past paneld */

static void press_hotkey(World *w) {
    if (is_lit(w))
        write_backlight(w, pick_level(w), BY_HOTKEY);
}

static void run_brightnessctl(World *w) {
    write_backlight(w, pick_level(w), BY_PERSON);
}

static void move_slider(World *w) {
    Seat *s = &w->seat;

    if (s->desktop < DESKTOP_GNOME || s->animating || !is_lit(w))
        return;
    if (s->agent.carries && !s->agent_hung)
        tell(w, (Event){.kind = EVENT_EXPECT_WRITES});
    s->own_level = pick(w, 1, w->machine.max_brightness);
    write_backlight(w, s->own_level, BY_PERSON);
}

static void start_fight(World *w) {
    w->seat.fights = !w->seat.fights;
    w->seat.fight_level = pick(w, 0, w->daemon.setup.curve.floor);
    if (w->seat.fights)
        write_backlight(w, w->seat.fight_level, BY_PERSON);
}

static void set_up_monitors(World *w) {
    double hz = one_in(w, 3) && w->daemon.setup.low_is_listed ? LOW_HZ : w->daemon.setup.native_hz;

    if (w->seat.desktop == DESKTOP_NONE) {
        tell(w, (Event){.kind = EVENT_HOTPLUG});
        return;
    }
    hz = one_in(w, 2) ? hz : w->machine.hz;
    w->truth.rate_changes_by_hand += hz != w->machine.hz;
    w->truth.low_is_unwanted &= hz == w->machine.hz;
    desktop_sets_monitors(w, hz);
}

/* The screen */

static void on_lid_signal(World *w, UNUSED uint32_t value) {
    tell(w, (Event){.kind = EVENT_LID, .on = w->machine.lid_closed});
}

static void move_lid(World *w) {
    Machine *m = &w->machine;

    if (is_pending(w, on_lid_signal))
        return;
    m->lid_closed = !m->lid_closed;
    if (m->signals_lid && !m->lid_closed && w->daemon.told[EVENT_LID].on)
        firmware_acts(w);
    if (m->signals_lid)
        later(w, pick_delay(w, MSEC(100)), on_lid_signal, 0);
}

static void on_screen_blanks(World *w, UNUSED uint32_t value) {
    narrate(w, "the screen goes off");
    w->machine.dpms_off = true;
    w->active_at = w->now;
}

static void wake_screen(World *w) {
    Seat *s = &w->seat;

    /* A dim that ends before paneld has seen the dark is as good as a choice. */
    if (s->idle_dimmed && w->now < w->truth.doubt_until)
        truth_excuse(w, UINT32_MAX);
    cancel(w, on_screen_blanks);
    w->machine.dpms_off = false;
    if (s->idle_dimmed && !one_in(w, 4))
        write_backlight(w, s->undimmed_level, BY_PERSON);
    s->idle_dimmed = s->session.idle = s->agent.idle = false;
    tell_session(w);
    agent_reports(w);
}

static void blank(World *w) {
    if (w->machine.dpms_off)
        wake_screen(w);
    else
        on_screen_blanks(w, 0);
}

static void desktop_dims(World *w) {
    Seat *s = &w->seat;
    uint32_t level = w->machine.sysfs;

    if (!is_lit(w) || s->idle_dimmed || level != w->daemon.runner.view.level || level < 2)
        return;
    s->idle_dimmed = true;
    s->undimmed_level = level;
    write_backlight(w, pick(w, 0, level / 2), BY_IDLE_DIM);
    later(w, SEC(1) + pick_delay(w, SEC(55)), on_screen_blanks, 0);
}

static void go_idle(World *w) {
    w->seat.agent.idle = w->seat.agent.id && !w->seat.agent.idle;
    w->seat.session.idle_inhibited ^= one_in(w, 6);
    w->seat.session.idle = w->seat.idle_dimmed;
    tell_session(w);
    agent_reports(w);
}

static void suspend(World *w) {
    Machine *m = &w->machine;

    m->asleep = !m->asleep;
    if (!m->asleep)
        firmware_acts(w);
    tell(w, (Event){.kind = EVENT_SLEEP, .on = m->asleep});
}

/* The machine */

static void move_adapter(World *w) {
    PowerFacts *power = &w->machine.power;

    power->adapters ^= one_in(w, 8) ? 2 : 1;
    power->on_battery = power->adapters == 0;
    firmware_acts(w);
    tell(w, (Event){.kind = EVENT_POWER, .power = *power});
}

static void on_light(World *w, uint32_t lux) {
    w->machine.lux = lux;
    w->active_at = w->now;
    tell_sensor(w);
}

static void change_light(World *w) {
    uint32_t lux = one_in(w, 6) ? 0 : (uint32_t)expm1(pick(w, 0, 1000) / 100.0);

    /* Or it is a hand, or a dropped reading. */
    if (one_in(w, 2))
        later(w, pick_delay(w, SEC(20)), on_light, (uint32_t)w->machine.lux);
    on_light(w, lux);
}

static void restart_proxy(World *w) {
    w->machine.has_sensor = !one_in(w, 3);
    tell_sensor(w);
}

static void break_driver(World *w) {
    w->machine.fails = !w->machine.fails;
    if (!w->machine.fails)
        reapply(w);
}

static void on_systemd_done(World *w, uint32_t ms_ago) {
    deliver_uevents(w);
    tell(w, (Event){.kind = EVENT_SYSTEMD_BACKLIGHT, .since = w->now - MSEC(ms_ago)});
}

static void on_systemd_restores(World *w, UNUSED uint32_t value) {
    uint32_t ms = pick(w, 1, 300);

    write_backlight(w, pick(w, 1, w->machine.max_brightness), BY_SYSTEMD);
    later(w, MSEC(ms), on_systemd_done, ms + 1);
}

static void add_backlight(World *w) {
    Machine *m = &w->machine;

    w->daemon.setup.device = ++w->serial;
    m->sysfs = m->duty = one_in(w, 8) ? pick(w, 1, m->max_brightness) : m->max_brightness;
    m->writer = BY_PANELD;
    m->fails = false;
    w->active_at = w->now;
    if (one_in(w, 2))
        later(w, pick_delay(w, SEC(5)), on_systemd_restores, 0);
}

static void reload_driver(World *w) {
    if (is_pending(w, on_systemd_done) || is_pending(w, on_systemd_restores))
        return;
    if (w->daemon.setup.device)
        w->daemon.setup.device = 0;
    else
        add_backlight(w);
    configure(w);
}

/* Sessions, agents and the daemon */

static void log_in_or_out(World *w) {
    Seat *s = &w->seat;
    bool agent_goes_first = one_in(w, 2), logs_in = s->session.id == 0 || one_in(w, 4);
    DesktopKind kind = logs_in ? pick(w, 0, DESKTOP_KIND_COUNT - 1) : DESKTOP_NONE;

    if (agent_goes_first)
        desktop_end(w);
    s->session = (SessionFacts){.id = logs_in ? ++w->serial : 0, .graphical = kind != DESKTOP_NONE};
    tell_session(w);
    desktop_end(w);
    if (kind == DESKTOP_NONE)
        return;
    desktop_start(w, kind);
    if (!one_in(w, 8))
        agent_start(w);
}

static void restart_agent(World *w) {
    if (w->seat.agent.id)
        agent_end(w);
    else if (w->seat.desktop != DESKTOP_NONE)
        agent_start(w);
}

static void upset_desktop(World *w) {
    Seat *s = &w->seat;

    switch (s->agent.id ? pick(w, 0, 5) : 6) {
    case 0:
        s->agent.hold = !s->agent.hold;
        break;
    case 1:
        s->agent.variable = !s->agent.variable;
        break;
    case 2:
        s->agent_hung = !s->agent_hung;
        break;
    case 3:
        s->ignores_requests = !s->ignores_requests;
        w->truth.rate_changes_by_hand += 3;
        break;
    case 4:
        s->agent.other_adjuster = !s->agent.other_adjuster;
        break;
    case 5:
        s->agent.adjusts = !s->agent.adjusts && s->desktop >= DESKTOP_GNOME;
        break;
    default:
        w->machine.console = one_in(w, 2) ? CONSOLE_FREE : pick(w, CONSOLE_FREE, CONSOLE_UNKNOWN);
        tell(w, (Event){.kind = EVENT_SEAT});
    }
    agent_reports(w);
}

static void desktop_adjusts(World *w) {
    if (w->seat.agent.adjusts)
        write_backlight(w, pick(w, 1, w->machine.max_brightness), BY_ADJUSTER);
}

static void pick_settings(World *w) {
    Setup *setup = &w->daemon.setup;
    Scale scale = {.max_brightness = w->machine.max_brightness, .zero_is_lit = one_in(w, 4)};
    double floor_percent = one_in(w, 4) ? 0 : pick(w, 1, 10);

    setup->curve = curve_make(scale, floor_percent, one_in(w, 6) ? 90 : 100);
    setup->enforce_floor = !one_in(w, 3);
    setup->separate_levels = one_in(w, 3);
    setup->dwell = one_in(w, 4) ? MSEC(1) : MSEC(25);
    setup->ramp = one_in(w, 4) ? 0 : MSEC(200);
    setup->dim_percent = one_in(w, 4) ? 0 : 50;
    setup->dim_fade = pick_duration(w);
    for (size_t i = 0; i < ARRAY_SIZE(setup->idle_dim_sec); i++)
        setup->idle_dim_sec[i] = pick(w, 0, 1) * 120;
    setup->mode = setup->low_hz > 0 && !one_in(w, 3) ? REFRESH_AUTO : REFRESH_UNMANAGED;
}

static void edit_config(World *w) {
    pick_settings(w);
    configure(w);
}

static void repeat_report(World *w) {
    static const EventKind kinds[] = {EVENT_CONFIGURE, EVENT_DESKTOP, EVENT_SESSION, EVENT_POWER,
                                      EVENT_SENSOR,    EVENT_LID,     EVENT_SLEEP};

    rules_check_repeat(w, kinds[pick(w, 0, ARRAY_SIZE(kinds) - 1)]);
}

/* The new daemon hears nothing of what is under way, so nothing may be. */
static bool is_between_things(const World *w) {
    return !w->machine.asleep && !w->machine.fails && w->task_count == 0;
}

static void restart_daemon(World *w) {
    if (!is_between_things(w))
        return;
    daemon_end(w, one_in(w, 2));
    daemon_start(w, true);
    /* Nothing shows a new daemon that the hardware has lost its level. */
    if (w->machine.duty != w->machine.sysfs)
        reapply(w);
}

static void reboot(World *w) {
    Machine *m = &w->machine;

    daemon_end(w, !one_in(w, 4));
    desktop_end(w);
    w->seat = (Seat){.plasma_hz = w->seat.plasma_hz};
    w->task_count = 0;
    m->asleep = false;
    m->dpms_off = one_in(w, 8);
    add_backlight(w);
    pass_time(w, pick_delay(w, SEC(2)));
    daemon_start(w, false);
}

void story_rest(World *w) {
    deliver_uevents(w);
    if (w->machine.asleep)
        suspend(w);
    pass_time(w, MSEC(100));
    if (w->machine.lid_closed)
        move_lid(w);
    if (w->machine.fails)
        break_driver(w);
    w->seat.agent_hung = false;
    w->seat.fights &= w->seat.fight_level > 0; /* black is never conceded, so that has no end */
    wake_screen(w);

    w->active_at = w->now;
    for (usec_t limit = w->now + 10 * REST; w->now < w->active_at + REST && !w->broken_rule;) {
        pass_time(w, w->active_at + REST - w->now);
        if (w->now > limit)
            rule_breaks(w, 10, "the backlight or the rate never comes to rest");
    }
    rules_check_rest(w);
    w->seat.fights = false;
}

#define STEP(weight, function) \
    { weight, function, #function }

static const struct {
    unsigned weight;
    void (*run)(World *w);
    const char *name;
} steps[] = {
    STEP(10, set),          STEP(10, adjust),         STEP(8, dim),
    STEP(1, reapply),       STEP(3, automate),        STEP(3, choose_mode),
    STEP(3, try_rate),      STEP(3, press_hotkey),    STEP(8, run_brightnessctl),
    STEP(4, move_slider),   STEP(1, start_fight),     STEP(3, set_up_monitors),
    STEP(4, move_lid),      STEP(4, blank),           STEP(3, desktop_dims),
    STEP(3, go_idle),       STEP(3, suspend),         STEP(6, move_adapter),
    STEP(10, change_light), STEP(1, restart_proxy),   STEP(1, break_driver),
    STEP(1, reload_driver), STEP(4, log_in_or_out),   STEP(2, restart_agent),
    STEP(3, upset_desktop), STEP(3, desktop_adjusts), STEP(1, edit_config),
    STEP(8, repeat_report), STEP(2, restart_daemon),  STEP(2, reboot),
    STEP(4, take_lease),    STEP(12, story_rest),
};

void story_step(World *w) {
    unsigned total = 0;
    size_t i = 0;

    for (size_t n = 0; n < ARRAY_SIZE(steps); n++)
        total += steps[n].weight;
    for (unsigned lot = pick(w, 0, total - 1); lot >= steps[i].weight; i++)
        lot -= steps[i].weight;

    pass_time(w, pick_delay(w, one_in(w, 3) ? SEC(40) : SEC(2)));
    /* The daemon takes uevents first, so only a request can overtake one, and only a slow one. */
    if (i > 1 || !one_in(w, 4))
        deliver_uevents(w);
    narrate(w, "step: %s", steps[i].name);
    steps[i].run(w);
}

void story_begin(World *w) {
    static const uint32_t tops[] = {19200, 19200, 19200, 120000, 937, 255, 100, 15, 1, INT32_MAX};
    Machine *m = &w->machine;
    Daemon *d = &w->daemon;

    w->now = SEC(100);
    m->max_brightness = tops[pick(w, 0, ARRAY_SIZE(tops) - 1)];
    m->drops_in_dark = one_in(w, 2);
    m->forgets = one_in(w, 2);
    m->signals_lid = one_in(w, 2);
    m->has_sensor = !one_in(w, 4);
    m->lux = 300;
    m->dpms_off = one_in(w, 8);
    m->power = (PowerFacts){.adapters = 1};
    m->hz = d->setup.native_hz = 60;
    d->setup.low_hz = one_in(w, 8) ? 0 : LOW_HZ;
    d->setup.low_is_listed = d->setup.low_hz > 0 && !one_in(w, 6);
    m->refuses_low = !d->setup.low_is_listed && one_in(w, 2);
    d->setup.auto_brightness = one_in(w, 4);
    pick_settings(w);

    d->disk = state_empty;
    if (!one_in(w, 4))
        truth_choose(w, d->disk.percent = pick(w, 0, 100));
    add_backlight(w);
    daemon_start(w, false);
}
