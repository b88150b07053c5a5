/* SPDX-License-Identifier: MIT */
/* Messages on standard error, with a priority where that is the journal. Always escaped. */
#pragma once

#include <syslog.h>

#include "paneld/util/base.h"

/* prefix goes before each line outside the journal. */
void log_open(const char *prefix, bool verbose);

bool log_is_verbose(void);

/* The least urgent priority that is logged, by syslog's names. Setting fails for any other word. */
const char *log_level_name(void);
bool log_set_level(const char *name);

/* "journal" or "console" */
const char *log_target_name(void);

/* A negative error is appended as text. Returns error, for "return log_errno(r, ...)". */
int log_full(int priority, int error, const char *format, ...) PRINTF_LIKE(3, 4);

#define log_debug(...) log_full(LOG_DEBUG, 0, __VA_ARGS__)
#define log_info(...) log_full(LOG_INFO, 0, __VA_ARGS__)
#define log_warning(...) log_full(LOG_WARNING, 0, __VA_ARGS__)
#define log_error(...) log_full(LOG_ERR, 0, __VA_ARGS__)
#define log_errno(error, ...) log_full(LOG_ERR, error, __VA_ARGS__)
#define log_warning_errno(error, ...) log_full(LOG_WARNING, error, __VA_ARGS__)
