/* SPDX-License-Identifier: MIT */
#include "paneld/core/dimmer.h"
#include "test.h"

#define DWELL (25 * MS)

static Dimmer dimmer;
static usec_t now;

static void start(uint32_t max_brightness, uint32_t level, bool enforce) {
    dimmer_init(&dimmer, level);
    dimmer_configure(&dimmer, 0, curve_make(max_brightness, 5, 100, false), DWELL, enforce, 0);
    now = USEC_PER_SEC;
}

static bool is_idle(void) {
    return dimmer_deadline(&dimmer, now) == USEC_NEVER;
}

/* Waits for the next write, on a screen that is on, and returns its level. */
static uint32_t next_write(void) {
    assert_false(is_idle());
    now = dimmer_deadline(&dimmer, now);
    dimmer_screen_is(&dimmer, now, true);

    uint32_t level = dimmer_next_level(&dimmer, now);
    dimmer_wrote(&dimmer, now, level);
    return level;
}

TEST(first_write_is_at_once_and_last_on_time) {
    start(19200, 19200, true);
    dimmer_request(&dimmer, now, 0, 200 * MS);
    assert_in_range(next_write(), 961, 19199);
    assert_int_equal(now, USEC_PER_SEC);
    while (next_write() != 960)
        continue;
    assert_int_equal(now, USEC_PER_SEC + 200 * MS);
    assert_true(is_idle());
}

TEST(slow_fade_writes_each_level_once) {
    start(12, 12, true);
    dimmer_request(&dimmer, now, 0, 3600 * USEC_PER_SEC);
    for (uint32_t level = 11; level >= 1; level--)
        assert_int_equal(next_write(), level);
    assert_int_equal(now, 3601 * USEC_PER_SEC);
}

TEST(outside_write_in_a_ramp_wins_and_echo_does_not) {
    start(19200, 19200, true);
    dimmer_request(&dimmer, now, 0, USEC_PER_SEC);
    assert_int_equal(dimmer_observe(&dimmer, now, next_write()), OBSERVED_ECHO);
    assert_false(is_idle());
    assert_int_equal(dimmer_observe(&dimmer, now, 9000), OBSERVED_ADOPTED);
    assert_true(is_idle());
    assert_int_equal(dimmer.ramp.to, 9000);
}

TEST(unenforced_level_is_left_and_a_step_down_does_not_raise_it) {
    double percent = 0;

    start(19200, 19200, false);
    assert_int_equal(dimmer_observe(&dimmer, now, 100), OBSERVED_ADOPTED);
    dimmer_disturb(&dimmer, now);
    assert_true(is_idle());
    assert_false(dimmer_adjusted(&dimmer, -5, &percent));
    assert_true(dimmer_adjusted(&dimmer, 5, &percent));
}

TEST(a_program_that_fights_wins_after_a_few_rounds) {
    unsigned corrections = 0;

    start(19200, 19200, true);
    for (; dimmer_observe(&dimmer, now += MS, 100) == OBSERVED_OUTSIDE; corrections++) {
        assert_int_equal(next_write(), 960);
        assert_true(corrections < 10);
    }
    assert_true(corrections >= 3);
    assert_true(is_idle());
}

TEST(a_key_held_for_a_minute_still_ends_on_the_floor) {
    start(19200, 19200, true);
    for (usec_t at = now; at < 60 * USEC_PER_SEC; at += 40 * MS) {
        if (dimmer_deadline(&dimmer, now) < at)
            next_write();
        now = at;
        assert_int_not_equal(dimmer_observe(&dimmer, now, 0), OBSERVED_CONCEDED);
    }
    assert_int_equal(next_write(), 960);
}

TEST(adapter_event_pauses_a_ramp_for_one_dwell) {
    start(19200, 19200, true);
    dimmer_request(&dimmer, now, 0, 200 * MS);

    uint32_t before = next_write();
    dimmer_disturb(&dimmer, now += 20 * MS);
    assert_int_equal(dimmer_deadline(&dimmer, now), now + DWELL);
    assert_true(next_write() <= before);
    while (next_write() != 960)
        continue;
    assert_true(now >= USEC_PER_SEC + 220 * MS);
}

TEST(retries_back_off_and_end) {
    usec_t pause = 0;
    unsigned tries = 0;

    start(19200, 19200, true);
    dimmer_request(&dimmer, now, 0, 0);
    for (; !is_idle(); tries++) {
        assert_true(dimmer_deadline(&dimmer, now) - now >= pause && tries < 20);
        pause = dimmer_deadline(&dimmer, now) - now;
        dimmer_failed(&dimmer, now += pause, 960);
    }
    assert_true(pause >= USEC_PER_SEC);
    assert_int_equal(dimmer.ramp.to, 19200);

    /* sysfs holds 960, so even the level that is on the screen needs a write. */
    dimmer_request(&dimmer, now, 100, 0);
    assert_int_equal(next_write(), 19200);
}

TEST(a_rewrite_for_a_dark_screen_is_dropped_in_the_end) {
    start(19200, 9000, true);
    dimmer_disturb(&dimmer, now);
    for (unsigned checks = 0; !is_idle(); checks++) {
        assert_true(dimmer.needs_light && checks < 10);
        now = dimmer_deadline(&dimmer, now);
        dimmer_screen_is(&dimmer, now, false);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(first_write_is_at_once_and_last_on_time),
        cmocka_unit_test(slow_fade_writes_each_level_once),
        cmocka_unit_test(outside_write_in_a_ramp_wins_and_echo_does_not),
        cmocka_unit_test(unenforced_level_is_left_and_a_step_down_does_not_raise_it),
        cmocka_unit_test(a_program_that_fights_wins_after_a_few_rounds),
        cmocka_unit_test(a_key_held_for_a_minute_still_ends_on_the_floor),
        cmocka_unit_test(adapter_event_pauses_a_ramp_for_one_dwell),
        cmocka_unit_test(retries_back_off_and_end),
        cmocka_unit_test(a_rewrite_for_a_dark_screen_is_dropped_in_the_end),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
