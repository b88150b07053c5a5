/* SPDX-License-Identifier: MIT */
#include "paneld/core/refresh.h"
#include "test.h"

static RefreshPolicy policy;
static usec_t now;
static double display_hz;
static bool obeys;

static void start(RefreshMode mode, bool on_battery, double hz) {
    now = USEC_PER_SEC;
    display_hz = hz;
    obeys = true;
    refresh_init(&policy, on_battery);
    refresh_configure(&policy, mode, 165, 60);
    refresh_observe(&policy, now, hz);
}

/* Returns how many requests were made in that time. */
static unsigned run_for(usec_t duration) {
    usec_t end = now + duration;
    unsigned requests = 0;

    for (usec_t due = 0; (due = refresh_advance(&policy, now)) <= end;) {
        if (due > now) {
            now = due;
            continue;
        }
        display_hz = obeys ? refresh_goal(&policy) : display_hz;
        refresh_requested(&policy, now);
        refresh_observe(&policy, now, display_hz);
        requests++;
    }
    now = end;
    return requests;
}

static unsigned switch_power(bool on_battery) {
    refresh_set_power(&policy, now, on_battery);
    return run_for(60 * USEC_PER_SEC);
}

TEST(auto_goes_back_to_the_rate_that_it_replaced) {
    start(REFRESH_AUTO, false, 120);
    assert_int_equal(run_for(USEC_PER_SEC), 0);
    assert_int_equal(switch_power(true), 1);
    assert_near(display_hz, 60);
    assert_int_equal(switch_power(false), 1);
    assert_near(display_hz, 120);

    refresh_observe(&policy, now, display_hz = 144);
    assert_int_equal(run_for(60 * USEC_PER_SEC), 0);
}

TEST(auto_leaves_the_low_rate_on_ac_until_the_user_has_insisted) {
    start(REFRESH_AUTO, false, 120);
    for (unsigned round = 0; round < 5; round++) {
        refresh_observe(&policy, now, display_hz = 60);
        assert_int_equal(run_for(10 * USEC_PER_SEC), round < 3);
        assert_near(display_hz, round < 3 ? 120 : 60);
    }
}

TEST(the_top_rate_stands_in_for_one_that_is_gone) {
    start(REFRESH_AUTO, false, 120);
    switch_power(true);
    refresh_refused(&policy, 120);
    switch_power(false);
    assert_near(display_hz, 165);
}

TEST(policy_applies_at_start) {
    start(REFRESH_AUTO, true, 165);
    assert_int_equal(run_for(0), 1);
    start(REFRESH_NATIVE, true, 60);
    assert_int_equal(run_for(0), 1);
    assert_near(display_hz, 165);
    start(REFRESH_UNMANAGED, true, 165);
    assert_int_equal(switch_power(false) + switch_power(true), 0);
}

TEST(a_flapping_adapter_causes_at_most_one_change) {
    for (uint64_t seed = 0, i = 0; i < 2000; i++) {
        uint64_t flaps = random_between(&seed, 1, 30);
        unsigned requests = 0;

        start(REFRESH_AUTO, false, 165);
        for (uint64_t n = 1; n <= flaps; n++) {
            refresh_set_power(&policy, now, n % 2);
            requests += run_for(random_between(&seed, 0, REFRESH_SETTLE - 1));
        }
        assert_int_equal(requests, 0);
        assert_int_equal(run_for(60 * USEC_PER_SEC), flaps % 2);
    }
}

TEST(ignored_and_refused_requests_stop) {
    start(REFRESH_LOW, false, 165);
    obeys = false;
    assert_int_equal(run_for(86400 * USEC_PER_SEC), 3);
    assert_int_equal(refresh_verdict(&policy), REFRESH_IGNORED);

    start(REFRESH_AUTO, true, 165);
    refresh_refused(&policy, 60);
    assert_int_equal(switch_power(false) + switch_power(true), 0);
}

TEST(a_user_who_insists_wins_until_the_next_pull) {
    unsigned requests = 0;

    start(REFRESH_AUTO, true, 165);
    for (int i = 0; i < 10; i++) {
        requests += run_for(10 * USEC_PER_SEC);
        refresh_observe(&policy, now, display_hz = 120);
    }
    assert_int_equal(requests, 4);
    assert_int_equal(refresh_verdict(&policy), REFRESH_OVERRULED);
    assert_int_equal(switch_power(false), 0);
    assert_int_equal(switch_power(true), 1);
}

TEST(a_rate_lost_once_an_hour_is_always_set_again) {
    start(REFRESH_AUTO, true, 165);
    for (int hour = 0; hour < 24; hour++) {
        assert_int_equal(run_for(3600 * USEC_PER_SEC), 1);
        refresh_observe(&policy, now, display_hz = 165);
    }
}

TEST(a_desktop_that_inherits_the_low_rate_gets_the_high_one_back) {
    start(REFRESH_AUTO, true, 165);
    run_for(0);
    refresh_hand_over(&policy, 0);
    refresh_observe(&policy, now, display_hz);
    assert_int_equal(switch_power(false), 1);
    assert_near(display_hz, 165);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(auto_goes_back_to_the_rate_that_it_replaced),
        cmocka_unit_test(auto_leaves_the_low_rate_on_ac_until_the_user_has_insisted),
        cmocka_unit_test(the_top_rate_stands_in_for_one_that_is_gone),
        cmocka_unit_test(policy_applies_at_start),
        cmocka_unit_test(a_flapping_adapter_causes_at_most_one_change),
        cmocka_unit_test(ignored_and_refused_requests_stop),
        cmocka_unit_test(a_user_who_insists_wins_until_the_next_pull),
        cmocka_unit_test(a_rate_lost_once_an_hour_is_always_set_again),
        cmocka_unit_test(a_desktop_that_inherits_the_low_rate_gets_the_high_one_back),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
