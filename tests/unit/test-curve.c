/* SPDX-License-Identifier: MIT */
#include "paneld/limits/curve.h"
#include "test.h"

TEST(floor_rounds_up_exactly) {
    assert_int_equal(curve_make((Scale){19200, false, false, SHAPE_BY_DEVICE, 0}, 5, 100).floor,
                     960);
    assert_int_equal(curve_make((Scale){100, false, false, SHAPE_BY_DEVICE, 0}, 7, 100).floor, 7);
    assert_int_equal(curve_make((Scale){255, false, false, SHAPE_BY_DEVICE, 0}, 5, 100).floor, 13);
    assert_int_equal(curve_make((Scale){255, false, false, SHAPE_BY_DEVICE, 0}, 0, 100).floor, 1);
    assert_int_equal(curve_make((Scale){255, false, false, SHAPE_BY_DEVICE, 0}, 5, 90).ceiling,
                     229);
    assert_int_equal(curve_make((Scale){1, false, false, SHAPE_BY_DEVICE, 0}, 5, 50).ceiling, 1);
}

TEST(zero_is_the_floor_only_where_it_is_lit) {
    Curve curve = curve_make((Scale){63000, false, true, SHAPE_BY_DEVICE, 0}, 0, 100);

    assert_int_equal(curve.floor, 0);
    assert_near(curve_adjust(&curve, 0, -5), 0);
    assert_int_equal(curve_make((Scale){63000, false, true, SHAPE_BY_DEVICE, 0}, 0.001, 100).floor,
                     1);
}

TEST(curve_is_square_unless_coarse_or_perceptual) {
    Curve square = curve_make((Scale){19200, false, false, SHAPE_BY_DEVICE, 0}, 5, 100);
    Curve perceptual = curve_make((Scale){19200, true, false, SHAPE_BY_DEVICE, 0}, 5, 100);
    Curve coarse = curve_make((Scale){99, false, false, SHAPE_BY_DEVICE, 0}, 1, 100);

    assert_int_equal(curve_level(&square, 50), 5520);
    assert_int_equal(curve_level(&perceptual, 50), 10080);
    assert_int_equal(curve_level(&coarse, 50), 50);
}

TEST(a_percentage_read_back_gives_the_same_level) {
    for (uint64_t seed = 0, i = 0; i < 100000; i++) {
        Curve curve = curve_make(
            (Scale){random_max_brightness(&seed), i % 2, false, SHAPE_BY_DEVICE, 0}, 5, 100);
        uint32_t level = (uint32_t)random_between(&seed, curve.floor, curve.ceiling);

        assert_int_equal(curve_level(&curve, curve_percent(&curve, level)), level);
    }
}

static void walk(const Curve *curve, double percent, double delta, uint32_t end) {
    for (int steps = 0; curve_level(curve, percent) != end; steps++) {
        int64_t before = curve_level(curve, percent);

        percent = curve_adjust(curve, percent, delta);
        assert_true((double)(curve_level(curve, percent) - before) * delta > 0);
        assert_true(steps < 20);
    }
    assert_int_equal(curve_level(curve, curve_adjust(curve, percent, delta)), end);
}

TEST(every_step_moves_and_twenty_reach_the_end) {
    for (uint64_t seed = 1, i = 0; i < 5000; i++) {
        Curve curve = curve_make(
            (Scale){random_max_brightness(&seed), false, false, SHAPE_BY_DEVICE, 0}, 1, 100);

        walk(&curve, 0, CURVE_STEP_PERCENT, curve.ceiling);
        walk(&curve, 100, -CURVE_STEP_PERCENT, curve.floor);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(floor_rounds_up_exactly),
        cmocka_unit_test(zero_is_the_floor_only_where_it_is_lit),
        cmocka_unit_test(curve_is_square_unless_coarse_or_perceptual),
        cmocka_unit_test(a_percentage_read_back_gives_the_same_level),
        cmocka_unit_test(every_step_moves_and_twenty_reach_the_end),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
