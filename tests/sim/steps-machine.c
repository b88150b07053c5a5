/* SPDX-License-Identifier: MIT */
/* What happens to the machine, its rate and the daemon. */
#include "world.h"

static void configure(World *w) {
    w->active_at = w->now;
    tell(w, (Event){.kind = EVENT_CONFIGURE, .setup = w->daemon.setup});
}

/* The screen */

static void go_dark(World *w) {
    pass_time(w, SEC(w->wish.cover != NO_COVER || w->machine.writer == BY_FIRMWARE));
    settle(w);
    w->wish.teaches = false;
    if (w->wish.cover == 0)
        wish_excuse(w, EXCUSE_OVERLAP);
}

static void on_lid_signal(World *w, UNUSED uint32_t value) {
    tell(w, (Event){.kind = EVENT_LID, .on = w->machine.lid_closed});
}

/* In a dock, the desktop takes a shut panel out of use. */
void move_lid(World *w) {
    Machine *m = &w->machine;
    bool asked = desktop_asks(w);

    if (m->asleep)
        return;
    settle(w);
    if (!m->lid_closed && (w->seat.awaits_restore || w->seat.active->dims || w->wish.cover == 0))
        person_works(w, SEC(3));
    if (!m->lid_closed)
        m->docked = one_in(w, 3) && w->seat.active->agent && w->seat.active->boost == 0 &&
                    w->wish.cover == NO_COVER &&
                    !(w->seat.active->kind == KIND_PLASMA && w->seat.active->adjusts);
    go_dark(w);
    m->lid_closed = !m->lid_closed;
    if (m->signals_lid && !m->lid_closed && w->daemon.told[EVENT_LID].on)
        firmware_acts(w);
    if (m->signals_lid)
        soon(w, pick_delay(w, MSEC(100)), on_lid_signal, 0);
    w->seat.active->resets += m->docked;
    if (m->docked && w->seat.active->kind != KIND_CONSOLE)
        desktop_arranges_monitors(w, w->seat.active->hz);
    if (asked != desktop_asks(w))
        follow_idleness(w);
    settle(w);
    wish_fade(w, SEC(8));
}

/* A sleep hook may note the level, write a low one, and put it back. */
void suspend(World *w) {
    Machine *m = &w->machine;
    uint32_t level = m->sysfs;

    go_dark(w);
    m->asleep = true;
    tell(w, (Event){.kind = EVENT_SLEEP, .on = true});
    pass_time(w, SEC(6));
    if (one_in(w, 4) && wish_is_plain(w) && !m->lid_closed && w->seat.active->kind < KIND_GNOME &&
        !w->seat.active->adjusts && m->sysfs > m->max_brightness / 10) {
        level = m->sysfs;
        wish_cover(w, level / 4);
        write_backlight(w, level / 4, BY_PROGRAM);
        pass_time(w, SEC(1));
        wish_uncover(w);
        write_backlight(w, level, BY_PROGRAM);
        settle(w);
    }
    if (one_in(w, 3))
        move_adapter(w);
    pass_time(w, SEC(1));
    m->asleep = false;
    firmware_acts(w);
    tell(w, (Event){.kind = EVENT_SLEEP, .on = false});
    wish_fade(w, SEC(8));
    settle(w);
}

/* The power and the light */

void move_adapter(World *w) {
    PowerFacts *power = &w->machine.power;
    bool was_on_battery = power->on_battery;
    bool is_echoed = w->seat.active->kind == KIND_GNOME && !desktop_asks(w);

    if (w->seat.up.count > 0 && !w->machine.asleep)
        settle(w); /* or paneld may dim on the strength of an idleness that has just ended */
    power->adapters ^= one_in(w, 8) ? 2 : 1;
    power->on_battery = power->adapters == 0;
    w->machine.pulled_at = w->now;
    if (power->on_battery != was_on_battery && !w->wish.held)
        wish_power(w);
    if (is_echoed)
        wish_fade(w, SEC(3)); /* a write during the switch would pass for the shell's */
    follow_idleness(w);
    deliver_uevents(w);
    tell(w, (Event){.kind = EVENT_POWER, .power = *power});
    firmware_acts(w);
    if (w->machine.writer == BY_FIRMWARE || (is_echoed && w->wish.cover != NO_COVER)) {
        pass_time(w, SEC(3));
        settle(w);
    }
    await_power_state(w);
}

static void shine(World *w, double lux) {
    w->machine.lux = lux;
    w->active_at = w->now;
    tell_sensor(w);
}

void change_light(World *w) {
    static const double rooms[] = {1, 25, 300, 3500};

    if (wish_light_is_due(w))
        return;
    /* A choice is learnt once its light has proved steady. */
    pass_time(w, SEC(w->wish.automatic ? 8 : 0));
    shine(w, w->wish.room = rooms[pick(w, 0, ARRAY_SIZE(rooms) - 1)]);
    w->wish.teaches = false;
}

static void cover_sensor(World *w) {
    if (w->wish.room < 20 || wish_light_is_due(w))
        return;
    shine(w, 0);
    pass_time(w, pick_delay(w, SEC(5)));
    shine(w, w->wish.room);
    pass_time(w, SEC(1));
}

