/* SPDX-License-Identifier: MIT */
/* A panel's last changes of level and rate, for "panelctl why". */
#pragma once

#include <systemd/sd-bus.h>

#include "paneld/policy/policy.h"

#define PROGRAM_SIZE 160

typedef struct HistoryEntry {
    usec_t time; /* since 1970, as the monotonic clock stands still in a sleep */
    Change change;
    Cause cause;                /* as it was announced, before any verdict */
    unsigned steps;             /* in this run of them */
    char program[PROGRAM_SIZE]; /* that asked for it, escaped; or empty */
    Learning learning;
    double lux;
    double percent; /* on the scale of that time; negative for a level outside it, or a rate */
} HistoryEntry;

typedef struct History {
    HistoryEntry entries[32];
    size_t count;              /* of all that there have been */
    size_t added;              /* the same, with those that continued the one before */
    char holder[PROGRAM_SIZE]; /* the last that there was */
    HistoryEntry *pending;     /* a choice that may yet be learnt */
} History;

/* Each continues a sentence about a level. */
extern const char *const learning_words[];

/* Takes in one step of the policy. */
void history_add(History *history, const Actions *actions, const PolicyView *view,
                 const Curve *curve);

/* Names this program as the cause of each change since history->added was added_before. */
void history_name_caller(History *history, size_t added_before, const char *program);
void history_name_holder(History *history, const char *holder);

/* Oldest first: as an a(tsuds), or in full as an aa{sv}. */
int history_append(const History *history, sd_bus_message *reply);
int history_append_in_full(const History *history, sd_bus_message *reply);
