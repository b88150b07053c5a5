/* SPDX-License-Identifier: MIT */
/*
 * count-corrections [RECORD...]: users with a steady preference live with automatic brightness for
 * a week. Prints the corrections that they need each day under paneld, and under a model of
 * Android's single user point; and the most that one odd choice costs afterwards. Fails if paneld
 * misses a goal.
 */
#include <math.h>
#include <stdio.h>

#include "../unit/random.h"
#include "days.h"
#include "paneld/policy/runner.h"

#define DAYS 7
#define RECORDS_MAX 8
#define FAR_PERCENT 12      /* from the user's preference */
#define PATIENCE_SECONDS 30 /* for which the level must have been that far */
#define FILM_SECONDS 1800
#define STAYS 40

typedef struct User {
    double preference[5]; /* in percent, at 0, 11, 150, 1800 and 22000 lx */
    int annoyed_for, odd_until;
    unsigned corrections;
} User;

/* The curve is the built-in one, raised to the power that takes it through the last correction. */
typedef struct Android {
    double gamma, assumed_lux, percent;
    int higher_for, lower_for;
} Android;

typedef struct Device {
    Runner runner; /* with no policy for Android */
    usec_t now;
    double lux, percent;
    Android android;
} Device;

static double built_in(double lux) {
    return light_curve_percent(&(LightCurve){0}, lux);
}

static double preference(const User *user, double lux) {
    double x = fmin(log1p(lux) / 2.5, 3.999), share = x - floor(x);

    return user->preference[(int)x] * (1 - share) + user->preference[(int)x + 1] * share;
}

/* Each likes it brighter or dimmer than the built-in curve, by an amount that drifts with the
 * light. */
static User make_user(uint64_t *random) {
    double offset = (double)random_between(random, 0, 35) - 10, least = 0;
    User user = {0};

    for (size_t i = 0; i < ARRAY_SIZE(user.preference); i++) {
        least = user.preference[i] = CLAMP(built_in(expm1(2.5 * (double)i)) + offset, least, 100);
        offset += (double)random_between(random, 0, 28) - 16;
    }
    return user;
}

static double pick_odd(const User *user, double lux, uint64_t *random) {
    for (;;) {
        double percent = (double)random_between(random, 0, 100);

        if (fabs(percent - preference(user, lux)) >= 2 * FAR_PERCENT)
            return percent;
    }
}

static usec_t read_clock(Runner *runner) {
    return ((Device *)runner->userdata)->now;
}

static int32_t read_level(UNUSED Runner *runner) {
    return LEVEL_UNKNOWN;
}

static void observe(Runner *runner, UNUSED usec_t now, UNUSED const Event *event,
                    UNUSED const Actions *actions) {
    ((Device *)runner->userdata)->percent = runner->view.percent;
}

static void carry_out(Runner *runner, Action action) {
    const Device *d = runner->userdata;
    bool hears = d->lux >= 0 && runner->view.sensor_need == SENSOR_CLAIMED;

    if (action == ACTION_WRITE)
        runner_step(runner,
                    (Event){.kind = EVENT_WRITTEN, .level = (int32_t)runner->pending.level});
    else if (action == ACTION_ASK_SCREEN)
        runner_step(runner, (Event){.kind = EVENT_SCREEN});
    else if (action == ACTION_SENSOR_NEED)
        runner_step(runner, (Event){.kind = EVENT_SENSOR,
                                    .sensor = {hears ? SENSOR_READING : SENSOR_PRESENT, d->lux}});
}

static const Host host = {read_clock, read_level, observe, carry_out};

static void tell(Device *d, Event event) {
    runner_run(&d->runner, event);
}

/* paneld is booted each morning, with what it has saved. */
static void begin_day(Device *d, const State *saved) {
    if (!d->runner.policy)
        return;
    d->lux = -1;
    tell(d, (Event){.kind = EVENT_START, .start.saved = *saved});
    tell(d, (Event){.kind = EVENT_CONFIGURE,
                    .setup = {.device = 1,
                              .curve = {.floor = 960, .ceiling = 19200},
                              .keys.auto_brightness = true,
                              .dwell = USEC_PER_SEC}});
}

