/* SPDX-License-Identifier: MIT */
/* Carries out a panel's refresh policy, on the console or through a desktop's agent. */
#pragma once

#include "paneld/core/refresh.h"
#include "paneld/daemon/agents.h"
#include "paneld/daemon/console.h"
#include "paneld/daemon/store.h"
#include "paneld/limits/limits.h"
#include "paneld/linux/kms.h"

typedef enum Route {
    ROUTE_CONSOLE,
    ROUTE_AGENT,
    ROUTE_NONE, /* a desktop without an agent */
} Route;

typedef struct Rate {
    sd_bus *bus;
    Seat *seat;
    Console *console;
    const Agents *agents;
    const Connector *connector;
    const Limits *limits;
    StoreEntry *saved;
    Hook changed;
    Hook switching; /* a desktop is being asked */
    Hook switched;  /* the mode has been set anew, which turns the screen off and on */

    Place place;
    RefreshPolicy policy;
    Timer timer;
    Route route;
    Kms kms;
    char *agent_name; /* on the bus */
    char *desktop;
    char owner[STATE_OWNER_SIZE]; /* under which the replaced rate is saved */
    sd_bus_slot *call;            /* to the agent */
    double asked_hz;
    usec_t answer_by;

    Obstacle obstacle;                  /* why a request that is due has not been made */
    char *desktop_fault, *desktop_hold; /* as the agent words them */
    char *failure;                      /* of the last request */
} Rate;

/* Fill in the first group of fields before. */
void rate_init(Rate *rate, sd_event *event, bool on_battery);
void rate_finish(Rate *rate);

/* Call after each change of the limits. */
void rate_configure(Rate *rate, Place place);

/* The user's choice, which is saved. */
void rate_set_mode(Rate *rate, RefreshMode mode);

/* Begins or ends a trial of the low rate. */
void rate_try(Rate *rate, bool running);

/* Puts back the rate that was replaced, and changes it no more. */
void rate_release(Rate *rate);

/* Looks at who has the display, and does what is due. Call it after any change of an input. */
void rate_update(Rate *rate);
void rate_power_changed(Rate *rate, bool on_battery);

/* After a resume or a change at the seat, when the rate may have been reset. */
void rate_recheck(Rate *rate);

/* After a monitor came or went, when the console sets its own mode again. */
void rate_hotplug(Rate *rate);

/* The kernel then gives the console its own mode back. */
void rate_let_go_of_console(Rate *rate);
