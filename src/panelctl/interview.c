/* SPDX-License-Identifier: MIT */
#include "interview.h"

#include <stdio.h>

#include "output.h"
#include "paneld/linux/loop.h"
#include "question.h"

#define WAIT_IN_THE_DARK (10 * USEC_PER_SEC)
#define WAIT_IN_THE_LIGHT (300 * USEC_PER_SEC)
#define LIT_PAUSE USEC_PER_SEC

bool interview_is_live(const Interview *interview) {
    return interview->next == interview->count;
}

void interview_explain(const Interview *interview, const char *text) {
    if (interview->is_at_terminal && interview_is_live(interview))
        fprintf(stderr, "\n%s\n", text);
}

/* With the screen off, the user's "no" would be blamed on the level. */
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

static Answer await_answer(Interview *interview, Patience patience, bool takes_enter) {
    usec_t deadline =
        now_us() + (patience == PATIENCE_SHORT ? WAIT_IN_THE_DARK : WAIT_IN_THE_LIGHT);

    for (;;) {
        Answer answer = question_await(
            deadline, patience == PATIENCE_SHORT ? check : check_and_renew, interview->lease);
        bool is_command = answer == ANSWER_BACK || answer == ANSWER_QUIT;

        if (answer != ANSWER_OTHER && (answer != ANSWER_ENTER || takes_enter) &&
            (!is_command || interview->is_at_terminal))
            return answer;
        fputs(takes_enter ? "Please press Enter, or type q and Enter: "
              : interview->is_at_terminal
                  ? "Please type y, n, b to go back or q to quit, and Enter: "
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

int interview_await_enter(Interview *interview) {
    question_put("Press Enter to begin. ");

    Answer answer = await_answer(interview, PATIENCE_LONG, true);
    return check_goes_on(answer == ANSWER_SILENCE || answer == ANSWER_NO ? ANSWER_QUIT : answer);
}

int interview_ask(Interview *interview, const char *question, Patience patience, bool *ret) {
    if (!interview_is_live(interview)) {
        *ret = interview->answers[interview->next++];
        return EXIT_SUCCESS;
    }
    question_put("%s [%s] ", question, interview->is_at_terminal ? "y/n/b/q" : "y/n");

    Answer answer = await_answer(interview, patience, false);
    interview->goes_back = answer == ANSWER_BACK;
    if (interview->goes_back || check_goes_on(answer) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    /* Silence in front of a lit screen means that the user has left, and is no answer. */
    if (answer == ANSWER_SILENCE && patience == PATIENCE_LONG && interview->lease->held)
        return fail(EXIT_FAILURE, "stopped, since there was no answer");
    if (answer == ANSWER_SILENCE)
        fputs("no answer, so no\n", stderr);
    *ret = interview->answers[interview->count++] = answer == ANSWER_YES;
    interview->next = interview->count;
    return EXIT_SUCCESS;
}

/* After a no, the light returns for a moment, so that the user knows that it has been heard. */
static int light_up(Interview *interview) {
    if (interview->lit == 0)
        lease_release(interview->lease);
    else if (lease_show(interview->lease, interview->lit, ""))
        return EXIT_FAILURE;
    return lease_wait(interview->lease, now_us() + LIT_PAUSE);
}

int interview_try_level(Interview *interview, uint32_t level, const char *question,
                        Patience patience, unsigned left, bool *ret) {
    bool is_live = interview_is_live(interview);
    CLEANUP_FREE char *text =
        interview->is_at_terminal
            ? xasprintf("At %.3g %% (level %u; up to %u more in this part): %s",
                        100.0 * level / interview->max_brightness, level, left, question)
            : xasprintf("Level %u of %u: %s", level, interview->max_brightness, question);

    if ((is_live && lease_show(interview->lease, level, "")) ||
        interview_ask(interview, text, patience, ret))
        return EXIT_FAILURE;
    if (*ret && interview->lit == 0)
        interview->lit = level;
    return !*ret && is_live && patience == PATIENCE_SHORT ? light_up(interview) : EXIT_SUCCESS;
}

int interview_conduct(Interview *interview, int (*run)(Interview *interview, void *userdata),
                      void *userdata) {
    for (;;) {
        interview->next = interview->lit = 0;
        interview->goes_back = false;

        int status = run(interview, userdata);
        if (!interview->goes_back)
            return status;
        interview->count -= interview->count > 0;
    }
}
