/* SPDX-License-Identifier: MIT */
#include "paneld/util/strlist.h"

void strlist_add(StrList *list, const char *format, ...) {
    va_list arguments;

    list->items = array_grow(list->items, list->count, sizeof(char *));
    va_start(arguments, format);
    list->items[list->count++] = xvasprintf(format, arguments);
    va_end(arguments);
}

void strlist_extend(StrList *list, const StrList *other) {
    for (size_t i = 0; i < other->count; i++)
        strlist_add(list, "%s", other->items[i]);
}

bool strlist_contains(const StrList *list, const char *text) {
    for (size_t i = 0; i < list->count; i++)
        if (streq(list->items[i], text))
            return true;
    return false;
}

static int compare(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void strlist_sort(StrList *list) {
    if (list->count > 0)
        qsort(list->items, list->count, sizeof(char *), compare);
}

char *strlist_join(const StrList *list, const char *separator) {
    size_t size = 1;

    for (size_t i = 0; i < list->count; i++)
        size += strlen(separator) + strlen(list->items[i]);

    char *joined = xcalloc(size, 1);
    char *end = joined;
    for (size_t i = 0; i < list->count; i++)
        end = stpcpy(stpcpy(end, i > 0 ? separator : ""), list->items[i]);
    return joined;
}

void strlist_clear(StrList *list) {
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (StrList){0};
}
