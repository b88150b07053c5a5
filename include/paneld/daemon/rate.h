/* SPDX-License-Identifier: MIT */
/* Carries out a panel's refresh policy, on the console or through a desktop's agent. */
#pragma once

#include "paneld/config/state.h"
#include "paneld/core/refresh.h"
#include "paneld/daemon/console.h"
#include "paneld/linux/kms.h"

typedef struct Panel Panel;

typedef enum Route {
    ROUTE_CONSOLE,
    ROUTE_AGENT,
    ROUTE_NONE, /* a desktop without an agent */
} Route;

typedef struct Rate {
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

    Obstacle obstacle; /* why a request that is due has not been made */
    char *failure;     /* of the last request */
    char *status;
} Rate;

void rate_init(Panel *panel);
void rate_finish(Panel *panel);
void rate_configure(Panel *panel);

/* The user's choice, which is saved. */
void rate_set_mode(Panel *panel, RefreshMode mode);

/* Looks at who has the display, and does what is due. Call it after any change of an input. */
void rate_update(Panel *panel);
void rate_power_changed(Panel *panel);

/* After a resume or a change at the seat, when the rate may have been reset. */
void rate_recheck(Panel *panel);

/* After a monitor came or went, when the console sets its own mode again. */
void rate_hotplug(Panel *panel);

/* Why the rate is what it is. *ret_pending tells whether that is about to change. */
char *rate_describe(const Panel *panel, bool *ret_pending);
