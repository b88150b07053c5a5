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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(after_any_corrections_the_curve_is_sound),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
