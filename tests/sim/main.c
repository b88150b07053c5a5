/* SPDX-License-Identifier: MIT */
/*
 * simulate EVENTS [FIRST-SEED]: plays one story for each seed, until the policy has had that many
 * events. The first story that breaks a rule is shortened, and printed as a scenario.
 * Otherwise it prints how many checks were made, and how many excused.
 */
#include <inttypes.h>

#include "world.h"

#define STEPS 80
#define EXCUSED_PERCENT_MAX 5 /* of any rule's checks, where an agent runs */
#define CHECKS_MIN 1000       /* for that share to mean anything */

typedef struct Story {
    uint64_t seed;
    bool left_out[STEPS];
} Story;

/* Each step has its own dice, so that it stays much the same when others are left out. */
static const World *play(const Story *story, FILE *trace, Tally *tally) {
    static World w;

    w = (World){.random = story->seed << 32, .trace = trace, .tally = tally};
    story_begin(&w);
    for (uint64_t i = 0; i < STEPS && !w.broken_rule; i++) {
        w.random = (story->seed << 32) + ((i + 1) << 20);
        if (!story->left_out[i])
            story_step(&w);
    }
    narrate(&w, "the end");
    story_rest(&w);
    daemon_end(&w, false);
    return &w;
}

static void shorten(Story *story, int rule) {
    for (bool shorter = true; shorter;) {
        shorter = false;
        for (size_t width = 16; width > 0; width /= 2) {
            for (size_t first = 0; first + width <= STEPS; first += width) {
                Story trial = *story;

                memset(trial.left_out + first, true, width);
                if (memcmp(trial.left_out, story->left_out, STEPS) != 0 &&
                    play(&trial, NULL, NULL)->broken_rule == rule) {
                    *story = trial;
                    shorter = true;
                }
            }
        }
    }
}

/* Prints one rule's row, and returns the share of its checks that were excused. */
static double print_row(int rule, const uint64_t *checks) {
    uint64_t total = 0;

    for (Excuse excuse = 0; excuse < EXCUSE_COUNT; excuse++)
        total += checks[excuse];

    double percent = total > 0 ? 100 - 100.0 * (double)checks[EXCUSE_NONE] / (double)total : 0;
    printf("%4d %10" PRIu64 " %6.2f%%", rule, total, percent);
    for (Excuse excuse = 1; excuse < EXCUSE_COUNT; excuse++)
        printf(" %9" PRIu64, checks[excuse]);
    putchar('\n');
    return total >= CHECKS_MIN ? percent : 0;
}

static bool print_tally(const Tally *tally) {
    double worst = 0;

    for (int has_agent = 1; has_agent >= 0; has_agent--) {
        printf("\n%s an agent:\nrule     checks excused  no-agent   overlap  put-back over-kwin    "
               " light   restart\n",
               has_agent ? "With" : "Without");
        for (int rule = 1; rule <= 10; rule++) {
            double percent = print_row(rule, tally->checks[has_agent][rule]);

            worst = has_agent ? MAX(worst, percent) : worst;
        }
    }
    if (worst >= EXCUSED_PERCENT_MAX)
        printf("Too many checks are excused where an agent runs: %.2f%%.\n", worst);
    return worst < EXCUSED_PERCENT_MAX;
}

static bool parse_count(const char *text, uint64_t *ret) {
    char *end = NULL;

    *ret = strtoull(text, &end, 10);
    return end != text && !*end && *text != '-';
}

int main(int argc, char **argv) {
    uint64_t wanted = 0, first = 1, events = 0;

    if (argc < 2 || argc > 3 || !parse_count(argv[1], &wanted) ||
        (argc == 3 && !parse_count(argv[2], &first))) {
        fputs("usage: simulate EVENTS [FIRST-SEED]\n", stderr);
        return EXIT_USAGE;
    }

    Tally tally = {0};
    Story story = {.seed = first};
    for (; events < MAX(wanted, 1); story.seed++) {
        const World *w = play(&story, NULL, &tally);

        events += w->event_count;
        if (w->broken_rule) {
            shorten(&story, w->broken_rule);
            w = play(&story, stdout, NULL);
            printf("# Seed %" PRIu64 " breaks rule %d: %s.\n", story.seed, w->broken_rule,
                   w->fault);
            return EXIT_FAILURE;
        }
    }
    printf("All ten rules held through %" PRIu64 " events, with seeds %" PRIu64 " to %" PRIu64
           ".\n",
           events, first, story.seed - 1);
    return print_tally(&tally) ? EXIT_SUCCESS : EXIT_FAILURE;
}
