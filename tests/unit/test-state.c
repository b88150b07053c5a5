/* SPDX-License-Identifier: MIT */
#include "paneld/config/file.h"
#include "paneld/config/state-file.h"
#include "test.h"

/* Users have files like this one. It must read the same in every release. */
TEST(version_1_opens_whole) {
    CLEANUP(buffer_clear) Buffer file = {0};
    State saved;

    assert_int_equal(file_read("version-1.state", &file), 0);
    assert_null(state_parse("f", file.data, file.size, &saved));
    assert_near(saved.percent, 62.5);
    assert_near(saved.battery_percent, 30);
    assert_true(saved.has_refresh_mode);
    assert_int_equal(saved.refresh_mode, REFRESH_LOW);
    assert_int_equal(saved.overridden_mode, REFRESH_AUTO);
    assert_near(state_replaced_hz(&saved, "1000-kde"), 165);

    CLEANUP_FREE char *text = state_format(&saved);
    assert_string_equal(text, file.data);
}

TEST(a_curve_reads_back_the_same) {
    CLEANUP(buffer_clear) Buffer file = {0};
    State saved;

    assert_int_equal(file_read("with-curve.state", &file), 0);
    assert_null(state_parse("f", file.data, file.size, &saved));
    assert_true(saved.auto_brightness && saved.on_trial);
    assert_near(light_curve_percent(&saved.preference.curve, 2000), 80);

    CLEANUP_FREE char *text = state_format(&saved);
    assert_string_equal(text, file.data);
}

TEST(the_alternative_curve_reads_back_even_when_it_is_empty) {
    for (size_t count = 0; count < 2; count++) {
        State saved = state_empty, again;

        saved.preference = (Preference){{{{10, 20}}, 1}, {{{300, 50}}, count}, 2};
        CLEANUP_FREE char *text = state_format(&saved);
        assert_null(state_parse("f", text, strlen(text), &again));
        assert_int_equal(again.preference.alternative.count, count);
        assert_int_equal(again.preference.votes_needed, 2);
    }
}

TEST(a_bad_line_costs_only_itself) {
    static const char text[] = "[State]\nVersion=1\nBrightness=900\nBatteryBrightness=30\n";
    State saved;
    CLEANUP_FREE char *fault = state_parse("f", text, strlen(text), &saved);

    assert_contains(fault, "f:3: cannot read Brightness=900");
    assert_true(saved.percent < 0);
    assert_near(saved.battery_percent, 30);
}

TEST(the_oldest_desktop_makes_room) {
    State saved = state_empty;

    for (char owner[] = "a"; owner[0] <= 'z'; owner[0]++)
        state_set_replaced_hz(&saved, owner, 60);
    assert_int_equal(saved.replaced_count, STATE_DESKTOPS_MAX);
    assert_near(state_replaced_hz(&saved, "z"), 60);
    assert_near(state_replaced_hz(&saved, "s"), 60);
    assert_near(state_replaced_hz(&saved, "r"), 0);
    state_set_replaced_hz(&saved, "z", 0.5);
    assert_near(state_replaced_hz(&saved, "z"), 0);
    state_set_replaced_hz(&saved, "z", 1);
    assert_near(state_replaced_hz(&saved, "z"), 1);
}

TEST(a_rate_under_1_hz_is_not_written) {
    State saved = state_empty;

    saved.confirmed_hz = 0.00005;
    CLEANUP_FREE char *none = state_format(&saved);
    assert_null(strstr(none, "ConfirmedHz"));

    saved.confirmed_hz = 1;
    CLEANUP_FREE char *lowest = state_format(&saved);
    assert_non_null(strstr(lowest, "ConfirmedHz=1.000\n"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_1_opens_whole),
        cmocka_unit_test(a_curve_reads_back_the_same),
        cmocka_unit_test(the_alternative_curve_reads_back_even_when_it_is_empty),
        cmocka_unit_test(a_bad_line_costs_only_itself),
        cmocka_unit_test(the_oldest_desktop_makes_room),
        cmocka_unit_test(a_rate_under_1_hz_is_not_written),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
