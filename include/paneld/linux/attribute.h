/* SPDX-License-Identifier: MIT */
/* A file in sysfs that stays open, since looking up its path takes longer than using it. */
#pragma once

#include "paneld/util/base.h"

typedef struct Attribute {
    char *path;
    int fd; /* -1 until it is used, and after an error */
    bool writable;
} Attribute;

Attribute attribute_make(const char *directory, const char *name);
void attribute_finish(Attribute *attribute);

/* The text is trimmed, and the caller frees it. */
int attribute_read_text(Attribute *attribute, char **ret);
int attribute_read(Attribute *attribute, uint32_t *ret);
int attribute_write(Attribute *attribute, uint32_t value);
