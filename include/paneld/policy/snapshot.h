/* SPDX-License-Identifier: MIT */
/* A policy's whole state as a line of the log, so that a log which begins late can be replayed. It
 * holds the struct's bytes, so only the same release on the same kind of machine can read it. */
#pragma once

#include "paneld/policy/policy.h"

#define SNAPSHOT_MARK "event snapshot "

char *snapshot_format(const Policy *p);

/* Returns false, and changes nothing, if the line is damaged or is another release's. */
bool snapshot_restore(Policy *p, const char *line);
