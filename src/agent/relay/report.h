/* SPDX-License-Identifier: MIT */
/* All that the daemon is told. Each report is complete. */
#pragma once

#include "desktop/desktop.h"
#include "relay/panels.h"

typedef struct Report {
    const BackEnd *back_end;
    const char *session;
    View view;                  /* the last that could be read */
    const char *fault;          /* why there is no newer one, or NULL */
    const char *other_adjuster; /* or NULL */
    const char *idle_status;    /* why idleness is not watched, or NULL */
    bool idle;
    uint32_t layout_serial;
} Report;

/* Leaves out the outputs that are no panels. Does not wait, and logs a failure. */
void report_send(const Report *report, const Panels *panels);

/* Tells the daemon that the desktop's next writes are the user's wish, and not its own. */
void report_level_chosen(const Panels *panels);
