/* SPDX-License-Identifier: MIT */
/*
 * Any device, and days of events in any order: no write breaks floor or dwell (laptop.h checks
 * each), the screen ends on the shown level, and only a choice is saved.
 */
#include "laptop.h"

#define EVENTS 400

typedef struct World {
    uint64_t seed;
    Laptop l;
    uint32_t max_brightness;

    /* What a person would expect, kept without the lamp's help. */
    double choices[EVENTS + 1];
    size_t choice_count, safe_choices; /* no idle dim reaches back past the last safe one */
    bool dimmed;
    bool strayed; /* the latest write from outside was no choice */
} World;

static uint64_t pick(World *w, uint64_t low, uint64_t high) {
    return random_between(&w->seed, low, high);
}

static void chose(World *w, double percent, bool safe) {
    w->choices[w->choice_count++] = percent;
    if (safe)
        w->safe_choices = w->choice_count;
    w->dimmed = w->strayed = false;
}

static void request(World *w) {
    double percent =
        pick(w, 0, 3) ? (double)pick(w, 0, 100000) / 1000 : 100.0 * (double)pick(w, 0, 1);

    if (pick(w, 0, 2) == 0 &&
        !lamp_adjusted(&w->l.lamp, w->l.now, pick(w, 0, 1) ? 5 : -5, &percent))
        return;
    lamp_request(&w->l.lamp, w->l.now, percent, pick(w, 0, 3) ? pick(w, 0, 400) * MS : 0);
    chose(w, percent, true);
}

static void write_from_outside(World *w, bool asleep) {
    const Curve *curve = &w->l.rules.curve;
    uint32_t raw = (uint32_t)pick(w, 0, pick(w, 0, 1) ? w->max_brightness : curve->floor);
    bool lit = !w->l.dark && !asleep;

    laptop_run(&w->l, 4 * SEC); /* long enough to be no echo */
    if (raw == w->l.sysfs || w->l.now < w->l.quiet_until + 3 * SEC)
        return;
    if (lit ? raw >= curve->floor : raw > 0 && curve_contains(curve, raw))
        chose(w, curve_percent(curve, raw), !lit);
    else
        w->strayed |= lit;
    laptop_write_from_outside(&w->l, raw);
}

/* Of a ramp's last but one write: late, and perhaps truncated. */
static void echo(World *w) {
    unsigned writes = w->l.writes;

    request(w);
    laptop_run(&w->l, 100 * MS);
    if (w->l.writes == writes || w->l.sysfs == 0)
        return;

    uint32_t raw = w->l.sysfs - (uint32_t)pick(w, 0, 1);
    laptop_run(&w->l, pick(w, 0, 2000) * MS);
    laptop_write_from_outside(&w->l, raw);
}

static void sleep_and_wake(World *w) {
    Laptop *l = &w->l;

    lamp_sleep(&l->lamp, l->now);
    laptop_run(l, SEC);
    if (pick(w, 0, 1))
        l->sysfs = l->duty = w->max_brightness;
    else if (pick(w, 0, 1))
        write_from_outside(w, true);
    lamp_resume(&l->lamp, l->now, l->sysfs);
    l->quiet_until = l->now + l->dwell;
}

static void check_rest(World *w) {
    Laptop *l = &w->l;
    const Curve *curve = &l->rules.curve;

    l->dark = false;
    laptop_run(l, 5 * SEC);
    assert_int_equal(l->duty, level_shown(&l->lamp.level));
    assert_true(lamp_write_at(&l->lamp, l->now) == USEC_NEVER);
    if (l->rules.enforce)
        assert_true(curve_contains(curve, l->duty));
    if (!w->strayed && l->duty <= curve->ceiling)
        assert_int_equal(
            l->duty, curve_level(curve, w->choices[w->choice_count - 1] * (w->dimmed ? 0.5 : 1)));
}

static void check_saved(const World *w) {
    bool found = false;

    for (size_t i = w->safe_choices - 1; i < w->choice_count; i++)
        found |= w->choices[i] == w->l.saved;
    assert_true(found);
}

static void happen(World *w) {
    Laptop *l = &w->l;

    switch (pick(w, 0, 10)) {
    case 0:
        lamp_adapter_changed(&l->lamp, l->now);
        l->quiet_until = l->now + l->dwell;
        break;
    case 1:
    case 2:
        write_from_outside(w, false);
        break;
    case 3:
        echo(w);
        break;
    case 4:
        lamp_dim(&l->lamp, l->now, w->dimmed = !w->dimmed);
        break;
    case 5:
        l->dark = !l->dark;
        break;
    case 6:
        sleep_and_wake(w);
        break;
    case 7: /* a rate switch, on firmware that forgets */
        if (curve_contains(&l->rules.curve, l->lamp.aimed_at))
            l->duty = w->max_brightness;
        lamp_screen_came_on(&l->lamp, l->now);
        check_rest(w);
        break;
    case 8:
        check_rest(w);
        laptop_restart(l);
        w->dimmed = false;
        break;
    default:
        request(w);
    }
}

TEST(any_history_keeps_the_rules) {
    static World w;

    for (uint64_t seed = 0; seed < 500; seed++) {
        w = (World){.seed = seed};
        w.max_brightness = random_max_brightness(&w.seed);

        double floor_percent = (double)pick(&w, 0, 10), ceiling_percent = seed % 2 ? 100 : 80;
        Curve curve =
            curve_make((Scale){w.max_brightness, seed % 5 == 0, seed % 7 < 3, SHAPE_BY_DEVICE},
                       floor_percent, ceiling_percent);

        w.l = (Laptop){.rules = {curve, seed % 3 != 0, 50}, .dwell = pick(&w, 1, 50) * MS};
        w.l.sysfs = w.l.duty = (uint32_t)pick(&w, curve.floor, curve.ceiling);
        laptop_start(&w.l);
        chose(&w, curve_percent(&curve, w.l.duty), true);
        for (int events = 0; events < EVENTS; events++) {
            static const usec_t scales[] = {5 * MS, 300 * MS, 60 * SEC, 7200 * SEC};

            laptop_run(&w.l, pick(&w, 0, scales[pick(&w, 0, 3)]));
            check_saved(&w);
            happen(&w);
        }
        check_rest(&w);
        assert_true(w.l.now > 2 * (86400 * SEC));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_history_keeps_the_rules),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
