/* SPDX-License-Identifier: MIT */
#include "paneld/linux/log.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "paneld/util/text.h"

static const char *const level_names[] = {"emerg",   "alert",  "crit", "err",
                                          "warning", "notice", "info", "debug"};
static const char *log_prefix = "";
static int log_max_priority = LOG_INFO;

/* Children inherit JOURNAL_STREAM, so systemd.exec(5) says to compare it with the stream. */
static bool stderr_is_journal(void) {
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat st;

    if (!stream || fstat(STDERR_FILENO, &st) < 0)
        return false;

    CLEANUP_FREE char *own = xasprintf("%ju:%ju", (uintmax_t)st.st_dev, (uintmax_t)st.st_ino);
    return streq(stream, own);
}

void log_open(const char *prefix, bool verbose) {
    log_prefix = prefix;
    log_max_priority = verbose ? LOG_DEBUG : LOG_INFO;
}

bool log_is_verbose(void) {
    return log_max_priority == LOG_DEBUG;
}

const char *log_level_name(void) {
    return level_names[log_max_priority];
}

bool log_set_level(const char *name) {
    for (int priority = LOG_EMERG; priority <= LOG_DEBUG; priority++)
        if (streq(name, level_names[priority]))
            log_max_priority = priority;
    return streq(name, log_level_name());
}

const char *log_target_name(void) {
    return stderr_is_journal() ? "journal" : "console";
}

int log_full(int priority, int error, const char *format, ...) {
    va_list arguments;

    if (priority > log_max_priority)
        return error;

    va_start(arguments, format);
    CLEANUP_FREE char *message = xvasprintf(format, arguments);
    va_end(arguments);
    if (error < 0)
        text_append(&message, ": %s", strerror(-error));

    CLEANUP_FREE char *escaped = text_escape(message);
    if (stderr_is_journal())
        fprintf(stderr, "<%d>%s\n", priority, escaped);
    else
        fprintf(stderr, "%s: %s%s\n", log_prefix, priority == LOG_WARNING ? "warning: " : "",
                escaped);
    return error;
}
