/* SPDX-License-Identifier: MIT */
#include "paneld/policy/state.h"

#include <stdio.h>

const State state_empty = {.percent = -1, .battery_percent = -1};

static size_t find_owner(const State *state, const char *owner) {
    size_t i = 0;

    while (i < state->replaced_count && !streq(state->replaced[i].owner, owner))
        i++;
    return i;
}

static void forget(State *state, size_t i) {
    state->replaced_count--;
    memmove(&state->replaced[i], &state->replaced[i + 1],
            (state->replaced_count - i) * sizeof(state->replaced[0]));
}

double state_replaced_hz(const State *state, const char *owner) {
    size_t i = find_owner(state, owner);

    return i < state->replaced_count ? state->replaced[i].hz : 0;
}

void state_set_replaced_hz(State *state, const char *owner, double hz) {
    size_t i = find_owner(state, owner);

    if (i < state->replaced_count)
        forget(state, i);
    if (hz < 1)
        return;
    if (state->replaced_count == STATE_DESKTOPS_MAX)
        forget(state, 0);

    i = state->replaced_count++;
    snprintf(state->replaced[i].owner, STATE_OWNER_SIZE, "%s", owner);
    state->replaced[i].hz = hz;
}
