/* SPDX-License-Identifier: MIT */
/*
 * simulate EVENTS [FIRST-SEED]: plays one story for each seed, until the policy has had that many
 * events. The first story that breaks a rule is shortened, and printed as a scenario.
 */
#include <inttypes.h>

#include "world.h"

#define STEPS 80

typedef struct Story {
    uint64_t seed;
    bool left_out[STEPS];
} Story;

/* Each step has its own dice, so that it stays much the same when others are left out. */
static const World *play(const Story *story, FILE *trace) {
    static World w;

    w = (World){.random = story->seed << 32, .trace = trace};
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
                    play(&trial, NULL)->broken_rule == rule) {
                    *story = trial;
                    shorter = true;
                }
            }
        }
    }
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

    Story story = {.seed = first};
    for (; events < MAX(wanted, 1); story.seed++) {
        const World *w = play(&story, NULL);

        events += w->event_count;
        if (w->broken_rule) {
            shorten(&story, w->broken_rule);
            w = play(&story, stdout);
            printf("# Seed %" PRIu64 " breaks rule %d: %s.\n", story.seed, w->broken_rule,
                   w->fault);
            return EXIT_FAILURE;
        }
    }
    printf("All ten rules held through %" PRIu64 " events, with seeds %" PRIu64 " to %" PRIu64
           ".\n",
           events, first, story.seed - 1);
    return EXIT_SUCCESS;
}
