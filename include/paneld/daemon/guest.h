/* SPDX-License-Identifier: MIT */
/* What the desktop at the seat means for a panel's level. */
#pragma once

#include "paneld/daemon/agents.h"
#include "paneld/daemon/brightness.h"

typedef struct Guest {
    sd_bus *bus;
    Brightness *brightness;

    /* As last reported. */
    char *agent_name;
    double hz;
    uint32_t layout_serial;
    bool resets_level; /* the desktop writes a level of its own whenever it sets a mode */
    bool adjusts;      /* to ambient light */
    bool idle;         /* and dimmed for that */

    bool awaits_desktop; /* the next one to report has just set a mode */
    bool switching;      /* at paneld's request */
} Guest;

/* Call after each report and each change at the seat. agent and output may be NULL. */
void guest_update(Guest *guest, const Agent *agent, const AgentOutput *output, bool may_dim);

/* Around a change of the rate. */
void guest_switch_begins(Guest *guest);
void guest_switch_ended(Guest *guest);

/* The agent is about to tell its desktop the level, and the desktop will write on its way there. */
void guest_expect_writes(Guest *guest, usec_t duration);
void guest_finish(Guest *guest);
