/* SPDX-License-Identifier: MIT */
#include "fuzz.h"
#include "paneld/config/state-file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    State first, second;

    free(state_parse("fuzz.state", (const char *)data, size, &first));
    require(first.percent <= 100 && first.battery_percent <= 100, "a level is a percentage");

    CLEANUP_FREE char *text = state_format(&first);
    CLEANUP_FREE char *fault = state_parse("again.state", text, strlen(text), &second);
    CLEANUP_FREE char *again = state_format(&second);
    require(!fault && streq(text, again), "what is written reads back the same");
    return 0;
}
