/* SPDX-License-Identifier: MIT */
/* The file format of a panel's saved state. */
#pragma once

#include "paneld/policy/state.h"

#define STATE_VERSION 1

/* Keeps what it can read. Returns NULL, or an allocated text on the first fault. */
char *state_parse(const char *path, const char *data, size_t size, State *ret);
char *state_format(const State *state);
