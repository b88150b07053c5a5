/* SPDX-License-Identifier: MIT */
/*
 * Shows levels and rates on the daemon's lease, so that they go by themselves if this process dies
 * or stops. Functions that return an exit status have printed any error.
 */
#pragma once

#include "paneld/panelctl/client.h"
#include "paneld/panelctl/commands.h"
#include "paneld/panelctl/survey.h"

typedef struct Trial {
    sd_bus *bus;
    char *connector;
    json_object *panel; /* the daemon's latest view */
    Survey survey;
    const Pairing *pairing; /* of the panel, in the survey */
    const Limits *limits;
    int signals; /* that would end the process */
    bool held;

    /* What the lease shows, and since when. */
    uint32_t level;
    const char *rate;
    double picture; /* 0 for a full one */
    usec_t renewed_at;
} Trial;

#define TRIAL_CLOSED ((Trial){.signals = -1})

int trial_open(Trial *t, const Options *options);

/* Ends the lease. */
void trial_close(Trial *t);

/* Reads the daemon's view anew. Fails if something else has ended the lease. */
int trial_check(Trial *t);

/* Takes or renews the lease, and waits until the level is written. rate is "", "top" or "low". */
int trial_show(Trial *t, uint32_t level, const char *rate);

/* The same, and then waits for the rate. *ret says whether the panel has it. */
int trial_show_rate(Trial *t, uint32_t level, bool low, bool *ret);

/* The same for a darkened picture. */
int trial_show_picture(Trial *t, uint32_t level, double picture, bool *ret);

/* Keeps any lease from running out. */
int trial_renew(Trial *t);
void trial_release(Trial *t);
bool trial_screen_is_off(const Trial *t);

/* Fails after a signal. */
int trial_wait(Trial *t, usec_t until);
