/* SPDX-License-Identifier: MIT */
/* INI files through inih, without its line limit and its continuation lines. */
#pragma once

#include "paneld/util/base.h"

typedef struct IniLine {
    unsigned number;     /* 0 for a fault of the whole file */
    const char *fault;   /* why the line cannot be read; the fields below are then empty */
    const char *section; /* empty before the first heading */
    const char *key;
    const char *value; /* without its quotes and any comment */
    bool guessed; /* the file is not UTF-8, and the value has letters that were read as Latin-1 */
} IniLine;

typedef void (*IniHandler)(const IniLine *line, void *userdata);

/* Calls handler for each assignment and each faulty line. data may be in any encoding. */
void ini_read(const char *data, size_t size, IniHandler handler, void *userdata);
