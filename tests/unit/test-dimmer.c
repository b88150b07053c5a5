/* SPDX-License-Identifier: MIT */
#include "paneld/core/dimmer.h"
#include "test.h"

#define DWELL (25 * MS)

static Dimmer dimmer;
static usec_t now;

static void start(uint32_t max_brightness) {
    dimmer_init(&dimmer, max_brightness);
    dimmer_configure(&dimmer, 0, curve_make((Scale){.max_brightness = max_brightness}, 5, 100),
                     DWELL);
    now = USEC_PER_SEC;
}

static bool is_idle(void) {
    return dimmer_deadline(&dimmer, now) == USEC_NEVER;
}

static uint32_t next_write(void) {
    assert_false(is_idle());
    now = dimmer_deadline(&dimmer, now);

    uint32_t level = dimmer_next_level(&dimmer, now);
    dimmer_wrote(&dimmer, now, level);
    return level;
}

TEST(first_write_is_at_once_and_last_on_time) {
    start(19200);
    dimmer_aim(&dimmer, now, 960, 200 * MS);
    assert_between(next_write(), 961, 19199);
    assert_int_equal(now, USEC_PER_SEC);
    while (next_write() != 960)
        continue;
    assert_int_equal(now, USEC_PER_SEC + 200 * MS);
    assert_true(is_idle());
}

TEST(slow_fade_writes_each_level_once) {
    start(12);
    dimmer_aim(&dimmer, now, 1, 3600 * USEC_PER_SEC);
    for (uint32_t level = 11; level >= 1; level--)
        assert_int_equal(next_write(), level);
    assert_int_equal(now, 3601 * USEC_PER_SEC);
}

TEST(a_hold_pauses_a_ramp_for_one_dwell) {
    start(19200);
    dimmer_aim(&dimmer, now, 960, 200 * MS);

    uint32_t before = next_write();
    dimmer_hold(&dimmer, now += 20 * MS);
    assert_int_equal(dimmer_deadline(&dimmer, now), now + DWELL);
    assert_true(next_write() <= before);
    while (next_write() != 960)
        continue;
    assert_true(now >= USEC_PER_SEC + 220 * MS);
}

TEST(any_ramp_is_monotonic_paced_and_on_time) {
    for (uint64_t seed = 0, i = 0; i < 20000; i++) {
        start(random_max_brightness(&seed));

        uint32_t level = (uint32_t)random_between(&seed, 0, dimmer.curve.ceiling);
        uint32_t target = (uint32_t)random_between(&seed, dimmer.curve.floor, dimmer.curve.ceiling);
        usec_t duration = random_between(&seed, 0, 400) * MS,
               end = now + MAX(duration, DWELL) + DWELL;

        dimmer_displace(&dimmer, now, level);
        dimmer_aim(&dimmer, now, target, duration);
        while (level != target) {
            usec_t before = now;
            uint32_t next = next_write();

            assert_between(next, MAX(MIN(level + 1, target), dimmer.curve.floor),
                           level > target ? level - 1 : target);
            assert_between(now, before + DWELL, end);
            level = next;
        }
        assert_true(is_idle());
    }
}

TEST(retries_back_off_and_end) {
    usec_t pause = 0;

    start(19200);
    dimmer_aim(&dimmer, now, 960, 0);
    for (unsigned tries = 0; !is_idle(); tries++) {
        assert_true(dimmer_deadline(&dimmer, now) - now >= pause && tries < 20);
        pause = dimmer_deadline(&dimmer, now) - now;
        dimmer_failed(&dimmer, now += pause, 960);
    }
    assert_true(pause >= USEC_PER_SEC);

    /* sysfs holds 960, so even the level that is on the screen needs a write. */
    dimmer_aim(&dimmer, now, 19200, 0);
    assert_int_equal(next_write(), 19200);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(first_write_is_at_once_and_last_on_time),
        cmocka_unit_test(slow_fade_writes_each_level_once),
        cmocka_unit_test(a_hold_pauses_a_ramp_for_one_dwell),
        cmocka_unit_test(any_ramp_is_monotonic_paced_and_on_time),
        cmocka_unit_test(retries_back_off_and_end),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
