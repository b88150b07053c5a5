/* SPDX-License-Identifier: MIT */
/* Another program that does one of paneld's jobs, and that only its name gives away. */
#pragma once

#include "desktop/desktop.h"

typedef enum Job {
    JOB_FOLLOW_LIGHT,
    JOB_SET_GAMMA,
} Job;

typedef struct Rival {
    Job job;
    Listener *listener; /* is told when the one that was found ends */
    const char *name;
    sd_event_source *source;
} Rival;

/* Returns its name, or NULL. */
const char *rival_find(Rival *rival);
void rival_forget(Rival *rival);
