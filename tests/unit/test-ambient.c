/* SPDX-License-Identifier: MIT */
#include "paneld/core/ambient.h"
#include "test.h"

#define SEC USEC_PER_SEC
#define POLL (800 * MS)

static Ambient ambient;
static usec_t now;
static double percent;
static unsigned moves;

static void run(usec_t duration) {
    usec_t end = now + duration;
    AmbientMove move;

    for (usec_t due = 0; (due = ambient_deadline(&ambient, now)) <= end;) {
        now = MAX(now, due);
        if (ambient_advance(&ambient, now, percent, &move)) {
            moves += move.percent != percent;
            percent = move.percent;
        }
    }
    now = end;
}

static void light(double lux, usec_t duration) {
    ambient_read(&ambient, now, lux);
    run(duration);
}

static void choose(double chosen) {
    ambient_correct(&ambient, now, percent, chosen);
    percent = chosen;
}

/* Turned on at 50 %. */
static void turn_on(void) {
    now = 1000 * SEC;
    moves = 0;
    percent = 50;
    ambient_init(&ambient, &(LightCurve){0});
    choose(50);
}

static void start(double lux) {
    turn_on();
    light(lux, 60 * SEC);
    assert_true(moves == 0 && ambient_deadline(&ambient, now) == USEC_NEVER);
}

static void daylight_with_dropouts(int first, int count) {
    for (int i = first; i < first + count; i++)
        light(i % 3 == 0 ? 0.4 : 3000 + i, POLL);
}

TEST(a_rise_is_followed_within_3_s_and_a_fall_after_12) {
    start(100);
    light(1000, 2 * SEC);
    assert_int_equal(moves, 0);
    run(SEC);
    assert_true(percent > 60);
    light(100, 11 * SEC);
    assert_int_equal(moves, 1);
    run(2 * SEC);
    assert_near(percent, 50);
}

TEST(hopping_readings_move_nothing) {
    for (int first = 0; first < 2; first++) {
        turn_on();
        for (int i = first; i < 1000; i++)
            light(i % 2 ? 66 : 33, 500 * MS);
        assert_int_equal(moves, 0);
    }
}

TEST(wider_hops_move_it_once_at_most) {
    for (usec_t step = 20 * MS; step < 5 * SEC; step *= 2) {
        start(20);
        for (int i = 0; i < 1000; i++)
            light(i % 2 ? 200 : 20, step);
        assert_true(moves <= 1);
    }
}

TEST(dropouts_dim_nothing_teach_nothing_and_hold_back_no_rise) {
    for (int phase = 0; phase < 3; phase++) {
        turn_on();
        daylight_with_dropouts(phase, 100);
        ambient_read(&ambient, now, (phase + 100) % 3 == 0 ? 0.4 : 3000);
        choose(70);
        daylight_with_dropouts(phase + 100, 100);
        assert_true(moves == 0 && ambient.curve.count == 1 && ambient.curve.points[0].lux >= 3000);

        start(30);
        daylight_with_dropouts(phase, 6);
        assert_true(percent > 60);
    }
}

TEST(zeros_after_a_resume_move_nothing_and_real_darkness_stays_readable) {
    start(300);
    ambient_interrupt(&ambient);
    light(0, 3 * SEC);
    choose(55);
    run(2 * SEC);
    light(310, 60 * SEC);
    assert_true(moves == 0 && ambient.curve.count == 1);

    ambient_interrupt(&ambient);
    light(0, 13 * SEC);
    assert_true(percent >= 10 && percent < 30);
}

TEST(a_choice_is_never_undone_while_the_light_stays) {
    for (usec_t after = 0; after < 15 * SEC; after += 250 * MS) {
        for (int rise = 0; rise < 2; rise++) {
            start(100);
            light(rise ? 2000 : 1, after);
            choose(33);
            run(3600 * SEC);
            assert_near(percent, 33);
        }
    }
}

TEST(the_screens_own_light_makes_nothing_climb) {
    for (int glow = 2; glow <= 20; glow += 6) {
        start(0.5 + glow / 4.0);
        for (int round = 0; round < 2; round++) {
            choose(round ? 90 : 5);
            for (int i = 0; i < 200; i++)
                light(0.5 + glow * pow(percent / 100, 2), POLL);
            assert_int_equal(moves, 0);
        }
    }
}

TEST(unusable_readings_change_nothing) {
    static const double readings[] = {NAN, -1, -INFINITY, INFINITY};

    for (size_t i = 0; i < ARRAY_SIZE(readings); i++) {
        start(300);
        light(0, SEC);
        light(readings[i], 3600 * SEC);
        assert_int_equal(moves, 0);
    }
}

TEST(the_same_light_gives_the_same_level_after_a_restart_and_at_the_floor) {
    start(400);
    light(0, 20 * SEC);
    choose(0);
    run(10 * SEC);

    CLEANUP_FREE char *text = light_curve_format(&ambient.curve);
    LightCurve saved;
    assert_true(light_curve_parse(text, &saved));
    ambient_init(&ambient, &saved);
    light(0, 20 * SEC);
    assert_near(percent, 0);
    light(400, 5 * SEC);
    assert_near(percent, 50);
    light(0, 20 * SEC);
    assert_near(percent, 0);
}

TEST(after_any_corrections_the_curve_is_sound) {
    for (uint64_t seed = 0, round = 0; round < 300; round++) {
        LightCurve curve = {0}, again;

        for (int i = 0; i < 40; i++) {
            double x = (double)random_between(&seed, 0, 1380) / 100;
            double wanted = round % 2 ? (double)random_between(&seed, 0, 120) - 10 : 7 * x;
            LightPoint point = {expm1(x), CLAMP(wanted, 0, 100)};
            double before = 0;

            light_curve_learn(&curve, point);
            assert_true(light_curve_percent(&curve, point.lux) == point.percent);
            assert_between(curve.count, 1, LIGHT_POINTS_MAX);
            for (int step = 0; step <= 138; step++) {
                double there = light_curve_percent(&curve, expm1(step / 10.0));

                assert_true(there >= before && there <= 100);
                before = there;
            }
        }

        CLEANUP_FREE char *text = light_curve_format(&curve);
        assert_true(light_curve_parse(text, &again) && again.count == curve.count);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rise_is_followed_within_3_s_and_a_fall_after_12),
        cmocka_unit_test(hopping_readings_move_nothing),
        cmocka_unit_test(wider_hops_move_it_once_at_most),
        cmocka_unit_test(dropouts_dim_nothing_teach_nothing_and_hold_back_no_rise),
        cmocka_unit_test(zeros_after_a_resume_move_nothing_and_real_darkness_stays_readable),
        cmocka_unit_test(a_choice_is_never_undone_while_the_light_stays),
        cmocka_unit_test(the_screens_own_light_makes_nothing_climb),
        cmocka_unit_test(unusable_readings_change_nothing),
        cmocka_unit_test(the_same_light_gives_the_same_level_after_a_restart_and_at_the_floor),
        cmocka_unit_test(after_any_corrections_the_curve_is_sound),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
