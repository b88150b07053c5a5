/* SPDX-License-Identifier: MIT */
#include "laptop.h"

static Laptop l;

/* At 9600 of 19200, with the floor at 960. */
static void start(bool enforce) {
    l = (Laptop){
        .rules = {{960, 19200, false}, enforce, 50}, .dwell = 25 * MS, .sysfs = 9600, .duty = 9600};
    laptop_start(&l);
    laptop_run(&l, 10 * SEC);
}

static uint32_t saved_raw(void) {
    return curve_level(&l.rules.curve, l.saved);
}

static void outside(uint32_t raw, usec_t then_wait) {
    laptop_write_from_outside(&l, raw);
    laptop_run(&l, then_wait);
}

static void request(double percent, usec_t then_wait) {
    lamp_request(&l.lamp, l.now, percent, 200 * MS);
    laptop_run(&l, then_wait);
}

TEST(a_write_under_the_floor_is_lifted_and_not_saved) {
    start(true);
    outside(10, 100 * SEC);
    assert_int_equal(l.duty, 960);
    assert_int_equal(saved_raw(), 9600);
    laptop_restart(&l);
    laptop_run(&l, SEC);
    assert_int_equal(l.duty, 960);
    assert_int_equal(saved_raw(), 9600);
}

TEST(an_unenforced_one_is_left_and_a_step_down_does_not_raise_it) {
    double percent = 0;

    start(false);
    outside(100, SEC);
    lamp_adapter_changed(&l.lamp, l.now);
    laptop_run(&l, SEC);
    assert_int_equal(l.writes, 0);
    assert_false(lamp_adjusted(&l.lamp, l.now, -5, &percent));
    assert_true(lamp_adjusted(&l.lamp, l.now, 5, &percent));
}

TEST(the_level_returns_with_the_light_whichever_went_off_first) {
    for (int i = 0; i < 4; i++) {
        start(i & 1);
        l.dark = i & 2;
        outside(0, SEC);
        l.dark = true;
        laptop_run(&l, 100 * SEC);
        assert_true(l.duty <= 960);
        l.dark = false;
        laptop_run(&l, 3 * SEC);
        assert_int_equal(l.duty, 9600);
    }
}

TEST(a_choice_in_the_dark_is_saved_and_written_once_lit) {
    start(true);
    l.dark = true;
    outside(5000, 100 * SEC);
    assert_int_equal(l.writes, 0);
    l.dark = false;
    laptop_run(&l, 100 * SEC);
    assert_int_equal(l.writes, 1);
    assert_int_equal(l.duty, 5000);
    assert_int_equal(saved_raw(), 5000);
}

TEST(a_decrease_is_an_idle_dim_only_within_a_minute_of_the_dark) {
    for (usec_t seconds = 1; seconds < 70; seconds += 2) {
        start(true);
        outside(8000, 65 * SEC);
        for (uint32_t raw = 7000; raw > 2000; raw -= 1000)
            outside(raw, 50 * MS);
        laptop_run(&l, seconds * SEC);
        l.dark = true;
        laptop_run(&l, 100 * SEC);
        assert_int_equal(saved_raw(), seconds < 60 ? 8000 : 3000);
        assert_int_equal(l.duty, 3000);
        assert_true(l.looks < 25 && lamp_look_at(&l.lamp, l.now) == USEC_NEVER);
    }
}

TEST(a_truncating_shell_ends_on_the_target_and_falls_silent) {
    for (int percent = 0; percent < 100; percent += 40) {
        start(true);
        request(percent, SEC);
        for (unsigned echoed = 0; echoed != l.writes; assert_true(l.writes < 15)) {
            echoed = l.writes;
            outside(l.duty - 1, 100 * MS);
        }
        assert_int_equal(l.duty, curve_level(&l.rules.curve, percent));
        assert_near(l.saved, percent);
    }
}

TEST(an_echo_during_a_switch_is_not_taken_for_the_stale_level) {
    start(true);
    request(40, SEC);
    lamp_distrust(&l.lamp, l.now, 5 * SEC, false);
    outside(3877, 100 * MS);
    outside(19200, 100 * MS);
    assert_int_equal(l.duty, 3878);
}

TEST(a_hotkey_and_a_late_write_are_no_echoes) {
    start(true);
    request(50, SEC);
    lamp_observe(&l.lamp, l.now, l.duty = 5519, WRITER_HOTKEY);
    laptop_run(&l, 10 * SEC);
    assert_int_equal(saved_raw(), 5519);
    outside(5520, SEC);
    assert_int_equal(saved_raw(), 5520);
}

TEST(a_program_that_fights_wins_after_a_few_rounds) {
    start(true);
    while (l.duty != 100) {
        outside(100, 0);
        for (usec_t end = l.now + 10 * SEC; l.duty == 100 && l.now < end;)
            laptop_run(&l, 10 * MS);
        assert_true(l.writes < 10);
    }
    assert_true(l.writes >= 3 && fight_is_lost(&l.lamp.fight));
}

TEST(a_key_held_for_a_minute_still_ends_on_the_floor) {
    start(true);
    while (l.now < 70 * SEC)
        outside(0, 40 * MS);
    laptop_run(&l, 5 * SEC);
    assert_int_equal(l.duty, 960);
}

TEST(a_precaution_for_a_dark_screen_is_dropped) {
    start(true);
    l.dark = true;
    lamp_adapter_changed(&l.lamp, l.now);
    laptop_run(&l, 100 * SEC);
    assert_int_equal(l.looks, 1);
    assert_int_equal(l.writes, 0);
}

TEST(nothing_polls_where_an_event_will_tell) {
    start(true);
    lamp_observe(&l.lamp, l.now, 0, WRITER_PROGRAM);
    lamp_screen_is(&l.lamp, l.now, SCREEN_DARK_UNTIL_TOLD);
    assert_true(lamp_look_at(&l.lamp, l.now) == USEC_NEVER);
    lamp_screen_came_on(&l.lamp, l.now);
    laptop_run(&l, SEC);
    assert_int_equal(l.writes, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_write_under_the_floor_is_lifted_and_not_saved),
        cmocka_unit_test(an_unenforced_one_is_left_and_a_step_down_does_not_raise_it),
        cmocka_unit_test(the_level_returns_with_the_light_whichever_went_off_first),
        cmocka_unit_test(a_choice_in_the_dark_is_saved_and_written_once_lit),
        cmocka_unit_test(a_decrease_is_an_idle_dim_only_within_a_minute_of_the_dark),
        cmocka_unit_test(a_truncating_shell_ends_on_the_target_and_falls_silent),
        cmocka_unit_test(an_echo_during_a_switch_is_not_taken_for_the_stale_level),
        cmocka_unit_test(a_hotkey_and_a_late_write_are_no_echoes),
        cmocka_unit_test(a_program_that_fights_wins_after_a_few_rounds),
        cmocka_unit_test(a_key_held_for_a_minute_still_ends_on_the_floor),
        cmocka_unit_test(a_precaution_for_a_dark_screen_is_dropped),
        cmocka_unit_test(nothing_polls_where_an_event_will_tell),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
