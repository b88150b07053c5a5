/* SPDX-License-Identifier: MIT */
/* Time, scoped cleanup and allocation: what every other file uses. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef uint64_t usec_t;
#define USEC_PER_MSEC ((usec_t)1000)
#define USEC_PER_SEC ((usec_t)1000000)
#define USEC_NEVER UINT64_MAX

#define EXIT_USAGE 2

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)
#define DISTANCE(a, b) (MAX(a, b) - MIN(a, b))

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))
#define UNUSED __attribute__((unused))
#define CLEANUP(function) __attribute__((cleanup(function)))
#define CLEANUP_FREE CLEANUP(freep)

/* Defines FUNCTIONp, for use with CLEANUP() on a variable of the pointer type TYPE. */
#define DEFINE_CLEANUP(type, function) \
    UNUSED static inline void function##p(__typeof__(type) *pointer) { \
        if (*pointer) \
            function(*pointer); \
    }

static inline void freep(void *pointer) {
    free(*(void **)pointer);
}

/* NULL equals nothing. */
static inline bool streq(const char *a, const char *b) {
    return a && b && strcmp(a, b) == 0;
}

static inline bool strcaseeq(const char *a, const char *b) {
    return a && b && strcasecmp(a, b) == 0;
}

/* How a part tells its owner of something, without knowing who that is. */
typedef struct Hook {
    void (*function)(void *userdata);
    void *userdata;
} Hook;

static inline void hook_call(Hook hook) {
    if (hook.function)
        hook.function(hook.userdata);
}

/* These abort when memory runs out: every allocation is small, and systemd restarts the daemon. */
void *xcalloc(size_t count, size_t size);
void *xrealloc(void *pointer, size_t size);
char *xstrdup(const char *text);
char *xstrndup(const char *text, size_t length);
char *xasprintf(const char *format, ...) PRINTF_LIKE(1, 2);
char *xvasprintf(const char *format, va_list arguments) PRINTF_LIKE(1, 0);

/* Returns array, with room for one more element after the first count. That one is zeroed. */
void *array_grow(void *array, size_t count, size_t size);

/* Frees *slot and stores owned there. Returns whether the text differs. */
bool string_replace(char **slot, char *owned);
