/* SPDX-License-Identifier: MIT */
/* What the libFuzzer targets share. */
#pragma once

#include <stdio.h>

#include "paneld/util/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool condition, const char *what) {
    if (!condition) {
        fprintf(stderr, "broken promise: %s\n", what);
        abort();
    }
}

static inline void require_printable(const char *text) {
    CLEANUP_FREE char *escaped = text_escape(text);

    require(streq(text, escaped), "text is safe to print");
}
