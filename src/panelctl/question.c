/* SPDX-License-Identifier: MIT */
#include "question.h"

#include <poll.h>
#include <stdio.h>
#include <termios.h>
#include <unistd.h>

#include "paneld/config/keys.h"
#include "paneld/linux/loop.h"
#include "paneld/util/text.h"

#define TEND_EVERY (250 * USEC_PER_MSEC)

void question_put(const char *format, ...) {
    va_list arguments;

    tcflush(STDIN_FILENO, TCIFLUSH);
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
}

static Answer understand(const char *word) {
    bool yes = false;

    if (boolean_parse(word, &yes))
        return yes ? ANSWER_YES : ANSWER_NO;
    return !*word                                            ? ANSWER_ENTER
           : strcaseeq(word, "b") || strcaseeq(word, "back") ? ANSWER_BACK
           : strcaseeq(word, "q") || strcaseeq(word, "quit") ? ANSWER_QUIT
                                                             : ANSWER_OTHER;
}

/* Single bytes, since a pipe may hold the later answers too. */
Answer question_await(usec_t deadline, int (*tend)(void *userdata), void *userdata) {
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    char line[16] = "", byte = 0;

    for (usec_t now = now_us(); now < deadline; now = now_us()) {
        size_t length = strlen(line);
        bool is_readable =
            poll(&input, 1, (int)(MIN(deadline - now, TEND_EVERY) / USEC_PER_MSEC) + 1) > 0;

        if (tend && tend(userdata) != EXIT_SUCCESS)
            return ANSWER_FAILED;
        if (!is_readable)
            continue;

        bool has_ended = read(input.fd, &byte, 1) <= 0;
        if (has_ended || byte == '\n')
            return has_ended && length == 0 ? ANSWER_END : understand(text_trim(line));
        snprintf(line + length, sizeof(line) - length, "%c", byte);
    }
    return ANSWER_SILENCE;
}
