/* SPDX-License-Identifier: MIT */
#include <math.h>

#include "world.h"

#define HANG_MAX SEC(60)
#define GNOME_DIM_SHARE 0.3
#define KWIN_DIM_SHARE 0.3

uint32_t desktop_own_level(const World *w) {
    return (uint32_t)llround(1 + w->seat.active->slider / 100 * (w->machine.max_brightness - 1.0));
}

static double position_of(const World *w, uint32_t level) {
    return w->machine.max_brightness < 2
               ? 100
               : 100 * (MAX(level, 1) - 1.0) / (w->machine.max_brightness - 1.0);
}

/* GNOME */

static void on_logind(World *w, uint32_t level) {
    w->wish.chosen_at = w->now; /* perhaps: it may be a choice that has hung on its way */
    write_backlight(w, level, BY_GNOME);
}

static void gnome_writes(World *w, uint32_t level) {
    Seat *seat = &w->seat;
    usec_t delay = pick_delay(w, one_in(w, 50) ? HANG_MAX : seat->active->lag);

    seat->active->seen_level = level;
    seat->logind_free_at = MAX(seat->logind_free_at, w->now + delay);
    soon(w, seat->logind_free_at - w->now, on_logind, level);
    w->is_unsettled = true;
}

static uint32_t gnome_dims(const World *w, uint32_t level) {
    return w->seat.active->dims
               ? MIN(level, MAX(1, (uint32_t)(w->machine.max_brightness * GNOME_DIM_SHARE)))
               : level;
}

/* The shell turns a level into a fraction and back, which leaves some levels one short. */
static void on_shell_reads(World *w, UNUSED uint32_t value) {
    Session *s = w->seat.active;
    uint32_t level = w->machine.sysfs, max = w->machine.max_brightness;

    if (level == s->seen_level || is_pending(w, on_logind) || desktop_asks(w) || is_disabled(w))
        return;
    s->seen_level = level;
    if (s->can_ask || level % 11 >= 3 || level < 2 || level == max || max < 100)
        return;
    if (!w->daemon.told[EVENT_DESKTOP].desktop.id)
        wish_excuse(w, EXCUSE_NO_AGENT);
    gnome_writes(w, level - 1);
}

/* Plasma. A frame takes KWin 5 % of the way or so, and a slow one skips many. */

static uint32_t kwin_target(const World *w) {
    const Session *s = w->seat.active;
    double share = s->slider / 100 * (s->dims ? KWIN_DIM_SHARE : 1);

    share = s->hdr ? 1 : fmin((0.04 + share) * (1 + s->boost) - 0.04, 1);
    return (uint32_t)llround(1 + share * (w->machine.max_brightness - 1.0));
}

static void on_frame(World *w, uint32_t is_hung) {
    Session *s = w->seat.active;
    uint32_t target = kwin_target(w), middle = (uint32_t)(((uint64_t)s->seen_level + target) / 2);

    if (is_disabled(w))
        return;
    s->seen_level = one_in(w, 3) || middle == s->seen_level ? target : middle;
    write_backlight(w, s->seen_level, BY_KWIN);
    if (s->seen_level != target)
        soon(w, MSEC(16) + pick_delay(w, is_hung ? SEC(13) : s->lag), on_frame, is_hung);
}

void kwin_animates(World *w) {
    const Session *s = w->seat.active;
    bool is_hung = one_in(w, 20);

    if (s->can_ask || is_pending(w, on_frame) || (s->seen_level == kwin_target(w) && !s->hdr))
        return;
    if (!s->agent && !w->seat.agent_is_starting)
        wish_excuse(w, EXCUSE_NO_AGENT);
    soon(w, pick_delay(w, is_hung ? HANG_MAX : s->lag), on_frame, is_hung);
    w->is_unsettled = true;
}

/* The slider has 10,000 positions, and the agent rounds up. */
void desktop_is_handed(World *w, uint32_t level) {
    if (!desktop_carries(w))
        return;
    w->seat.active->slider = ceil(100 * position_of(w, level)) / 100;
    kwin_animates(w);
}

/* Both */

void desktop_hears_write(World *w) {
    if (w->seat.active->kind == KIND_GNOME && !is_pending(w, on_shell_reads))
        soon(w, MSEC(1) + pick_delay(w, w->seat.active->lag), on_shell_reads, 0);
}

void desktop_moves_slider(World *w, double position) {
    Session *s = w->seat.active;
    bool is_gnome_alone = s->kind == KIND_GNOME && !desktop_asks(w);

    s->slider = position;
    if (is_gnome_alone)
        gnome_writes(w, desktop_own_level(w));
    else if (s->kind == KIND_PLASMA)
        kwin_animates(w);
    agent_asks(w, is_gnome_alone ? CONTROL_OWN : CONTROL_SLIDER, is_gnome_alone ? 0 : position);
}

void desktop_dims(World *w, bool dims) {
    Session *s = w->seat.active;

    s->dims = dims;
    agent_reports(w);
    if (s->kind == KIND_PLASMA)
        kwin_animates(w);
    w->is_unsettled = true;
}

void desktop_arranges_monitors(World *w, double hz) {
    Session *s = w->seat.active;

    set_mode(w, s->hz = hz);
    s->layout_serial++;
    agent_reports(w);
    if (s->hdr)
        kwin_animates(w);
    if (s->kind != KIND_GNOME || desktop_asks(w) || is_disabled(w))
        return;
    if (!s->agent && !w->seat.agent_is_starting)
        wish_excuse(w, EXCUSE_NO_AGENT);
    /* Another program's level may be lost, so that the brightness comes back early. */
    if (w->wish.cover != NO_COVER)
        wish_excuse(w, EXCUSE_OVERLAP);
    gnome_writes(w, gnome_dims(w, desktop_own_level(w)));
}

/* GNOME writes its saved level before any extension runs, and KWin has PowerDevil write its own. */
void desktop_logs_in(World *w) {
    Session *s = w->seat.active;

    s->slider = pick(w, 0, 10000) / 100.0;
    s->seen_level = w->machine.sysfs;
    if (s->kind == KIND_GNOME && !is_disabled(w))
        gnome_writes(w, desktop_own_level(w));
    if (desktop_carries(w))
        kwin_animates(w);
}

/* The extension goes on from the backlight. KWin reads paneld's scale as its own. */
void desktop_changes_route(World *w, bool asked) {
    Session *s = w->seat.active;

    if (!asked)
        return;
    s->offset = s->boost = 0;
    s->seen_level = w->machine.sysfs;
    if (s->kind == KIND_GNOME) {
        s->slider = position_of(w, w->machine.sysfs);
    } else {
        s->can_ask = false;
        kwin_animates(w);
    }
}

void desktop_stops(World *w) {
    cancel(w, on_frame);
    cancel(w, on_shell_reads);
    cancel(w, on_logind);
    w->seat.logind_free_at = 0;
}
