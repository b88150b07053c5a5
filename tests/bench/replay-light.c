/* SPDX-License-Identifier: MIT */
/*
 * replay-light FILE...: plays records of seconds and lux to paneld's rule and to a plain model of
 * Android's. Prints, for each, the changes an hour and the share of the time with more than three
 * times, and less than a third of, the light that the level assumes.
 */
#include <stdio.h>

#include "paneld/policy/light-filter.h"

#define TICK (100 * USEC_PER_MSEC)

typedef struct Tally {
    double assumed_lux;
    unsigned changes, ticks, too_dim, too_bright;
} Tally;

/* The light stays 10 % higher for 4 s, or 20 % lower for 8 s. */
typedef struct Android {
    Tally tally;
    usec_t higher_for, lower_for;
} Android;

static void count_tick(Tally *t, double lux) {
    t->ticks++;
    t->too_dim += 1 + lux > 3 * (1 + t->assumed_lux);
    t->too_bright += 3 * (1 + lux) < 1 + t->assumed_lux;
}

static void tick_android(Android *a, double lux) {
    a->higher_for = lux > 1.1 * a->tally.assumed_lux ? a->higher_for + TICK : 0;
    a->lower_for = lux < 0.8 * a->tally.assumed_lux ? a->lower_for + TICK : 0;
    if (a->higher_for > 4 * USEC_PER_SEC || a->lower_for > 8 * USEC_PER_SEC) {
        a->tally.assumed_lux = lux;
        a->tally.changes++;
        a->higher_for = a->lower_for = 0;
    }
    count_tick(&a->tally, lux);
}

/* A change counts even where the curve is flat, and the level would stay. */
static void tick_paneld(LightFilter *filter, Tally *t, usec_t now, double lux) {
    if (light_filter_deadline(filter, now, false) <= now) {
        t->changes++;
        t->assumed_lux = light_filter_recent(filter, now);
        light_filter_assume(filter, now, t->assumed_lux);
    }
    count_tick(t, lux);
}

static void print_tally(const char *path, const char *rule, const Tally *t) {
    printf("%s\t%s\t%.1f\t%.2f\t%.2f\n", path, rule,
           t->changes * 3600.0 * USEC_PER_SEC / TICK / t->ticks, 100.0 * t->too_dim / t->ticks,
           100.0 * t->too_bright / t->ticks);
}

static bool replay(const char *path) {
    FILE *file = fopen(path, "re");
    Android android = {0};
    Tally ours = {0};
    LightFilter filter = {0};
    usec_t now = 0;
    double lux = -1;

    for (char line[128], *end = NULL; file && fgets(line, sizeof(line), file);) {
        double seconds = strtod(line, &end);

        if (end == line) /* the heading */
            continue;
        for (; lux >= 0 && (double)now < seconds * USEC_PER_SEC; now += TICK) {
            tick_android(&android, lux);
            tick_paneld(&filter, &ours, now, lux);
        }
        lux = strtod(end, NULL);
        light_filter_read(&filter, now, lux);
        if (now == 0)
            android.tally.assumed_lux = ours.assumed_lux = filter.assumed_lux = lux;
    }
    if (file)
        fclose(file);
    if (ours.ticks == 0)
        return false;
    print_tally(path, "paneld", &ours);
    print_tally(path, "android", &android.tally);
    return true;
}

int main(int argc, char **argv) {
    puts("file\trule\tchanges_an_hour\ttoo_dim_percent\ttoo_bright_percent");
    for (int i = 1; i < argc; i++) {
        if (!replay(argv[i])) {
            fprintf(stderr, "%s: no readings\n", argv[i]);
            return EXIT_FAILURE;
        }
    }
    return argc > 1 ? EXIT_SUCCESS : EXIT_USAGE;
}
