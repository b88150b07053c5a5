/* SPDX-License-Identifier: MIT */
#include "paneld/core/refresh.h"

#include "paneld/firmware/timing.h"

#define ATTEMPTS_MAX 3
#define REASSERTIONS_MAX 3
#define TRIAL_STARTS_WITHIN (20 * USEC_PER_SEC)
#define RETRY_AFTER USEC_PER_SEC
#define FORGIVE_AFTER (300 * USEC_PER_SEC) /* a rate that held this long was not being fought */

static bool is_low(const RefreshPolicy *p, double hz) {
    return p->low_hz > 0 && rate_same(hz, p->low_hz);
}

void refresh_init(RefreshPolicy *p, bool on_battery) {
    *p = (RefreshPolicy){.on_battery = on_battery, .adapter_pulled = on_battery};
}

void refresh_retry(RefreshPolicy *p) {
    p->attempts = p->reassertions = 0;
    p->retry_at = 0;
}

void refresh_configure(RefreshPolicy *p, RefreshMode mode, double native_hz, double low_hz) {
    if (mode != p->mode || native_hz != p->native_hz || low_hz != p->low_hz)
        refresh_retry(p);
    p->mode = mode;
    p->native_hz = native_hz;
    p->low_hz = low_hz;
}

void refresh_set_power(RefreshPolicy *p, usec_t now, bool on_battery) {
    if (on_battery != p->adapter_pulled)
        p->settled_at = now + REFRESH_SETTLE;
    p->adapter_pulled = on_battery;
}

void refresh_set_trial(RefreshPolicy *p, usec_t now, bool running) {
    p->trial_until =
        !running ? 0 : now + (is_low(p, p->current_hz) ? REFRESH_TRIAL : TRIAL_STARTS_WITHIN);
    p->undo_trial |= running;
    refresh_retry(p);
}

void refresh_hand_over(RefreshPolicy *p, double replaced_hz) {
    if (p->replaced_hz > 0)
        p->inherited_hz = p->replaced_hz;
    p->replaced_hz = replaced_hz;
    p->current_hz = p->usual_hz = p->refused_hz = 0;
    refresh_retry(p);
}

double refresh_owed_hz(const RefreshPolicy *p) {
    return (p->mode != REFRESH_UNMANAGED || p->undo_trial) && is_low(p, p->current_hz)
               ? p->replaced_hz
               : 0;
}

double refresh_goal(const RefreshPolicy *p) {
    if (p->released)
        return refresh_owed_hz(p);
    if (p->trial_until > 0)
        return p->low_hz;
    switch (p->mode) {
    case REFRESH_LOW:
        return p->low_hz;
    case REFRESH_NATIVE:
        return p->native_hz;
    case REFRESH_AUTO:
        if (p->on_battery && p->low_hz > 0)
            return p->variable ? 0 : p->low_hz;
        return p->replaced_hz;
    default:
        return p->undo_trial ? p->replaced_hz : 0;
    }
}

static void note_setback(RefreshPolicy *p, usec_t now) {
    p->reassertions = now - p->reached_at > FORGIVE_AFTER ? 1 : p->reassertions + 1;
    p->retry_at = now + RETRY_AFTER;
}

/* A desktop may start in the mode that it finds, or in one that it saved on battery. That low rate
 * is still ours to undo. */
static void adopt_low_rate(RefreshPolicy *p, usec_t now) {
    p->replaced_hz = p->inherited_hz;
    if (p->replaced_hz > 0 || p->variable || (p->mode != REFRESH_AUTO && p->mode != REFRESH_LOW))
        return;
    p->replaced_hz = p->usual_hz > 0 ? p->usual_hz : p->native_hz;
    if (p->usual_hz > 0 && !is_low(p, refresh_goal(p)))
        note_setback(p, now);
}

void refresh_observe(RefreshPolicy *p, usec_t now, double hz) {
    double goal = refresh_goal(p);
    bool was_there = goal > 0 && rate_same(p->current_hz, goal);

    p->current_hz = hz;
    if (hz == 0)
        return;

    if (!is_low(p, hz))
        p->usual_hz = hz;
    else if (p->replaced_hz == 0)
        adopt_low_rate(p, now);
    p->inherited_hz = 0;
    if (!is_low(p, hz) && !is_low(p, goal) && (p->low_hz > 0 || rate_same(hz, p->replaced_hz)))
        p->replaced_hz = 0;

    if (goal > 0 && rate_same(hz, goal)) {
        if (!was_there && p->trial_until > 0 && p->reassertions == 0)
            p->trial_until = now + REFRESH_TRIAL;
        if (!was_there)
            p->reached_at = now;
        p->attempts = 0;
    } else if (was_there) {
        note_setback(p, now);
    }
}

RefreshVerdict refresh_verdict(const RefreshPolicy *p) {
    if (p->refused_hz > 0 && rate_same(p->refused_hz, refresh_goal(p)))
        return REFRESH_REFUSED;
    if (p->reassertions > REASSERTIONS_MAX)
        return REFRESH_OVERRULED;
    return p->attempts >= ATTEMPTS_MAX ? REFRESH_IGNORED : REFRESH_TRYING;
}

static usec_t next_request_at(RefreshPolicy *p, usec_t now) {
    if (p->on_battery != p->adapter_pulled) {
        if (now < p->settled_at && p->mode == REFRESH_AUTO)
            return p->settled_at;
        p->on_battery = p->adapter_pulled;
        if (p->mode == REFRESH_AUTO) {
            refresh_retry(p);
            refresh_observe(p, now, p->current_hz);
        }
    }

    double goal = refresh_goal(p);
    if (goal == 0 || rate_same(p->current_hz, goal) || refresh_verdict(p) != REFRESH_TRYING)
        return USEC_NEVER;
    return MAX(now, MAX(p->retry_at, p->mode == REFRESH_AUTO ? p->settled_at : 0));
}

usec_t refresh_advance(RefreshPolicy *p, usec_t now) {
    if (p->trial_until > 0 && now >= p->trial_until)
        refresh_set_trial(p, now, false);

    usec_t due = next_request_at(p, now);
    return p->trial_until > 0 ? MIN(due, p->trial_until) : due;
}

void refresh_requested(RefreshPolicy *p, usec_t now) {
    if (is_low(p, refresh_goal(p)) && p->current_hz > 0 && !is_low(p, p->current_hz))
        p->replaced_hz = p->current_hz;
    p->retry_at = now + (RETRY_AFTER << p->attempts++);
}

void refresh_refused(RefreshPolicy *p, double hz) {
    p->refused_hz = hz;

    /* The rate to go back to is gone, as after a change of resolution. The top one will do. */
    if (hz > 0 && rate_same(hz, p->replaced_hz) && !rate_same(hz, p->native_hz))
        p->replaced_hz = p->native_hz;
}
