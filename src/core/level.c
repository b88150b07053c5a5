/* SPDX-License-Identifier: MIT */
#include "paneld/core/level.h"

#define IDLE_DIM_WITHIN (60 * USEC_PER_SEC)
#define ONE_FADE_WITHIN (2 * USEC_PER_SEC) /* writes this close together are one decrease */

double level_percent(const Level *l) {
    if (l->passing.present)
        return curve_percent(&l->rules.curve, l->passing.raw);
    return l->automatic >= 0 ? l->automatic : l->chosen;
}

uint32_t level_shown(const Level *l) {
    const Curve *curve = &l->rules.curve;
    double share = l->dimmed ? l->rules.dim_percent / 100 : 1;
    uint32_t raw = curve_level(curve, level_percent(l) * share);

    if (!l->passing.present || (l->rules.enforce && !l->passing.tolerated))
        return raw;
    return l->dimmed ? MIN(raw, l->passing.raw) : l->passing.raw;
}

static void replace(Level *l, double percent, bool foreign) {
    l->chosen = percent;
    l->automatic = -1;
    l->passing = (Passing){0};
    l->foreign = foreign;
}

static void save(Level *l, double percent) {
    l->saved = percent;
    l->save_due = true;
}

void level_choose(Level *l, double percent) {
    level_recall(l, percent);
    save(l, percent);
    l->dimmed = false;
}

void level_recall(Level *l, double percent) {
    replace(l, percent, false);
    l->saved = percent;
    l->decrease_count = 0;
}

void level_automate(Level *l, double percent) {
    l->automatic = percent;
    l->passing = (Passing){0};
    l->foreign = false;
}

void level_keep_automatic(Level *l) {
    if (l->automatic < 0)
        return;
    l->chosen = l->automatic;
    l->automatic = -1;
    l->decrease_count = 0;
    save(l, l->chosen);
}

void level_dim(Level *l, bool dimmed) {
    l->dimmed = dimmed;
    if (!dimmed && l->passing.in_dim)
        l->passing = (Passing){0};
}

static void note_decrease(Level *l, usec_t now) {
    size_t count = l->decrease_count;

    if (count == ARRAY_SIZE(l->decreases) ||
        (count > 0 && now - l->decreases[count - 1].at < ONE_FADE_WITHIN))
        l->decreases[count - 1].at = now;
    else
        l->decreases[l->decrease_count++] = (Decrease){now, l->saved};
}

/* paneld never writes outside the range, so it cannot bring such a level back. */
static void drop_unwritable(Level *l) {
    if (!curve_contains(&l->rules.curve, level_shown(l)))
        l->passing = (Passing){0};
}

void level_observe(Level *l, usec_t now, uint32_t raw, bool lit) {
    const Curve *curve = &l->rules.curve;
    double percent = curve_percent(curve, raw);

    /* In the dark, 0 means "off" even where it would be lit. */
    if (!lit && (raw == 0 || !curve_contains(curve, raw))) {
        drop_unwritable(l);
        return;
    }
    if (raw < curve->floor) {
        note_decrease(l, now);
        l->passing = (Passing){.present = true, .raw = raw, .in_dim = l->dimmed};
        l->foreign = true;
        return;
    }

    if (lit && percent < level_percent(l))
        note_decrease(l, now);
    else
        l->decrease_count = 0;
    replace(l, percent, true);
    save(l, percent);
    l->dimmed = false;
    if (raw > curve->ceiling)
        l->passing = (Passing){.present = true, .raw = raw};
}

void level_tolerate(Level *l, uint32_t raw) {
    l->passing = (Passing){.present = true, .raw = raw, .tolerated = true};
    l->foreign = true;
    l->dimmed = false;
}

void level_screen_lit(Level *l, usec_t now) {
    while (l->decrease_count > 0 && now - l->decreases[0].at >= IDLE_DIM_WITHIN)
        memmove(l->decreases, l->decreases + 1, --l->decrease_count * sizeof(Decrease));
}

void level_session_idle(Level *l) {
    if (l->decrease_count > 0 && l->saved != l->decreases[0].saved_before)
        save(l, l->decreases[0].saved_before);
}

void level_screen_dark(Level *l) {
    /* Some programs turn the light down or off first, and the screen just after. */
    if (l->passing.raw < l->rules.curve.floor && (l->decrease_count > 0 || l->passing.raw == 0))
        l->passing = (Passing){0};
    level_session_idle(l);
    l->decrease_count = 0;
}

usec_t level_watch_at(const Level *l, usec_t looked_at) {
    if (l->decrease_count == 0)
        return USEC_NEVER;

    /* DPMS sends no event. The pauses double, so that a minute costs six looks. */
    usec_t last = l->decreases[l->decrease_count - 1].at;
    usec_t pause = MAX(ONE_FADE_WITHIN, looked_at - MIN(last, looked_at));
    return MIN(MAX(last, looked_at) + pause, l->decreases[0].at + IDLE_DIM_WITHIN);
}

bool level_take_saved(Level *l, double *ret) {
    bool due = l->save_due;

    l->save_due = false;
    *ret = l->saved;
    return due;
}