static void restart_proxy(World *w) {
    if (wish_light_is_due(w))
        return;
    pass_time(w, SEC(15));
    w->machine.has_sensor = !one_in(w, 3);
    w->wish.teaches = false;
    tell_sensor(w);
}

/* Faults */

static void break_driver(World *w) {
    if (!wish_is_plain(w) || w->seat.active->kind >= KIND_GNOME || !is_lit(w))
        return;
    w->machine.fails = true;
    choose_level(w);
    pass_time(w, pick_delay(w, SEC(60)));
    w->machine.fails = false;
    tell(w, (Event){.kind = EVENT_REAPPLY});
    pass_time(w, MSEC(50));
    wish_fade(w, SEC(6));
}

static void fill_disk(World *w) {
    if (!wish_is_plain(w) || w->seat.awaits_restore)
        return;
    w->machine.disk_is_full = true;
    choose_level(w);
    pass_time(w, SEC(10));
    w->machine.disk_is_full = false;
    restart_daemon(w, true);
}

void add_backlight(World *w) {
    Machine *m = &w->machine;

    w->daemon.setup.device = ++w->serial;
    m->sysfs = m->duty =
        one_in(w, 8) ? pick(w, MAX(w->daemon.setup.curve.floor, (m->max_brightness + 4) / 5),
                            m->max_brightness)
                     : m->max_brightness;
    m->writer = BY_PANELD;
    w->active_at = w->now;
}

static void reload_driver(World *w) {
    if (w->seat.awaits_restore || w->seat.active->dims || w->seat.active->kind == KIND_GNOME ||
        wish_light_is_due(w))
        return;
    settle(w);
    w->daemon.setup.device = 0;
    configure(w);
    pass_time(w, pick_delay(w, SEC(5)));
    add_backlight(w);
    configure(w);
    wish_uncover(w);
    w->wish.teaches = false;
    w->wish.rule = 8;
    settle(w);
}

/* The rate */

static void choose_mode(World *w) {
    const Setup *setup = &w->daemon.setup;
    RefreshMode mode = one_in(w, 2) ? REFRESH_AUTO : pick(w, 0, REFRESH_MODE_COUNT - 1);

    if (one_in(w, 20)) {
        w->wish.released = true;
        tell(w, (Event){.kind = EVENT_RELEASE});
    } else if (mode != REFRESH_LOW ||
               (setup->low_hz > 0 && (!setup->low_needs_trial || w->wish.confirmed))) {
        w->wish.mode = mode;
        w->wish.released = false;
        tell(w, (Event){.kind = EVENT_MODE, .mode = mode});
    }
}

/* The person says yes, no or nothing, or the daemon dies. Only a yes keeps the rate. */
static void try_rate(World *w) {
    const Session *s = w->seat.active;
    Wish *wish = &w->wish;

    if (w->daemon.setup.low_hz == 0 || !is_lit(w) || s->variable)
        return;
    pass_time(w, SEC(15));
    settle(w);

    bool was_low = w->machine.hz == LOW_HZ;
    bool allowed_it = (wish->mode == REFRESH_AUTO || wish->mode == REFRESH_LOW) &&
                      !w->daemon.setup.low_needs_trial;
    wish->released = false;
    tell(w, (Event){.kind = EVENT_TRY, .on = true});
    pass_time(w, SEC(12));

    bool is_seen = w->daemon.runner.view.hz == LOW_HZ; /* as panelctl reads it */
    uint32_t answer = is_seen ? pick(w, 0, 3) : 1;
    if (answer == 0) {
        wish->mode = REFRESH_AUTO;
        wish->confirmed = true;
        tell(w, (Event){.kind = EVENT_MODE, .mode = REFRESH_AUTO});
        return;
    }
    if (is_seen && answer == 1)
        wish->confirmed = false;
    if (is_seen && allowed_it && !wish->confirmed)
        wish->mode = REFRESH_UNMANAGED;
    if (answer == 1)
        tell(w, (Event){.kind = EVENT_TRY, .on = false});
    if (answer == 2)
        restart_daemon(w, false);
    pass_time(w, SEC(40));
    settle(w);
    if (!was_low && w->machine.hz == LOW_HZ && is_seen && is_lit(w) && !wish->confirmed)
        rule_breaks(w, 9, "a rate that was never confirmed stays");
}

static void set_up_monitors(World *w) {
    double hz = one_in(w, 3) && w->daemon.setup.low_is_listed ? LOW_HZ : TOP_HZ;

    if (w->seat.active->kind == KIND_CONSOLE) {
        tell(w, (Event){.kind = EVENT_HOTPLUG});
        return;
    }
    hz = one_in(w, 2) ? hz : w->machine.hz;
    w->wish.rate_changes_by_hand += hz != w->machine.hz;
    w->seat.active->resets++;
    desktop_arranges_monitors(w, hz);
}

/* The daemon */

