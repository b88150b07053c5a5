/* SPDX-License-Identifier: MIT */
/* Desktops and their agents, with the habits that GNOME and Plasma have on the virtual laptop. */
#include "world.h"

#define STALL_MAX SEC(60)

static void on_report(World *w, UNUSED uint32_t value) {
    if (w->seat.agent.id)
        w->seat.agent.hz = w->seat.agent.off ? 0 : w->machine.hz;
    if (w->seat.agent.id && !w->seat.agent_hung)
        tell(w, (Event){.kind = EVENT_DESKTOP, .desktop = w->seat.agent});
}

void agent_reports(World *w) {
    later(w, pick_delay(w, MSEC(500)), on_report, 0);
}

static void on_reset(World *w, UNUSED uint32_t value) {
    if (w->seat.own_level != w->machine.sysfs)
        write_backlight(w, w->seat.own_level, BY_RESET);
}

void desktop_sets_monitors(World *w, double hz) {
    Seat *s = &w->seat;

    set_mode(w, hz);
    if (s->desktop == DESKTOP_PLASMA)
        s->plasma_hz = hz;
    if (s->desktop == DESKTOP_GNOME) {
        s->agent.layout_serial++;
        s->reset_is_reported =
            s->agent.id && s->agent.id == w->daemon.told[EVENT_DESKTOP].desktop.id;
        later(w, pick_delay(w, one_in(w, 8) ? STALL_MAX : SEC(1)), on_reset, 0);
    }
    agent_reports(w);
}

static void on_switch(World *w, UNUSED uint32_t value) {
    Seat *s = &w->seat;

    if (s->agent_hung) {
        later(w, SEC(1), on_switch, 0);
        return;
    }
    if (!s->ignores_requests && !s->agent.hold) {
        desktop_sets_monitors(w, s->asked_hz);
        firmware_acts(w);
    }
    on_report(w, 0);
    tell(w, (Event){.kind = EVENT_RATE});
}

void desktop_is_asked(World *w, double hz) {
    cancel(w, on_switch);
    w->seat.asked_hz = hz;
    later(w, pick_delay(w, SEC(8)), on_switch, 0);
}

/* The shell turns a level into a fraction and back, which leaves some levels one short. */
static uint32_t truncated(const World *w, uint32_t level) {
    return level - (level % 11 < 3 && level > 1 && level < w->machine.max_brightness &&
                    w->machine.max_brightness >= 100);
}

static void on_echo(World *w, uint32_t level) {
    w->seat.echoing = false;
    if (w->seat.desktop == DESKTOP_GNOME && !w->machine.asleep)
        write_backlight(w, level, BY_ECHO);
}

static void on_shell_reads(World *w, UNUSED uint32_t value) {
    const Machine *m = &w->machine;
    bool is_own = m->writer == BY_ECHO || m->writer == BY_RESET || m->writer == BY_IDLE_DIM;

    w->seat.echoing =
        m->sysfs > 0 && !m->fails && !w->seat.agent.adjusts &&
        (is_own ? m->writer == BY_ECHO && truncated(w, m->sysfs) != m->sysfs && one_in(w, 3)
                : m->writer == BY_PANELD || m->writer == BY_PERSON);
    w->seat.writes_since_read = 0;
    if (m->writer != BY_ECHO)
        w->seat.echoes_paneld = m->writer == BY_PANELD;
    if (w->seat.echoing)
        later(w, pick_delay(w, one_in(w, 8) ? STALL_MAX : w->seat.lag), on_echo,
              truncated(w, m->sysfs));
}

static void on_sync(World *w, UNUSED uint32_t value) {
    if (w->seat.agent_hung || w->seat.echoing || is_pending(w, on_reset) || uevent_is_pending(w) ||
        w->now < w->seat.wakes_at)
        later(w, MSEC(500), on_sync, 0);
    else
        tell(w, (Event){.kind = EVENT_CAUGHT_UP});
}

void desktop_syncs(World *w) {
    cancel(w, on_sync);
    later(w, pick_delay(w, MSEC(500)), on_sync, 0);
}

bool desktop_is_syncing(const World *w) {
    return is_pending(w, on_sync);
}

static void on_fight(World *w, UNUSED uint32_t value) {
    if (w->seat.fights && w->machine.sysfs != w->seat.fight_level)
        write_backlight(w, w->seat.fight_level, BY_PERSON);
}

