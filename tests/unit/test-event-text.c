/* SPDX-License-Identifier: MIT */
/* Users send logs in this form, and the scenario player reads them. */
#include "paneld/policy/event-text.h"
#include "test.h"

static void assert_line(usec_t now, const Event *event, Actions actions, const char *expected) {
    CLEANUP_FREE char *line = step_format(now, event, &actions);

    assert_string_equal(line, expected);
}

TEST(fields_that_are_zero_are_left_out) {
    assert_line(12500 * MS, &(Event){.kind = EVENT_SET, .level = 0, .percent = 40}, (Actions){0},
                "event 12.500000 set percent=40 level=0");
    assert_line(7, &(Event){.kind = EVENT_TIMER, .level = LEVEL_UNKNOWN}, (Actions){0},
                "event 0.000007 timer");
}

TEST(a_number_has_as_many_digits_as_it_needs_to_read_back) {
    assert_line(0, &(Event){.kind = EVENT_ADJUST, .level = 9, .percent = 0.1, .duration = 250 * MS},
                (Actions){0}, "event 0.000000 adjust by=0.1 duration=0.25 level=9");
    assert_line(0, &(Event){.kind = EVENT_ADJUST, .level = 9, .percent = 0.1 + 0.2}, (Actions){0},
                "event 0.000000 adjust by=0.30000000000000004 level=9");
}

TEST(lists_have_commas_between_their_items) {
    Event event = {.kind = EVENT_START, .level = LEVEL_UNKNOWN};

    event.start.saved.preference.curve = (LightCurve){{{10, 20}, {300, 50.5}}, 2};
    state_set_replaced_hz(&event.start.saved, "1000-kde", 60.05);
    state_set_replaced_hz(&event.start.saved, "1001-sway", 165);
    assert_line(0, &event, (Actions){0},
                "event 0.000000 start curve=10:20,300:50.5 replaced=1000-kde:60.05,1001-sway:165");
}

TEST(each_action_has_its_name_and_only_a_level_has_a_value) {
    assert_line(
        0, &(Event){.kind = EVENT_STOP, .level = 1}, (Actions){.todo = ~0U, .level = 960},
        "event 0.000000 stop level=1 => close-card write=960 move-slider hand-level hand-over save "
        "set-rate ask-screen ask-console sensor-need sync-desktop set-picture reset-gamma "
        "power-need read-back");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fields_that_are_zero_are_left_out),
        cmocka_unit_test(a_number_has_as_many_digits_as_it_needs_to_read_back),
        cmocka_unit_test(lists_have_commas_between_their_items),
        cmocka_unit_test(each_action_has_its_name_and_only_a_level_has_a_value),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
