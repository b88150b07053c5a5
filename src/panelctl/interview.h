/* SPDX-License-Identifier: MIT */
/*
 * calibrate's questions, each about something that a lease shows.
 *
 * What is asked next depends only on the answers so far. So to go back, the last answer is dropped,
 * and all is run again from the start: the earlier answers are then replayed, and show nothing.
 */
#pragma once

#include "lease.h"

typedef struct Interview {
    LeaseClient *lease;
    bool is_at_terminal; /* in a pipe, the questions are those that scripts know */
    uint32_t max_brightness;
    uint32_t lit; /* a level that has had a yes, or 0 */

    bool answers[64];
    size_t count, next;
    bool goes_back; /* and that is why a function has failed */
} Interview;

typedef enum Patience {
    PATIENCE_SHORT, /* the screen may be black */
    PATIENCE_LONG,
} Patience;

/* These return an exit status, and have printed any error. Silence is a no. */

/* Calls run until it has ended in another way than by going back. */
int interview_conduct(Interview *interview, int (*run)(Interview *interview, void *userdata),
                      void *userdata);
int interview_await_enter(Interview *interview);
int interview_ask(Interview *interview, const char *question, Patience patience, bool *ret);

/* Shows the level meanwhile. left is the most questions that this part may still have after it. */
int interview_try_level(Interview *interview, uint32_t level, const char *question,
                        Patience patience, unsigned left, bool *ret);

/* Whether the next question is a new one. */
bool interview_is_live(const Interview *interview);

/* Prints a paragraph, at a terminal, before a new question. */
void interview_explain(const Interview *interview, const char *text);
