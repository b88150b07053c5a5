/* SPDX-License-Identifier: MIT */
/* The relay's state, and the functions that its files share. */
#pragma once

#include "idle/idleness.h"
#include "relay/adjuster.h"
#include "relay/panels.h"
#include "relay/relay.h"

struct Relay {
    Listener listener; /* first, so that its functions find the rest */
    Desktop *desktop;  /* NULL outside relay_run() */
    const char *session;
    Panels panels;
    Idleness idleness;
    Adjuster adjuster;
    RelayEnd end;

    /* Those of reading.c */
    View view;                  /* the last that could be read */
    const char *fault;          /* why there is no newer one, or NULL */
    const char *other_adjuster; /* or NULL */
    uint32_t layout_serial;
    bool has_read;
    unsigned read_failures;
    Timer read_timer;

    /* Those of restore.c */
    Timer restore_timer;
    bool restore_waits;
};

/* report.c: all that the daemon is told. Nothing here waits. */

/* Each report is complete. It leaves out the outputs that are no panels. */
void report_send(const Relay *relay);
void report_ask(const Relay *relay, const char *control, double value);

/* reading.c: keeps the view of the desktop's outputs up to date. */

void reading_take(Relay *relay);
void reading_schedule(Relay *relay);
void reading_look_for_adjuster(Relay *relay);

/* Why the desktop cannot be asked for a rate, by the last reading; or NULL. */
const char *reading_obstacle(const Relay *relay);

/* requests.c: the methods that the daemon calls. */

int requests_publish(Relay *relay);

/* restore.c: leaves no trace of paneld in the desktop, once the daemon or the agent goes. */

void restore_init(Relay *relay);
void restore_follow_daemon(Relay *relay);

/* After a reading, which may show that an obstacle has gone. */
void restore_resume(Relay *relay);
void restore_before_exit(Relay *relay);
