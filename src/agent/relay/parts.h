/* SPDX-License-Identifier: MIT */
/* The relay's state, and the functions that its files share. */
#pragma once

#include "idle/idleness.h"
#include "picture/shade.h"
#include "relay/panels.h"
#include "relay/relay.h"
#include "relay/rival.h"

struct Relay {
    Listener listener; /* first, so that its functions find the rest */
    Desktop *desktop;  /* NULL outside relay_run() */
    const char *session;
    Panels panels;
    Idleness idleness;
    Rival adjuster, night_light;
    RelayEnd end;

    /* Those of reading.c */
    View view;                  /* the last that could be read */
    const char *fault;          /* why there is no newer one, or NULL */
    const char *other_adjuster; /* or NULL */
    uint32_t layout_serial;
    uint32_t dockings; /* changes of the set of outputs that are on */
    bool has_read;
    unsigned read_failures;
    Timer read_timer;

    /* That of shades.c */
    LIST_HEAD(, Shade) shades;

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

/* The output that the last reading has for this panel, or NULL. */

/* Why the desktop cannot be asked for a rate, by the last reading; or NULL. */
const char *reading_obstacle(const Relay *relay);

/* requests.c: the methods that the daemon calls. */

int requests_publish(Relay *relay);

/* shades.c: one shade for each panel whose picture the daemon may want darkened. */

/* Lightens what an earlier agent has left dark. */
void shades_start(Relay *relay);

/* Makes and ends shades as the panels call for, and fits each to the last reading. */
void shades_review(Relay *relay);
bool shades_are_wanted(const Relay *relay);

/* Returns 1 if there is news to report. */
int shades_set(Relay *relay, const char *output, double percent);
void shades_finish(Relay *relay);

/* The one to report: one that does not work, or else any. NULL if there is none. */
const Shade *shades_worst(const Relay *relay);

/* restore.c: leaves no trace of paneld in the desktop, once the daemon or the agent goes. */

void restore_init(Relay *relay);
void restore_follow_daemon(Relay *relay);

/* After a reading, which may show that an obstacle has gone. */
void restore_resume(Relay *relay);
void restore_before_exit(Relay *relay);
