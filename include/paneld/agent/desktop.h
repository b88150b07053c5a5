/* SPDX-License-Identifier: MIT */
/* What the agent needs of a desktop. Calls block: the daemon does not wait for the agent. */
#pragma once

#include "paneld/linux/bus-names.h"
#include "paneld/linux/loop.h"

/* The desktop's internal outputs. */
typedef struct Outputs {
    struct {
        char name[OUTPUT_NAME_SIZE];
        double hz; /* 0 while it is off */
    } items[OUTPUTS_MAX];
    size_t count;
} Outputs;

/* Ignores an output that is not internal. */
void outputs_add(Outputs *outputs, const char *name, double hz);

/* Finds the listed mode that is nearest to a rate. Start with {.wanted_hz = ...}. */
typedef struct Nearest {
    double wanted_hz, best_hz;
} Nearest;

/* Returns whether a mode of this rate is near enough, and the best so far. */
bool nearest_consider(Nearest *nearest, double hz);

/* For set_rate() to return. */
int error_output_off(sd_bus_error *error, const char *output);
int error_not_listed(sd_bus_error *error, double hz);

/* How a back end tells of events. */
typedef struct Listener {
    sd_event *event;
    void (*changed)(void); /* the outputs may have changed */
    void (*gone)(void);    /* the desktop has ended */
} Listener;

/* A process serves one desktop, so a back end keeps its state in its own file. */
typedef struct Desktop {
    const char *name;

    /* Returns false, and holds nothing, if this desktop is not running. */
    bool (*open)(const Listener *listener);
    int (*read)(Outputs *ret);

    /* Changes nothing but the rate of this output, to that of a mode which the desktop lists. */
    int (*set_rate)(const char *output, double hz, sd_bus_error *error);
    void (*close)(void);
} Desktop;

extern const Desktop desktop_wlroots, desktop_kde, desktop_gnome, desktop_x11;
