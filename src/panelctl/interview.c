/* SPDX-License-Identifier: MIT */
#include "interview.h"

#include <stdio.h>

#include "output.h"
#include "paneld/linux/loop.h"
#include "question.h"

#define WAIT_IN_THE_DARK (10 * USEC_PER_SEC)
#define WAIT_IN_THE_LIGHT (300 * USEC_PER_SEC)
#define LIT_PAUSE USEC_PER_SEC

bool interview_is_live(const Interview *v) {
    return v->next == v->count;
}

void interview_explain(const Interview *v, const char *text) {
    if (v->is_at_terminal && interview_is_live(v))
        fprintf(stderr, "\n%s\n", text);
}

/* A no about a screen that is off would be taken for a fault of the level. */
static int check(void *userdata) {
    LeaseClient *lease = userdata;

    if (lease_wait(lease, 0) || lease_check(lease))
        return EXIT_FAILURE;
    return lease->held && lease_screen_is_off(lease)
               ? fail(EXIT_FAILURE, "stopped, since the screen was switched off")
               : EXIT_SUCCESS;
}

static int check_and_renew(void *userdata) {
    return check(userdata) != EXIT_SUCCESS ? EXIT_FAILURE : lease_renew(userdata);
}

static Answer await_answer(Interview *v, Patience patience, bool takes_enter) {
    usec_t deadline =
        now_us() + (patience == PATIENCE_SHORT ? WAIT_IN_THE_DARK : WAIT_IN_THE_LIGHT);

    for (;;) {
        Answer answer = question_await(
            deadline, patience == PATIENCE_SHORT ? check : check_and_renew, v->lease);
        bool is_command = answer == ANSWER_BACK || answer == ANSWER_QUIT;

        if (answer != ANSWER_OTHER && (answer != ANSWER_ENTER || takes_enter) &&
            (!is_command || v->is_at_terminal))
            return answer;
        fputs(takes_enter         ? "Please press Enter, or type q and Enter: "
              : v->is_at_terminal ? "Please type y, n, b to go back or q to quit, and Enter: "
                                  : "Please type y or n, and Enter: ",
              stderr);
    }
}

static int check_goes_on(Answer answer) {
    if (answer == ANSWER_QUIT)
        return fail(EXIT_FAILURE, "stopped, and nothing was changed");
    if (answer == ANSWER_END)
        return fail(EXIT_FAILURE, "the input has ended");
    return answer == ANSWER_FAILED ? EXIT_FAILURE : EXIT_SUCCESS;
}

int interview_await_enter(Interview *v) {
    question_put("Press Enter to begin. ");

    Answer answer = await_answer(v, PATIENCE_LONG, true);
    return check_goes_on(answer == ANSWER_SILENCE || answer == ANSWER_NO ? ANSWER_QUIT : answer);
}

int interview_ask(Interview *v, const char *question, Patience patience, bool *ret) {
    if (!interview_is_live(v)) {
        *ret = v->answers[v->next++];
        return EXIT_SUCCESS;
    }
    question_put("%s [%s] ", question, v->is_at_terminal ? "y/n/b/q" : "y/n");

    Answer answer = await_answer(v, patience, false);
    v->goes_back = answer == ANSWER_BACK;
    if (v->goes_back || check_goes_on(answer) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    /* Whoever has left a lit screen alone has said nothing of it. */
    if (answer == ANSWER_SILENCE && patience == PATIENCE_LONG && v->lease->held)
        return fail(EXIT_FAILURE, "stopped, since there was no answer");
    if (answer == ANSWER_SILENCE)
        fputs("no answer, so no\n", stderr);
    *ret = v->answers[v->count++] = answer == ANSWER_YES;
    v->next = v->count;
    return EXIT_SUCCESS;
}

/* After a no, the light returns for a moment, so that the user knows that it has been heard. */
static int light_up(Interview *v) {
    if (v->lit == 0)
        lease_release(v->lease);
    else if (lease_show(v->lease, v->lit, ""))
        return EXIT_FAILURE;
    return lease_wait(v->lease, now_us() + LIT_PAUSE);
}

int interview_try_level(Interview *v, uint32_t level, const char *question, Patience patience,
                        unsigned left, bool *ret) {
    bool is_live = interview_is_live(v);
    CLEANUP_FREE char *text =
        v->is_at_terminal ? xasprintf("At %.3g %% (level %u; up to %u more in this part): %s",
                                      100.0 * level / v->max_brightness, level, left, question)
                          : xasprintf("Level %u of %u: %s", level, v->max_brightness, question);

    if ((is_live && lease_show(v->lease, level, "")) || interview_ask(v, text, patience, ret))
        return EXIT_FAILURE;
    if (*ret && v->lit == 0)
        v->lit = level;
    return !*ret && is_live && patience == PATIENCE_SHORT ? light_up(v) : EXIT_SUCCESS;
}

int interview_conduct(Interview *v, int (*run)(Interview *v, void *userdata), void *userdata) {
    for (;;) {
        v->next = v->lit = 0;
        v->goes_back = false;

        int status = run(v, userdata);
        if (!v->goes_back)
            return status;
        v->count -= v->count > 0;
    }
}
