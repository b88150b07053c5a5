/* SPDX-License-Identifier: MIT */
#include "paneld/policy/preference.h"
#include "test.h"

/* At 100 lx the curve has 50 %, and an alternative that lacks two votes has that. */
static Preference disputed(double percent) {
    return (Preference){{{{100, 50}}, 1}, {{{100, percent}}, 1}, 2};
}

static bool is_vote(double alternative, double percent) {
    Preference t = disputed(alternative);

    preference_correct(&t, (LightPoint){100, percent});
    return t.votes_needed == 1;
}

TEST(a_correction_is_a_vote_if_the_alternative_was_bearable_and_clearly_nearer) {
    assert_true(is_vote(70, 85));
    assert_false(is_vote(70, 85.5));
    assert_true(is_vote(70, 60.75));
    assert_false(is_vote(70, 60.5));
}

TEST(only_a_surprise_opens_an_alternative) {
    for (int percent = 55; percent <= 56; percent++) {
        Preference t = {.curve = {{{100, 50}}, 1}};

        assert_true(preference_correct(&t, (LightPoint){100, percent}));
        assert_near(light_curve_percent(&t.curve, 100), percent);
        assert_int_equal(t.votes_needed, percent > 55 ? 2 : 0);
        assert_int_equal(t.alternative.count, percent > 55);
    }
}

TEST(one_point_in_the_way_yields_to_the_second_try) {
    Preference t = {.curve = {{{300, 32}, {10, 30}}, 2}};

    assert_false(preference_correct(&t, (LightPoint){10, 34}));
    assert_near(light_curve_percent(&t.curve, 10), 30);
    assert_near(light_curve_percent(&t.alternative, 10), 34);
    assert_int_equal(t.votes_needed, 1);
    assert_true(preference_correct(&t, (LightPoint){10, 34}));
    assert_int_equal(t.curve.count, 1);
    assert_near(light_curve_percent(&t.curve, 10), 34);
}

TEST(the_alternative_learns_what_is_not_in_dispute) {
    Preference t = {{{{10, 20}, {3000, 80}}, 2}, {{{10, 60}, {3000, 80}}, 2}, 1};

    assert_true(preference_correct(&t, (LightPoint){3000, 82}));
    assert_near(light_curve_percent(&t.alternative, 3000), 82);
    assert_int_equal(t.votes_needed, 1);
}

TEST(living_with_a_disputed_point_ends_the_dispute) {
    Preference near = disputed(55), far = disputed(56);

    far.curve.points[1] = (LightPoint){5000, 0}; /* beyond the count */
    preference_accept(&near, 100);
    preference_accept(&far, 5000);
    assert_int_equal(near.votes_needed + far.votes_needed, 4);
    preference_accept(&far, 120);
    assert_int_equal(far.votes_needed, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_correction_is_a_vote_if_the_alternative_was_bearable_and_clearly_nearer),
        cmocka_unit_test(only_a_surprise_opens_an_alternative),
        cmocka_unit_test(one_point_in_the_way_yields_to_the_second_try),
        cmocka_unit_test(the_alternative_learns_what_is_not_in_dispute),
        cmocka_unit_test(living_with_a_disputed_point_ends_the_dispute),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