void desktop_hears_write(World *w) {
    Seat *s = &w->seat;

    if (s->fights && w->machine.writer == BY_PANELD)
        later(w, MSEC(1) + pick_delay(w, MSEC(500)), on_fight, 0);
    if (s->desktop == DESKTOP_GNOME && !s->echoing) {
        s->echoing = true;
        later(w, MSEC(1) + pick_delay(w, s->lag), on_shell_reads, 0);
    }
}

/* KWin goes from the level that it remembers, and its scale may round up. */
static void on_kwin_step(World *w, UNUSED uint32_t value) {
    Seat *s = &w->seat;
    uint32_t target = s->handed_level + (s->handed_level % 2 && w->machine.max_brightness > 10000 &&
                                         s->handed_level < w->daemon.setup.curve.ceiling);
    uint32_t middle = (uint32_t)(((uint64_t)s->own_level + target) / 2);

    s->own_level = one_in(w, s->crawls ? 6 : 2) || middle == s->own_level ? target : middle;
    s->animating = s->own_level != target;
    write_backlight(w, s->own_level, BY_KWIN);
    if (s->animating)
        later(w, MSEC(1) + pick_delay(w, MSEC(900)) + (s->crawls ? SEC(pick(w, 0, 13)) : 0),
              on_kwin_step, 0);
    else
        w->truth.guess_until = MIN(w->truth.guess_until, w->now + TIME_TO_GIVE_UP);
}

void desktop_is_handed(World *w, uint32_t level) {
    Seat *s = &w->seat;

    s->handed_level = level;
    if (!s->animating) {
        s->crawls = one_in(w, 8);
        s->wakes_at = w->now + pick_delay(w, one_in(w, 8) ? STALL_MAX : 4 * s->lag);
        later(w, MSEC(1) + s->wakes_at - w->now, on_kwin_step, 0);
    }
    w->truth.guess_until = w->truth.steps_until = USEC_NEVER;
    s->animating = true;
}

void agent_start(World *w) {
    static const char *const owners[] = {"", "1000-sway", "1000-gnome", "1000-kde"};
    Seat *s = &w->seat;

    s->agent = (DesktopFacts){.id = ++w->serial,
                              .echoes = s->desktop == DESKTOP_GNOME,
                              .resets = s->desktop == DESKTOP_GNOME,
                              .carries = s->desktop == DESKTOP_PLASMA};
    snprintf(s->agent.owner, sizeof(s->agent.owner), "%s", owners[s->desktop]);
    w->truth.rate_changes_by_hand = 0;
    agent_reports(w);
}

void agent_end(World *w) {
    cancel(w, on_switch);
    cancel(w, on_sync);
    w->seat.agent = (DesktopFacts){0};
    w->seat.agent_hung = w->seat.ignores_requests = w->seat.reset_is_reported = false;
    tell(w, (Event){.kind = EVENT_DESKTOP});
}

void desktop_start(World *w, DesktopKind kind) {
    Seat *s = &w->seat;

    s->desktop = kind;
    s->lag = one_in(w, 2) ? MSEC(50) : SEC(1);
    s->own_level = pick(w, 1, w->machine.max_brightness);
    w->truth.low_is_unwanted &=
        kind != DESKTOP_PLASMA || s->plasma_hz != LOW_HZ || w->truth.plasmas_is_unwanted;
    if (kind == DESKTOP_PLASMA && s->plasma_hz > 0)
        set_mode(w, s->plasma_hz);
    else if (kind != DESKTOP_SWAY) /* which keeps the mode that it finds */
        set_mode(w, w->daemon.setup.native_hz);
}

void desktop_end(World *w) {
    Seat *s = &w->seat;

    cancel(w, on_kwin_step);
    cancel(w, on_shell_reads);
    cancel(w, on_echo);
    cancel(w, on_reset);
    s->echoing = s->animating = false;
    s->wakes_at = 0;
    if (s->desktop == DESKTOP_PLASMA)
        w->truth.plasmas_is_unwanted = w->truth.low_is_unwanted;
    if (s->desktop != DESKTOP_NONE)
        set_mode(w, w->daemon.setup.native_hz);
    s->desktop = DESKTOP_NONE;
    agent_end(w);
}
