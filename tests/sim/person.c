/* SPDX-License-Identifier: MIT */
#include "world.h"

#define AGENT_WAITS SEC(3) /* for more input, before it reports that there is none */

static void on_no_input(World *w, UNUSED uint32_t value) {
    w->seat.no_input = true;
    agent_reports(w);
}

/* Under GNOME this is the shell's own, which takes the place of what it was about to write. */
static void on_restore(World *w, uint32_t level) {
    if (w->seat.active->kind == KIND_GNOME)
        desktop_stops(w);
    write_backlight(w, level, BY_PROGRAM);
}

/* Some note the level in whole percents, and some come back to it in steps. */
static void idle_daemon_restores(World *w) {
    uint32_t level = w->seat.noted_level, percent = w->machine.max_brightness / 100;
    usec_t delay = MSEC(pick(w, 6, 155));

    narrate(w, "the idle daemon restores");
    w->seat.awaits_restore = false;
    w->is_unsettled = true;
    if (w->machine.sysfs < level && w->wish.cover != NO_COVER &&
        w->seat.active->kind < KIND_GNOME && one_in(w, 4)) {
        soon(w, delay, on_restore, level - (level - w->machine.sysfs) / 2);
        delay += MSEC(16);
    }
    soon(w, delay, on_restore,
         one_in(w, 4) && level > percent && percent > 2 && !w->wish.dimmed &&
                 w->wish.cover >= w->daemon.setup.curve.floor && w->wish.cover != NO_COVER
             ? level - pick(w, 0, percent / 2)
             : level);
    wish_uncover(w);
}

void idle_daemon_dims(World *w, uint32_t level) {
    if (!w->seat.awaits_restore)
        w->seat.noted_level = w->machine.sysfs;
    if (!w->seat.active->agent && is_logged_in(w) && is_lit(w))
        wish_excuse(w, EXCUSE_NO_AGENT);
    w->seat.awaits_restore = true;
    wish_cover(w, level);
    write_backlight(w, level, BY_PROGRAM);
    settle(w);
}

void follow_idleness(World *w) {
    const Seat *seat = &w->seat;
    const PolicySettings *keys = &w->daemon.setup.keys;
    bool has_time = (w->machine.power.on_battery ? keys->idle_dim_sec_on_battery
                                                 : keys->idle_dim_sec_on_ac) > 0;
    bool dims = (desktop_asks(w) && seat->active->dims) ||
                (agent_facts(w).idle && has_time && !seat->idle_inhibited);

    dims &= !w->wish.held;
    if (dims != w->wish.dims_for_idleness)
        wish_dim(w, dims);
    w->wish.dims_for_idleness = dims;
}

static void keep_giving_input(World *w, usec_t duration) {
    Seat *seat = &w->seat;
    bool was_away = seat->no_input || seat->is_idle;

    cancel(w, on_no_input);
    later(w, duration + AGENT_WAITS, on_no_input, 0);
    w->machine.dpms_off = false;
    seat->no_input = seat->is_idle = false;
    if (was_away)
        agent_reports(w);
    if (seat->awaits_restore)
        idle_daemon_restores(w);
    if (seat->active->dims)
        desktop_dims(w, false);
    follow_idleness(w);
}

void person_gives_input(World *w) {
    keep_giving_input(w, 0);
    wish_input(w, AGENT_WAITS);
}

/* They go on giving input for as long as it takes the desktop to answer. */
void person_works(World *w, usec_t duration) {
    usec_t start = w->now;

    keep_giving_input(w, SEC(1000));
    settle(w);
    wish_input(w, duration + w->now - start);
    pass_time(w, duration);
    keep_giving_input(w, 0);
}

void person_leaves(World *w) {
    while (is_pending(w, on_no_input) && !w->broken_rule)
        pass_time(w, SEC(1));
    settle(w);
}

void person_is_gone(World *w) {
    cancel(w, on_no_input);
    w->seat.no_input = true;
}
