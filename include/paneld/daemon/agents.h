/* SPDX-License-Identifier: MIT */
/* The paneld-agent processes that have reported, and which of them is believed. */
#pragma once

#include <sys/queue.h>

#include "paneld/linux/bus-names.h"
#include "paneld/linux/seat.h"

typedef struct AgentOutput {
    char name[OUTPUT_NAME_SIZE];
    double hz; /* 0 while it is off */
    bool variable;
} AgentOutput;

/* What an agent knows of its desktop. One from release 0.1 tells none of it. */
typedef struct AgentFacts {
    bool auto_brightness, idle, carries_level;
    uint32_t layout_serial;
    char *other_adjuster, *hold, *fault, *idle_status; /* escaped; NULL if there is none */
} AgentFacts;

typedef struct Agent {
    LIST_ENTRY(Agent) link;
    struct Agents *agents;
    sd_bus_track *track;
    char *bus_name, *desktop, *session;
    uid_t uid;
    AgentOutput outputs[OUTPUTS_MAX];
    size_t output_count;
    AgentFacts facts;
} Agent;

typedef struct Agents {
    LIST_HEAD(, Agent) list; /* newest first */
    void (*changed)(void *userdata);
    void *userdata;
} Agents;

/* Takes in a Report or a ReportOutputs call. */
int agents_report(Agents *agents, sd_bus_message *call, uid_t uid, sd_bus_error *error);

/* The agent of the session at the seat, or NULL. */
const Agent *agents_active(const Agents *agents, const Seat *seat);

/* Where a panel stands among all panels, in the order of their paths. */
typedef struct Place {
    size_t position, count;
} Place;

/* The output for the panel that the kernel calls connector. agent may be NULL. */
const AgentOutput *agent_find_output(const Agent *agent, const char *connector, Place place);

/* Asks the agent with this bus name to have its desktop write a level. Does not wait. */
int agent_set_level(sd_bus *bus, const char *bus_name, uint32_t level, uint32_t max_brightness);
void agents_clear(Agents *agents);
