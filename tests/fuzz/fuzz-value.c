/* SPDX-License-Identifier: MIT */
#include <math.h>

#include "fuzz.h"
#include "paneld/util/value.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    CLEANUP_FREE char *text = memcpy(xcalloc(size + 1, 1), data, size);
    CLEANUP_FREE char *escaped = text_escape(text);
    Value value;

    require_printable(escaped);
    if (value_parse(text, &value))
        return 0;
    require(isfinite(value.amount), "a value is finite");
    require(value.amount >= 0 || value.kind == VALUE_RELATIVE, "only a change is negative");
    require(fabs(value.amount) <= 100 || value.kind >= VALUE_NITS, "a percentage is at most 100");
    return 0;
}
