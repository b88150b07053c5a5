/* SPDX-License-Identifier: MIT */
#include "paneld/policy/light-curve.h"
#include "test.h"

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

TEST(a_saved_curve_is_taken_whole_or_not_at_all) {
    static const char *const unsound[] = {
        "10:20 x",      "10:20 300",       "10:20 300:",  "10:20 11:21",
        "10:20 300:19", "10:20 300:100.1", "1000001:100", "10:20 300;50"};
    LightCurve curve;

    for (size_t i = 0; i < ARRAY_SIZE(unsound); i++) {
        assert_true(light_curve_parse("0:0 10:20 14:20 1000000:100", &curve));
        assert_int_equal(curve.count, 4);
        assert_false(light_curve_parse(unsound[i], &curve));
        assert_int_equal(curve.count, 0);
    }
    assert_true(light_curve_parse("", &curve));
    assert_true(curve.count == 0 && curve.points[0].lux == 0);
}

TEST(a_full_curve_forgets_its_oldest_point) {
    LightCurve curve = {0}, again;

    for (int i = 0; i <= LIGHT_POINTS_MAX; i++)
        light_curve_learn(&curve, (LightPoint){expm1(0.55 * i), i});
    assert_int_equal(curve.count, LIGHT_POINTS_MAX);
    assert_near(curve.points[0].percent, 1);

    CLEANUP_FREE char *text = light_curve_format(&curve), *more = xasprintf("0:0 %s", text);
    assert_true(light_curve_parse(text, &again));
    assert_false(light_curve_parse(more, &again));
}

TEST(a_slight_fall_is_a_contradiction_and_a_flat_stretch_is_none) {
    assert_true(light_points_contradict((LightPoint){1, 20}, (LightPoint){2, 19.5}));
    assert_false(light_points_contradict((LightPoint){1, 20}, (LightPoint){2, 20}));
    assert_false(light_points_contradict((LightPoint){1, 20}, (LightPoint){2, 20.5}));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(after_any_corrections_the_curve_is_sound),
        cmocka_unit_test(a_saved_curve_is_taken_whole_or_not_at_all),
        cmocka_unit_test(a_full_curve_forgets_its_oldest_point),
        cmocka_unit_test(a_slight_fall_is_a_contradiction_and_a_flat_stretch_is_none),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
