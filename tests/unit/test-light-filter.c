/* SPDX-License-Identifier: MIT */
#include "paneld/policy/light-filter.h"
#include "test.h"

#define AT(ms) ((usec_t)(100000 + (ms)) * MS)

/* It has heard that light for a minute. */
static LightFilter steady(double lux) {
    LightFilter f = {.assumed_lux = lux};

    light_filter_read(&f, AT(-60000), lux);
    return f;
}

TEST(a_sensor_that_reports_a_thousand_times_a_second_is_followed_as_a_slow_one) {
    LightFilter f = steady(100);
    int ms = 0;

    do
        light_filter_read(&f, AT(ms), 1000 + ms % 2);
    while (light_filter_deadline(&f, AT(ms), false) > AT(ms) && ++ms < 10000);
    assert_int_equal(ms, 2400);
    for (; ms < 20000; ms++)
        light_filter_read(&f, AT(ms), ms < 19000 ? 1000 : 2000);
    assert_int_equal(f.count, ARRAY_SIZE(f.readings));
    assert_near(light_filter_recent(&f, AT(ms)), 1000);
}

TEST(readings_that_are_a_fifteenth_of_a_second_apart_are_all_kept) {
    LightFilter f = steady(100);

    for (int i = 0; i < 10; i++)
        light_filter_read(&f, AT(i * 67), 200 + i);
    assert_int_equal(f.count, 11);
    f = steady(100);
    for (int i = 0; i < 10; i++)
        light_filter_read(&f, AT(i * 66), 200 + i);
    assert_true(f.count < 11);
}

TEST(the_recent_light_is_the_most_that_has_lasted) {
    LightFilter f = steady(100);

    light_filter_read(&f, AT(0), 900);
    light_filter_read(&f, AT(1000), 500);
    assert_near(light_filter_recent(&f, AT(2399)), 100);
    assert_near(light_filter_recent(&f, AT(2400)), 500);
}

TEST(in_a_fall_one_second_of_more_light_counts) {
    LightFilter f = steady(100);

    light_filter_read(&f, AT(0), 30);
    light_filter_read(&f, AT(10000), 0);
    assert_near(light_filter_recent(&f, AT(13000)), 30);
    assert_near(light_filter_recent(&f, AT(13001)), 0);
}

TEST(what_has_not_lasted_is_all_there_is_of_a_new_sensor) {
    LightFilter f = {.assumed_lux = -1};

    light_filter_read(&f, AT(0), 0);
    light_filter_read(&f, AT(1000), 70);
    assert_near(light_filter_recent(&f, AT(2000)), 70);
    assert_near(light_filter_recent(&f, AT(2400)), 0);
    assert_int_equal(f.dark_since, 0);
}

TEST(outdoors_more_light_counts_at_once) {
    for (int lux = 4999; lux <= 5000; lux++) {
        LightFilter f = steady(lux);

        light_filter_read(&f, AT(0), 30000);
        assert_int_equal(light_filter_deadline(&f, AT(0), false), lux < 5000 ? AT(2400) : AT(0));
        assert_near(light_filter_recent(&f, AT(0)), lux < 5000 ? lux : 30000);
    }
}

TEST(a_fall_is_timed_anew_once_the_sensor_has_been_silent) {
    LightFilter f = steady(100);

    light_filter_read(&f, AT(0), 5);
    f.count = 0;
    light_filter_read(&f, AT(9000), 5);
    assert_int_equal(light_filter_deadline(&f, AT(9000), false), AT(21000));
}

TEST(a_deep_fall_is_followed_sooner_once_the_sensor_has_run_for_12_s) {
    for (int ms = 12000; ms <= 12001; ms++) {
        LightFilter f = {.assumed_lux = 100};

        light_filter_read(&f, AT(0), 100);
        light_filter_read(&f, AT(ms), 5);
        assert_int_equal(light_filter_deadline(&f, AT(ms), false),
                         ms > 12000 ? AT(20001) : AT(24000));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sensor_that_reports_a_thousand_times_a_second_is_followed_as_a_slow_one),
        cmocka_unit_test(readings_that_are_a_fifteenth_of_a_second_apart_are_all_kept),
        cmocka_unit_test(the_recent_light_is_the_most_that_has_lasted),
        cmocka_unit_test(in_a_fall_one_second_of_more_light_counts),
        cmocka_unit_test(what_has_not_lasted_is_all_there_is_of_a_new_sensor),
        cmocka_unit_test(outdoors_more_light_counts_at_once),
        cmocka_unit_test(a_fall_is_timed_anew_once_the_sensor_has_been_silent),
        cmocka_unit_test(a_deep_fall_is_followed_sooner_once_the_sensor_has_run_for_12_s),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