static void android_hears(Android *a, double lux) {
    a->higher_for = lux > 1.1 * a->assumed_lux ? a->higher_for + 1 : 0;
    a->lower_for = lux >= 0 && lux < 0.8 * a->assumed_lux ? a->lower_for + 1 : 0;
    if (a->higher_for > 4 || a->lower_for > 8) {
        *a = (Android){a->gamma, lux, 100 * pow(built_in(lux) / 100, a->gamma), 0, 0};
    }
}

/* Returns the brightness after a second of this reading. */
static double hear(Device *d, double lux) {
    usec_t end = d->now + USEC_PER_SEC;

    if (!d->runner.policy) {
        android_hears(&d->android, lux);
        return d->android.percent;
    }
    if (lux != d->lux) {
        d->lux = lux;
        if (d->runner.view.sensor_need == SENSOR_CLAIMED)
            tell(d, (Event){.kind = EVENT_SENSOR,
                            .sensor = {lux >= 0 ? SENSOR_READING : SENSOR_PRESENT, lux}});
    }
    while (d->runner.pending.wake_at <= end) {
        d->now = MAX(d->now, d->runner.pending.wake_at);
        tell(d, (Event){.kind = EVENT_TIMER});
    }
    d->now = end;
    return d->percent;
}

static void set(Device *d, double percent) {
    Android *a = &d->android;
    double usual = CLAMP(built_in(a->assumed_lux) / 100, 0.01, 0.99);

    a->percent = percent;
    a->gamma = CLAMP(log(CLAMP(percent / 100, 0.01, 0.99)) / log(usual), 1.0 / 3, 3);
    if (d->runner.policy)
        tell(d, (Event){.kind = EVENT_SET, .percent = percent});
}

/* odd_at is a second of the day, or negative. Returns the corrections that were needed. */
static unsigned live_day(User user, Device *d, const Day *light, const Day *sensed, int odd_at,
                         double odd_percent) {
    double wanted = 0;

    for (int second = 0; second < DAY_SECONDS; second++) {
        double percent = hear(d, sensed->lux[second]);

        if (second == 0 || light->lux[second] != light->lux[second - 1])
            wanted = preference(&user, light->lux[second]);
        if (second == odd_at) {
            set(d, odd_percent);
            user.odd_until = second + FILM_SECONDS;
        }
        user.annoyed_for = second >= user.odd_until && fabs(percent - wanted) > FAR_PERCENT
                               ? user.annoyed_for + 1
                               : 0;
        if (user.annoyed_for > PATIENCE_SECONDS) {
            set(d, wanted);
            user.corrections++;
        }
    }
    return user.corrections;
}

typedef struct Study {
    Day records[RECORDS_MAX], sensed;
    size_t record_count;
    unsigned users, ours[DAYS], androids[DAYS];
    unsigned odd_choices, odd_costs[4]; /* how many cost 0, 1, 2 and more */
} Study;

static State saved_by(const Device *d) {
    return *d->runner.view.saved;
}

/* Something odd is chosen on one day in three. */
static void live_week(Study *s, uint64_t seed, Device *paneld) {
    Device android = {.android = {.gamma = 1, .percent = 50}};
    User user = make_user(&seed);
    State saved = state_empty;

    for (size_t day = 0, first = random_between(&seed, 0, 99); day < DAYS; day++) {
        const Day *light = &s->records[(first + day) % s->record_count];
        int odd_at = (int)random_between(&seed, 0, 3 * (uint64_t)DAY_SECONDS);
        double odd_percent = pick_odd(&user, light->lux[odd_at % DAY_SECONDS], &seed);

        day_sense(light, &seed, &s->sensed);
        begin_day(paneld, &saved);
        s->ours[day] += live_day(user, paneld, light, &s->sensed, odd_at, odd_percent);
        s->androids[day] += live_day(user, &android, light, &s->sensed, odd_at, odd_percent);
        saved = saved_by(paneld);
    }
}

/*
 * Stays in each light for two minutes, and returns the corrections that were needed. plain learns
 * them too, and has missed the odd choice; those that it would also have needed are not counted.
 */
