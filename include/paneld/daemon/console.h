/* SPDX-License-Identifier: MIT */
/* Decides when the card may be opened without costing a compositor its start. */
#pragma once

#include "paneld/linux/seat.h"

typedef struct Console {
    sd_bus *bus;
    Seat *seat;
    void (*answered)(void *userdata);
    void *userdata;

    sd_bus_slot *question; /* to systemd */
    usec_t answered_at;
    const char *obstacle;
    bool booting;
} Console;

typedef struct Obstacle {
    const char *text; /* NULL if the way is clear */
    bool passing;     /* it will clear by itself within seconds */
    usec_t retry_at;  /* USEC_NEVER if an event will tell */
} Obstacle;

/* Never blocks. If it has to ask systemd, answered is called later. */
Obstacle console_obstacle(Console *console, usec_t now);
void console_finish(Console *console);
