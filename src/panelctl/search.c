/* SPDX-License-Identifier: MIT */
#include "search.h"

#include <math.h>

#include "output.h"

/* As shares of max_brightness. Each no may cost 10 s in the dark, so the light goes down in steps.
 */
#define LEAST_SHARE 0.001
#define STEP_DOWN 3
#define FLOOR_QUESTIONS 8U
#define CEILING_WITHIN 0.02
#define CEILING_QUESTIONS 12U
#define STEADY_QUESTIONS 6U
#define STEADY_WITHIN 1.1 /* as a ratio */

static uint32_t level_at(const Interview *interview, double share) {
    return (uint32_t)ceil(share * interview->max_brightness);
}

/* The eye goes by ratios. */
static uint32_t between(uint32_t a, uint32_t b) {
    return (uint32_t)ceil(sqrt((double)a * b));
}

/* good and bad have had a yes and a no, or are 0. Returns 0 if there is nothing left to ask. */
static uint32_t next_floor(const Interview *interview, uint32_t good, uint32_t bad) {
    static const double starts[] = {0.3, 0.6, 0.9, 1};

    for (size_t i = 0; i < ARRAY_SIZE(starts) && good == 0; i++)
        if (level_at(interview, starts[i]) > bad)
            return level_at(interview, starts[i]);

    uint32_t next =
        bad == 0 ? MAX(good / STEP_DOWN, level_at(interview, LEAST_SHARE)) : between(good, bad);
    return next == good || next == bad ? 0 : next;
}

int search_lowest_lit(Interview *interview, uint32_t *ret) {
    const char *question = interview->is_at_terminal ? "can you still read this?"
                                                     : "is the screen lit, and free of flicker?";
    uint32_t good = 0, bad = 0, level = 0;

    interview_explain(
        interview, "Part 1: where does the screen go black? If it does, type n blindly, or just\n"
                   "wait: after 10 s that counts as a no, and the light comes back.");
    for (unsigned left = FLOOR_QUESTIONS;
         left-- > 0 && (level = next_floor(interview, good, bad));) {
        bool yes = false;

        if (interview_try_level(interview, level, question, PATIENCE_SHORT, left, &yes))
            return EXIT_FAILURE;
        *(yes ? &good : &bad) = level;
    }
    *ret = good;
    return good > 0 ? EXIT_SUCCESS
                    : fail(EXIT_FAILURE, "no level had a yes, so there is no profile to write. If "
                                         "the light did not change, or flickers even at the top, "
                                         "see 'panelctl doctor'");
}

/* Drivers that wrap do so near the top, so the search starts there. */
int search_ceiling(Interview *interview, uint32_t *ret) {
    uint32_t good = interview->lit, bad = 0, within = level_at(interview, CEILING_WITHIN),
             drop = 2 * within;
    uint32_t level = interview->max_brightness;

    interview_explain(interview, "Part 2: does the top work? A few drivers go dark there.");
    for (unsigned left = CEILING_QUESTIONS; left-- > 0 && level > good; drop *= 2) {
        bool yes = false;

        if (interview_try_level(interview, level, "is the screen bright?", PATIENCE_SHORT, left,
                                &yes))
            return EXIT_FAILURE;
        *(yes ? &good : &bad) = level;
        if (bad <= good + within)
            break;
        level = bad - (good == interview->lit ? MIN(drop, (bad - good) / 2) : (bad - good) / 2);
    }
    *ret = good;
    return EXIT_SUCCESS;
}

static int try_steady(Interview *interview, uint32_t level, unsigned left, bool *ret) {
    return interview_try_level(interview, level, "is the light steady?", PATIENCE_LONG, left, ret);
}

int search_steady(Interview *interview, uint32_t lit, uint32_t ceiling, uint32_t *ret) {
    uint32_t bad = lit, good = ceiling;
    bool is_oled = interview->lease->limits->kind == LIGHT_OLED, yes = false;

    interview_explain(
        interview,
        is_oled
            ? "Part 3: where does it stop flickering? An OLED has no backlight. Its pixels pulse\n"
              "by themselves, on some panels at every level, and often less at a high one."
            : "Part 3: where does it stop flickering? A backlight is dimmed by switching it on\n"
              "and off, which shows less at a high level.");
    interview_explain(
        interview,
        "Take your time. Wave a pencil quickly in front of a white window: steady light\n"
        "gives one blur, and flicker gives a row of sharp pencils. A phone's slow motion\n"
        "shows it as moving bands. Answer y if what you see does not bother you.");
    *ret = lit;
    if (try_steady(interview, lit, STEADY_QUESTIONS + 1, &yes))
        return EXIT_FAILURE;
    if (yes)
        return EXIT_SUCCESS;
    if (ceiling > lit && try_steady(interview, ceiling, STEADY_QUESTIONS, &yes))
        return EXIT_FAILURE;
    if (!yes) {
        interview_explain(
            interview,
            "It flickers at the top too, so no floor can help. 'panelctl doctor' lists the\n"
            "other causes.");
        return EXIT_SUCCESS;
    }
    for (unsigned left = STEADY_QUESTIONS;
         left-- > 0 && good > STEADY_WITHIN * bad && between(good, bad) < good;) {
        uint32_t level = between(good, bad);

        if (try_steady(interview, level, left, &yes))
            return EXIT_FAILURE;
        *(yes ? &good : &bad) = level;
    }
    *ret = good;
    return EXIT_SUCCESS;
}
