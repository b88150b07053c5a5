/* SPDX-License-Identifier: MIT */
/*
 * The inhibitions of idleness that programs send over the session's bus, as a browser does for a
 * video.
 *
 * A browser uses only the first way that answers. So owning org.freedesktop.ScreenSaver would take
 * its inhibitions away from an idle daemon, and these are overheard instead, as a monitor of the
 * bus.
 */
#pragma once

#include "desktop/desktop.h"

typedef struct Inhibition {
    char *sender;
    char *request;   /* the portal's object for it; NULL for org.freedesktop.ScreenSaver */
    uint64_t serial; /* of the call, which may yet be refused */
} Inhibition;

typedef struct Inhibitions {
    sd_bus *monitor;
    Hook changed;
    Inhibition list[64];
    size_t count;
    Timer linger;
    usec_t linger_for;    /* each holds this long after its end, as if that were input */
    const char *obstacle; /* why they cannot be heard, or NULL */
} Inhibitions;

/* A session without a bus has none. */
void inhibitions_watch(Inhibitions *inhibitions, sd_event *event, Hook changed);
void inhibitions_finish(Inhibitions *inhibitions);
bool inhibitions_hold(const Inhibitions *inhibitions);
