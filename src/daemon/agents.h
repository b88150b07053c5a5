/* SPDX-License-Identifier: MIT */
/* The paneld-agent processes that have reported, and which of them is believed. */
#pragma once

#include "callers.h"
#include "paneld/linux/bus-names.h"
#include "paneld/policy/event.h"

typedef struct AgentOutput {
    char name[OUTPUT_NAME_SIZE];
    double hz; /* 0 while it is off */
    bool variable;
} AgentOutput;

typedef struct Agent {
    LIST_ENTRY(Agent) link;
    Caller *caller;
    char *desktop, *session;
    AgentOutput outputs[OUTPUTS_MAX];
    size_t output_count;

    /* One from release 0.1 tells none of this. The texts are escaped, or NULL. */
    DesktopFacts facts; /* but for those of one output */
    char *other_adjuster, *hold, *fault, *idle_status, *extension, *picture;
} Agent;

typedef struct Agents {
    LIST_HEAD(, Agent) list; /* newest first */
    uint32_t serial;         /* counts the connections */
    Hook changed;
} Agents;

/* Takes in a Report or a ReportOutputs call. */
int agents_report(Agents *agents, sd_bus_message *call, Caller *caller, sd_bus_error *error);
void agents_drop_departed(Agents *agents);

/* The agent of the session at the seat, or NULL. */
const Agent *agents_active(const Agents *agents, const Seat *seat);

/* Where a panel stands among all panels, in the order of their paths. */
typedef struct PanelIndex {
    size_t position, count;
} PanelIndex;

/* The output for the panel that the kernel calls connector. agent may be NULL. */
const AgentOutput *agent_find_output(const Agent *agent, const char *connector, PanelIndex index);

/* None waits. A handler is called when the agent answers or leaves, however late that is. */
int agent_set_level(const Agent *agent, uint32_t level, uint32_t max_brightness);
int agent_set_slider(const Agent *agent, double percent);
int agent_set_rate(const Agent *agent, sd_bus_slot **slot, const AgentOutput *output, double hz,
                   sd_bus_message_handler_t handler, void *userdata);
int agent_set_picture(const Agent *agent, sd_bus_slot **slot, const AgentOutput *output,
                      double percent, sd_bus_message_handler_t handler, void *userdata);
int agent_sync(const Agent *agent, sd_bus_slot **slot, sd_bus_message_handler_t handler,
               void *userdata);
void agents_clear(Agents *agents);
