/* SPDX-License-Identifier: MIT */
/* Any device, any order of events: no write outside the range or inside a dwell, and no miss. */
#include "paneld/core/dimmer.h"
#include "test.h"

typedef struct World {
    uint64_t seed;
    Dimmer dimmer;
    uint32_t max_brightness;
    usec_t now, quiet_until;
    uint32_t shown, target;
    usec_t arrive_by;
    bool may_repeat;
} World;

static uint64_t pick(World *w, uint64_t low, uint64_t high) {
    return random_between(&w->seed, low, high);
}

static usec_t interval(const World *w) {
    return MAX(w->dimmer.dwell, 10 * MS);
}

static void check_write(World *w, uint32_t level) {
    assert_in_range(level, w->dimmer.curve.floor, w->dimmer.curve.ceiling);
    assert_true(w->now >= w->quiet_until);
    assert_true(w->now <= w->arrive_by);
    assert_in_range(level, MIN(w->shown, w->target), MAX(w->shown, w->target));
    assert_true(level != w->shown || w->may_repeat);
}

static void run_until(World *w, usec_t end) {
    for (usec_t due = 0; (due = dimmer_deadline(&w->dimmer, w->now)) < end;) {
        w->now = due;
        dimmer_screen_is(&w->dimmer, w->now, true);

        uint32_t level = dimmer_next_level(&w->dimmer, w->now);
        check_write(w, level);
        w->now += pick(w, 0, 2 * MS); /* a write takes time */
        dimmer_wrote(&w->dimmer, w->now, level);
        w->quiet_until = w->now + interval(w);
        w->shown = level;
        w->may_repeat = false;
    }
    if (end != USEC_NEVER)
        w->now = MAX(w->now, end);
}

static void request(World *w, double percent) {
    usec_t duration = pick(w, 0, 3) ? pick(w, 0, 400) * MS : 0;

    dimmer_request(&w->dimmer, w->now, percent, duration);
    w->target = curve_level(&w->dimmer.curve, percent);
    w->arrive_by = w->now + duration + interval(w) + 2 * MS;
    if (w->target != w->shown)
        assert_true(dimmer_deadline(&w->dimmer, w->now) <= w->now + interval(w));
}

static void write_from_outside(World *w) {
    uint32_t level = (uint32_t)pick(w, 0, w->max_brightness);
    Observation observation = dimmer_observe(&w->dimmer, w->now, level);

    if (observation == OBSERVED_ECHO)
        return;
    w->shown = w->target = level;
    w->arrive_by = USEC_NEVER / 2;
    if (observation == OBSERVED_OUTSIDE)
        w->target = CLAMP(level, w->dimmer.curve.floor, w->dimmer.curve.ceiling);
}

static void happen(World *w) {
    double percent = 0;

    switch (pick(w, 0, 7)) {
    case 0:
        dimmer_disturb(&w->dimmer, w->now);
        w->quiet_until = MAX(w->quiet_until, w->now + w->dimmer.dwell);
        w->arrive_by = MAX(w->arrive_by, w->now) + 2 * interval(w);
        w->may_repeat = true;
        break;
    case 1:
        write_from_outside(w);
        break;
    case 2:
        if (dimmer_adjusted(&w->dimmer, pick(w, 0, 1) ? 5 : -5, &percent))
            request(w, percent);
        break;
    case 3:
        request(w, 100.0 * (double)pick(w, 0, 1));
        break;
    default:
        request(w, (double)pick(w, 0, 100000) / 1000);
    }
}

TEST(any_history_keeps_the_rules) {
    for (uint64_t seed = 0; seed < 4000; seed++) {
        World w = {.seed = seed, .arrive_by = USEC_NEVER / 2};

        w.max_brightness = random_max_brightness(&w.seed);
        double floor_percent = (double)pick(&w, 0, 30);
        double ceiling_percent = (double)pick(&w, 60, 100);
        Curve curve = curve_make(w.max_brightness, floor_percent, ceiling_percent, seed % 4 == 0);

        w.shown = w.target = (uint32_t)pick(&w, curve.floor, curve.ceiling);
        dimmer_init(&w.dimmer, w.shown);
        dimmer_configure(&w.dimmer, 0, curve, pick(&w, 1, 50) * MS, seed % 3 != 0, 0);
        for (int events = 0; events < 60; events++) {
            run_until(&w, w.now + (pick(&w, 0, 1) ? pick(&w, 0, 5 * MS) : pick(&w, 0, 300 * MS)));
            happen(&w);
        }
        run_until(&w, USEC_NEVER);
        assert_int_equal(w.shown, w.target);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_history_keeps_the_rules),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
