/* SPDX-License-Identifier: MIT */
/* A plain laptop, which answers the policy's actions at once. A scenario can make it less plain. */
#pragma once

#include "paneld/policy/event-text.h"
#include "paneld/policy/runner.h"

typedef struct Laptop {
    /* What a "laptop" line sets. */
    uint32_t sysfs;
    ScreenFacts screen;
    bool fails, busy, refuses, ignores, hangs, slow_lid, slow_disk, disk_full;
    uint32_t dead_below, coarseness; /* of what its driver reads back */
    ConsoleState console;
    double console_hz;

    /* What an "expect" line sees. Counts and lists begin anew after one that names them. */
    Runner runner;
    State disk;
    Cause verdict;  /* the last */
    double picture; /* the last that an agent was sent */
    usec_t timer_in;
    bool has_timer, holds_card, holds_sensor;
    uint32_t writes, picture_updates, gamma_resets, looks, saves, handovers, wakeups, syncs,
        console_questions, read_backs;
    char *written, *handed, *pictures, *rates, *why;

    bool verbose;
    usec_t now;
    int32_t reading; /* of the backlight, for the next step */
    char *line;      /* of the last step */
    Handover mark;
    Event told[EVENT_KIND_COUNT]; /* the last of each kind */
    SensorFacts sensor;
} Laptop;

extern const Field laptop_settings[], laptop_observations[];

void laptop_init(Laptop *l, bool verbose);
void laptop_finish(Laptop *l);

/* Gives the policy one event, and leaves its actions pending. */
void laptop_step(Laptop *l, const Event *event);

/* Answers what is pending, and each timer until then. */
void laptop_run(Laptop *l, usec_t until);

/* A new daemon gets the saved state, and the facts that the last one had. */
void laptop_restart(Laptop *l, bool same_boot);

/* The list of this name, or NULL. */
char **laptop_list(Laptop *l, const char *name);
