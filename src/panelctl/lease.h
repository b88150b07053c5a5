/* SPDX-License-Identifier: MIT */
/*
 * Shows levels and rates on the daemon's lease, so that they go by themselves if this process dies
 * or stops. Functions that return an exit status have printed any error.
 */
#pragma once

#include "client.h"
#include "commands.h"
#include "survey.h"

typedef struct LeaseClient {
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
} LeaseClient;

#define LEASE_CLOSED ((LeaseClient){.signals = -1})

int lease_open(LeaseClient *lease, const Options *options);

/* Ends the lease. */
void lease_close(LeaseClient *lease);

/* Reads the daemon's view anew. Fails if something else has ended the lease. */
int lease_check(LeaseClient *lease);

/* Takes or renews the lease, and waits until the level is written. rate is "", "top" or "low". */
int lease_show(LeaseClient *lease, uint32_t level, const char *rate);

/* The same, and then waits for the rate. *ret says whether the panel has it. */
int lease_show_rate(LeaseClient *lease, uint32_t level, bool low, bool *ret);

/* The same for a darkened picture. */
int lease_show_picture(LeaseClient *lease, uint32_t level, double picture, bool *ret);

/* Keeps any lease from running out. */
int lease_renew(LeaseClient *lease);
void lease_release(LeaseClient *lease);
bool lease_screen_is_off(const LeaseClient *lease);

/* Fails after a signal. */
int lease_wait(LeaseClient *lease, usec_t until);
