/* SPDX-License-Identifier: MIT */
/* A list of owned strings. A zeroed one is empty. */
#pragma once

#include "paneld/util/base.h"

typedef struct StrList {
    char **items;
    size_t count;
} StrList;

void strlist_add(StrList *list, const char *format, ...) PRINTF_LIKE(2, 3);
void strlist_extend(StrList *list, const StrList *other);
bool strlist_contains(const StrList *list, const char *text);
void strlist_sort(StrList *list);
char *strlist_join(const StrList *list, const char *separator);
void strlist_clear(StrList *list);