static unsigned make_stays(const User *user, Device *d, const double *lights, size_t count,
                           LightCurve *plain) {
    unsigned corrections = 0;

    for (size_t i = 0; i < count; i++) {
        for (int second = 0; second < 120; second++) {
            double wanted = second == PATIENCE_SECONDS ? preference(user, lights[i]) : -1;

            if (fabs(hear(d, lights[i]) - wanted) > FAR_PERCENT && wanted >= 0) {
                set(d, wanted);
                corrections +=
                    !plain || fabs(light_curve_percent(plain, lights[i]) - wanted) <= FAR_PERCENT;
                if (plain)
                    light_curve_learn(plain, (LightPoint){lights[i], wanted});
            }
        }
    }
    return corrections;
}

/*
 * A user goes round the same lights, drawn from the records, until they need no correction any
 * more. Then they choose something odd in one of them, and go round again, with a boot in between.
 */
static void try_odd_choices(Study *s, uint64_t seed, Device *d, unsigned count) {
    User user = make_user(&seed);
    double lights[STAYS];

    for (size_t i = 0; i < STAYS; i++) {
        do
            lights[i] =
                s->records[i % s->record_count].lux[random_between(&seed, 0, DAY_SECONDS - 1)];
        while (i > 0 && fabs(log1p(lights[i]) - log1p(lights[i - 1])) < 1.2);
    }
    begin_day(d, &state_empty);
    for (int round = 0; round < 10 && make_stays(&user, d, lights, STAYS, NULL) > 0; round++)
        continue;

    State settled = saved_by(d);
    for (unsigned i = 0; i < count; i++) {
        size_t at = random_between(&seed, 1, STAYS - 1);
        LightCurve plain = settled.preference.curve;

        begin_day(d, &settled);
        unsigned cost = make_stays(&user, d, lights, at, &plain);
        set(d, pick_odd(&user, lights[at - 1], &seed));
        for (int second = 0; second < FILM_SECONDS; second++)
            hear(d, lights[at - 1]);
        cost += make_stays(&user, d, lights + at, STAYS - at, &plain);
        for (int round = 0; round < 2; round++) {
            State saved = saved_by(d);

            begin_day(d, &saved);
            cost += make_stays(&user, d, lights, STAYS, &plain);
        }
        s->odd_costs[MIN(cost, 3)]++;
        s->odd_choices++;
    }
}

static bool report(const Study *s) {
    bool fewer = true;

    puts("day\tpaneld\tandroid");
    for (size_t day = 0; day < DAYS; day++) {
        printf("%zu\t%.1f\t%.1f\n", day + 1, (double)s->ours[day] / s->users,
               (double)s->androids[day] / s->users);
        fewer &= s->ours[day] < s->androids[day];
    }
    printf("Of %u odd choices, %u cost no correction, %u one, %u two, and %u more.\n",
           s->odd_choices, s->odd_costs[0], s->odd_costs[1], s->odd_costs[2], s->odd_costs[3]);
    return fewer && s->ours[DAYS - 1] < s->ours[0] && s->odd_costs[3] == 0;
}

int main(int argc, char **argv) {
    static Study s;
    Device d = {.now = USEC_PER_SEC};

    runner_init(&d.runner, &host, &d);
    for (int i = 1; i < argc; i++) {
        if (s.record_count == RECORDS_MAX || !day_read(argv[i], &s.records[s.record_count++])) {
            fprintf(stderr, "%s: no readings, or more than %d records\n", argv[i], RECORDS_MAX);
            runner_finish(&d.runner);
            return EXIT_FAILURE;
        }
    }
    if (argc == 1)
        day_invent(1, &s.records[s.record_count++]);

    s.users = argc == 1 ? 4 : 30;
    for (uint64_t i = 1; i <= s.users; i++) {
        live_week(&s, i << 32, &d);
        try_odd_choices(&s, i << 32, &d, argc == 1 ? 10 : 100);
    }
    runner_finish(&d.runner);
    return report(&s) ? EXIT_SUCCESS : EXIT_FAILURE;
}
