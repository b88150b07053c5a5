/* SPDX-License-Identifier: MIT */
#include "paneld/limits/rates.h"
#include "test.h"

static Timing timing_at(double hz, uint32_t h_total, uint32_t v_total) {
    return (Timing){(uint32_t)(hz * h_total * v_total / 10000) * 10,
                    {h_total - 160, 48, 32, h_total, true},
                    {v_total - 30, 3, 5, v_total, false}};
}

static double low_of(double top_hz, double second_hz, double third_hz) {
    Edid edid = {.timing_count = 3};
    Rates rates;

    edid.timings[0] = timing_at(top_hz, 2000, 1000);
    edid.timings[1] = timing_at(second_hz, 2000, 1000);
    edid.timings[2] = timing_at(third_hz, 2000, 1000);
    rates_find(&edid, &settings_default, &rates);
    return rates.low_hz;
}

TEST(low_rate_is_the_lowest_listed_within_bounds) {
    assert_near(low_of(165, 60, 40), 60);
    assert_near(low_of(60, 50, 47.6), 47.6);
    assert_near(low_of(60, 50, 47.4), 50);
    assert_near(low_of(60, 40, 30), 40);
    assert_near(low_of(60, 59, 24), 0);
}

static void check_derived(const Timing *t, const Timing *native, const Settings *s) {
    double pixels = (double)t->h.total * t->v.total;
    double hz = t->clock_khz * 1000.0 / pixels;
    double clock_alone_hz = t->clock_khz * 1000.0 / native->h.total / native->v.total;

    assert_true(hz >= s->min_refresh_hz && hz <= timing_hz(native) - 2);
    assert_true(t->clock_khz >= s->min_clock_khz && t->clock_khz <= s->max_clock_khz);
    assert_true(t->h.total >= s->min_h_total && t->v.total >= s->min_v_total);
    assert_true(pixels * 60 < s->max_frame_clock_khz * 1000);
    assert_int_equal(t->clock_khz % 10, 0);
    assert_int_equal(t->h.total, native->h.total);
    assert_int_equal(t->v.total - native->v.total, t->v.front_porch - native->v.front_porch);
    assert_true(t->v.total == native->v.total || clock_alone_hz > s->min_refresh_hz + 1);
}

TEST(a_derived_timing_breaks_no_limit) {
    unsigned derived = 0, lengthened = 0;

    for (uint64_t seed = 0, i = 0; i < 30000; i++) {
        uint32_t h_total = (uint32_t)random_between(&seed, 800, 4000);
        uint32_t v_total = (uint32_t)random_between(&seed, 600, 2400);
        Edid edid = {
            .timings = {timing_at((double)random_between(&seed, 50, 75), h_total, v_total)},
            .timing_count = 1};
        double percent_khz = edid.timings[0].clock_khz / 100.0;
        Settings s = settings_default;
        Rates rates;

        s.min_refresh_hz = (double)random_between(&seed, 300, 620) / 10;
        s.min_clock_khz = percent_khz * (double)random_between(&seed, 50, 105);
        s.max_clock_khz = percent_khz * (double)random_between(&seed, 80, 130);
        s.max_frame_clock_khz = percent_khz * (double)random_between(&seed, 85, 150);
        s.min_h_total = (double)random_between(&seed, h_total - 100, h_total + 10);
        s.min_v_total = (double)random_between(&seed, v_total - 100, v_total + 10);
        rates_find(&edid, &s, &rates);
        if (rates.low_hz == 0)
            continue;
        check_derived(&rates.low, &edid.timings[0], &s);
        derived++;
        lengthened += rates.low.v.total > v_total;
    }
    assert_true(lengthened > 1000 && derived - lengthened > 1000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(low_rate_is_the_lowest_listed_within_bounds),
        cmocka_unit_test(a_derived_timing_breaks_no_limit),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
