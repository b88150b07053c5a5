/* SPDX-License-Identifier: MIT */
/* Asks the user something, on standard error, and reads the answer from standard input. */
#pragma once

#include "paneld/util/base.h"

typedef enum Answer {
    ANSWER_SILENCE, /* until the deadline */
    ANSWER_YES,
    ANSWER_NO,
    ANSWER_BACK,
    ANSWER_QUIT,
    ANSWER_ENTER, /* alone */
    ANSWER_OTHER,
    ANSWER_END,    /* of the input */
    ANSWER_FAILED, /* by tend() */
} Answer;

/* Drops what was typed before: that is no answer to this. */
void question_put(const char *format, ...) PRINTF_LIKE(1, 2);

/* Reads one line. tend, which may be NULL, is called four times a second and before an answer
 * counts, and returns an exit status. */
Answer question_await(usec_t deadline, int (*tend)(void *userdata), void *userdata);
