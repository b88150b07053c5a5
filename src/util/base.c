/* SPDX-License-Identifier: MIT */
#include "paneld/util/base.h"

#include <stdio.h>

static void *checked(void *pointer) {
    if (!pointer)
        abort();
    return pointer;
}

void *xcalloc(size_t count, size_t size) {
    return checked(calloc(count, size));
}

void *xrealloc(void *pointer, size_t size) {
    return checked(realloc(pointer, size));
}

char *xstrdup(const char *text) {
    return checked(strdup(text));
}

char *xstrndup(const char *text, size_t length) {
    return checked(strndup(text, length));
}

char *xvasprintf(const char *format, va_list arguments) {
    char *text = NULL;

    return checked(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *xasprintf(const char *format, ...) {
    va_list arguments;

    va_start(arguments, format);
    char *text = xvasprintf(format, arguments);
    va_end(arguments);
    return text;
}

void *array_grow(void *array, size_t count, size_t size) {
    /* The capacity is the next power of two, so it need not be stored. */
    if ((count & (count - 1)) == 0)
        array = checked(reallocarray(array, count ? 2 * count : 1, size));
    memset((char *)array + count * size, 0, size);
    return array;
}

bool string_replace(char **slot, char *owned) {
    bool differs = (*slot || owned) && !streq(*slot, owned);

    free(*slot);
    *slot = owned;
    return differs;
}
