/* SPDX-License-Identifier: MIT */
/*
 * The loop around a policy: it gives it an event, has each action carried out, and gives it what
 * came of that. The daemon, the simulation and the scenario player differ only in their host.
 */
#pragma once

#include "paneld/policy/policy.h"

typedef struct Runner Runner;

/* All that the loop needs of the outside. Each function finds its own state in runner->userdata. */
typedef struct Host {
    usec_t (*now)(Runner *runner);
    int32_t (*read_level)(Runner *runner); /* or LEVEL_UNKNOWN */

    /* Sees each step, once the runner's view shows its outcome. */
    void (*observe)(Runner *runner, usec_t now, const Event *event, const Actions *actions);

    /* A result that is there at once goes to runner_step(), and a later one to runner_run(). */
    void (*carry_out)(Runner *runner, Action action);
} Host;

struct Runner {
    const Host *host;
    void *userdata;
    Policy *policy;
    PolicyView view; /* after the last step */
    Actions pending; /* all that is still to be done, with the last step's level and wake-up */
};

void runner_init(Runner *runner, const Host *host, void *userdata);
void runner_finish(Runner *runner);

/* Adds the backlight's present level to the event, and leaves the actions pending. */
void runner_step(Runner *runner, Event event);

/* Carries out all that is pending, and all that follows from it at once. */
void runner_drain(Runner *runner);

/* Does both. */
void runner_run(Runner *runner, Event event);
