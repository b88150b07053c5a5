/* SPDX-License-Identifier: MIT */
/* Another program that follows the ambient light. */
#pragma once

#include "desktop/desktop.h"

typedef struct Adjuster {
    Listener *listener; /* is told when the one that was found ends */
    const char *name;
    sd_event_source *source;
} Adjuster;

/* Returns its name, or NULL. */
const char *adjuster_find(Adjuster *adjuster);
void adjuster_forget(Adjuster *adjuster);