void pick_settings(World *w) {
    Setup *setup = &w->daemon.setup;
    Scale scale = {.max_brightness = w->machine.max_brightness, .zero_is_lit = one_in(w, 4)};
    double floor_percent = one_in(w, 4) ? 0 : pick(w, 1, 10);
    bool darkens = one_in(w, 2);
    RefreshMode mode = setup->low_hz > 0 && !one_in(w, 3) ? REFRESH_AUTO : REFRESH_UNMANAGED;

    if (darkens && !one_in(w, 3))
        floor_percent = one_in(w, 4) ? 100 : 50;
    setup->curve = curve_make(scale, floor_percent, one_in(w, 6) ? 90 : 100);
    curve_deepen(&setup->curve, darkens ? pick(w, 1, 50) : 100, one_in(w, 4) ? 4.7 : 0,
                 scale.max_brightness);
    setup->keys.enforce_floor = !one_in(w, 3);
    setup->keys.separate_battery_level = one_in(w, 3);
    setup->dwell = one_in(w, 4) ? MSEC(1) : MSEC(25);
    setup->keys.ramp_ms = one_in(w, 4) ? 0 : 200;
    setup->keys.dim_percent = one_in(w, 4) ? 0 : 50;
    setup->keys.dim_fade_ms = one_in(w, 4) ? (double)pick_delay(w, 5000) : setup->keys.ramp_ms;
    setup->keys.idle_dim_sec_on_ac = one_in(w, 3) ? 0 : 120;
    setup->keys.idle_dim_sec_on_battery = one_in(w, 3) ? 0 : 120;
    /* Of a choice at run time and an edit of the configuration, the later one wins. */
    if (mode != setup->keys.refresh_mode)
        w->wish.mode = mode;
    setup->keys.refresh_mode = mode;
}

static void edit_config(World *w) {
    if (w->wish.cover != NO_COVER || w->seat.awaits_restore || w->seat.active->dims)
        return;
    settle(w);

    Curve before = w->daemon.setup.curve;
    pick_settings(w);
    wish_rescale(w, before.floor - before.depth);
    follow_idleness(w);
    configure(w);
    agent_reports(w);
    settle(w);
    wish_fade(w, SEC(6));
}

static void repeat_report(World *w) {
    static const EventKind kinds[] = {EVENT_CONFIGURE, EVENT_DESKTOP, EVENT_SESSION, EVENT_POWER,
                                      EVENT_SENSOR,    EVENT_LID,     EVENT_SLEEP};

    rules_check_repeat(w, kinds[pick(w, 0, ARRAY_SIZE(kinds) - 1)]);
}

/* A crash loses what was chosen in the last moments, so those have passed. */
void restart_daemon(World *w, bool cleanly) {
    Wish *wish = &w->wish;

    for (settle(w); !cleanly && w->now < wish->chosen_at + SEC(5) && !w->broken_rule; settle(w))
        pass_time(w, SEC(5));
    if (wish->cover != NO_COVER || w->seat.awaits_restore ||
        (w->seat.active->dims && !desktop_asks(w)))
        wish_excuse(w, EXCUSE_RESTART);
    if (wish_light_is_due(w) && wish->set_for >= 0)
        wish_excuse(w, EXCUSE_LIGHT);
    daemon_end(w, cleanly);
    daemon_start(w, true);
    if (agent_facts(w).moves_slider)
        wish_blur(w);
    wish_dim(w, false);
    wish->dims_for_idleness = wish->teaches = wish->released = false;
    wish->set_for = -1;
    wish_fade(w, SEC(6));
    follow_idleness(w);
}

static void restart(World *w) {
    if (w->wish.cover == NO_COVER || one_in(w, 8))
        restart_daemon(w, one_in(w, 2));
}

static void reboot(World *w) {
    Machine *m = &w->machine;
    bool cleanly = !one_in(w, 4);

    settle(w);
    pass_time(w, SEC(cleanly ? 0 : 5));
    settle(w);
    if (cleanly)
        log_out(w);
    daemon_end(w, cleanly);
    desktop_stops(w);
    w->seat = (Seat){.active = w->seat.sessions, .no_input = true};
    w->task_count = 0;
    m->dpms_off = m->docked = m->lid_closed = false;
    m->hz = TOP_HZ;
    m->gamma = 0;
    add_backlight(w);
    wish_boot(w);
    pass_time(w, MSEC(100) + pick_delay(w, SEC(2)));
    daemon_start(w, false);
    if (!one_in(w, 8))
        log_in(w, pick(w, 0, KIND_COUNT - 1));
}

const Step machine_steps[] = {
    STEP(4, move_lid),
    STEP(3, suspend),
    STEP(8, move_adapter),
    STEP(8, change_light),
    STEP(2, cover_sensor),
    STEP(1, restart_proxy),
    STEP(1, break_driver),
    STEP(1, fill_disk),
    STEP(1, reload_driver),
    STEP(3, choose_mode),
    STEP(2, try_rate),
    STEP(3, set_up_monitors),
    STEP(1, edit_config),
    STEP(6, repeat_report),
    STEP(2, restart),
    STEP(2, reboot),
    {0},
};
