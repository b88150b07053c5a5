/* SPDX-License-Identifier: MIT */
/* panelctl measure, against simulated batteries. */
#include <stdio.h>

#include "paneld/measure/estimate.h"
#include "test.h"

#define TICK 0.1
#define RUNS 100
#define BACKLIGHT_WATTS 3.4

typedef struct Battery {
    const char *name;
    double period;      /* between updates of its reading */
    double lag, window; /* of an exponential average; of a rolling one */
    double resolution;  /* in W or Wh */
    bool counts_energy;
    double useful_error; /* that half of the runs must reach, for the low rate */
} Battery;

typedef struct Laptop {
    const Battery *battery;
    uint64_t seed;
    double saved_watts, drift;
    Condition condition;
    double now, update_at, load, smoothed, used, reading;
    double history[8192]; /* of the energy used, by tick */
    size_t ticks;
} Laptop;

static double uniform(Laptop *l) {
    return (double)random_between(&l->seed, 0, 1000000) / 1e6;
}

/* The rest of the laptop wanders, with a burst now and then. */
static void tick(Laptop *l) {
    const Battery *b = l->battery;

    l->now += TICK;
    l->load += (uniform(l) - 0.5) * 0.1 - l->load * TICK / 2 + (uniform(l) < 0.003 ? 1 : 0);

    double watts = 5 + l->load + l->drift * l->now + BACKLIGHT_WATTS * l->condition.duty -
                   l->saved_watts * l->condition.low_rate;
    size_t back = MIN((size_t)lround(b->window / TICK), l->ticks);
    l->history[++l->ticks] = l->used += watts * TICK;
    if (back > 0)
        watts = (l->used - l->history[l->ticks - back]) / ((double)back * TICK);
    l->smoothed += (watts - l->smoothed) * (b->lag > 0 && l->ticks > 1 ? TICK / b->lag : 1);
    if (l->now < l->update_at)
        return;
    l->update_at += b->period;
    l->reading = round((b->counts_energy ? 40 - l->used / 3600 : l->smoothed) / b->resolution) *
                 b->resolution;
}

static void pass_time(Laptop *l, double seconds) {
    for (double end = l->now + seconds - TICK / 2; l->now < end;)
        tick(l);
}

/* Returns the obstacle, or NULL. */
static const char *run(const Battery *battery, uint64_t seed, double saved_watts, Experiment *e) {
    CLEANUP_FREE Laptop *l = xcalloc(1, sizeof(Laptop));
    const char *obstacle = NULL;

    *e = (Experiment){true, battery->counts_energy, {0.1, 0.9}, .before = {true, 0.3}};
    *l = (Laptop){battery, seed, saved_watts, .condition = e->before};
    l->drift = (uniform(l) - 0.5) / 300;
    pass_time(l, 100 + fmin(battery->period, 100) * uniform(l));
    experiment_plan(e, 300);
    while (e->begun < e->block_count && !obstacle) {
        Condition next = e->blocks[e->begun].condition;
        double rate_at = l->now;
        bool switches = next.low_rate != l->condition.low_rate;

        l->condition.low_rate = next.low_rate;
        pass_time(l, switches ? 2 : 1);
        experiment_begin_block(e, rate_at, l->now, l->reading);
        l->condition = next;
        while (l->now + 2 < rate_at + e->block_seconds + 1) {
            pass_time(l, 1);
            experiment_sample(e, l->now, l->reading);
        }
        obstacle = experiment_obstacle(e);
    }
    return obstacle;
}

static bool holds(Estimate estimate, double truth) {
    return fabs(estimate.watts - truth) <= estimate.error_watts;
}

TEST(the_interval_holds_the_truth_in_nine_runs_of_ten) {
    static const Battery batteries[] = {
        {"quick", 1, 0, 0, 0.001, false, 0.2},
        {"slow", 15, 0, 0, 0.001, false, 0.48},
        {"slow, and an average", 10, 0, 10, 0.001, false, 0.3},
        {"smoothed", 1, 10, 0, 0.001, false, 0.3},
        {"smoothed for 30 s", 2, 30, 0, 0.001, false, 0.48},
        {"rolling for a minute", 1, 0, 60, 0.001, false, 1},
        {"smoothed twice", 1, 5, 8, 0.001, false, 0.48},
        {"coarse", 1, 0, 0, 0.25, false, 0.3},
        {"slow, smoothed and coarse", 8, 12, 0, 0.1, false, 0.48},
        {"energy", 1, 0, 0, 0.001, true, 0.3},
        {"slow energy", 4.3, 0, 0, 0.001, true, 0.48},
    };

    for (const Battery *b = batteries; b < batteries + ARRAY_SIZE(batteries); b++) {
        unsigned rate = 0, light = 0, useful = 0;

        for (uint64_t seed = 0; seed < RUNS; seed++) {
            CLEANUP(experiment_clear) Experiment e;
            double saved_watts = seed % 2 ? 0.48 : 0;
            Findings f;

            assert_null(run(b, seed, saved_watts, &e));
            assert_true(estimate_findings(&e, &f));
            rate += holds(f.saved, saved_watts);
            light += holds(f.backlight, BACKLIGHT_WATTS);
            useful += f.saved.error_watts <= b->useful_error;
        }
        printf("%s: of %d runs, %u hold the rate's watts and %u the backlight's; %u are useful\n",
               b->name, RUNS, rate, light, useful);
        assert_true(rate >= RUNS * 9 / 10 && light >= RUNS * 9 / 10 && useful >= RUNS / 2);
    }
}

TEST(a_battery_that_never_updates_is_found_out_after_three_blocks) {
    CLEANUP(experiment_clear) Experiment e;
    const char *obstacle = run(&(Battery){.period = 1e9, .resolution = 0.001}, 1, 0.48, &e);

    assert_contains(obstacle, "never");
    assert_int_equal(e.begun, 3);
}

TEST(one_that_is_too_slow_is_given_up_before_the_end) {
    CLEANUP(experiment_clear) Experiment e;
    const char *obstacle =
        run(&(Battery){.period = 30, .resolution = 0.01, .counts_energy = true}, 1, 0.48, &e);

    assert_contains(obstacle, "too rarely");
    assert_true(e.begun < e.block_count);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_interval_holds_the_truth_in_nine_runs_of_ten),
        cmocka_unit_test(a_battery_that_never_updates_is_found_out_after_three_blocks),
        cmocka_unit_test(one_that_is_too_slow_is_given_up_before_the_end),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
