/* SPDX-License-Identifier: MIT */
/* Small helpers for sd-event. */
#pragma once

#include <systemd/sd-event.h>

#include "paneld/util/base.h"

usec_t clock_us(clockid_t clock);
usec_t now_us(void); /* on the monotonic clock */

/* A one-shot timer that costs no wake-up while it is not set. */
typedef struct Timer {
    sd_event_source *source;
    usec_t when;
    void (*expired)(void *userdata);
    void *userdata;
} Timer;

/* The timer must not move in memory afterwards. */
void timer_init(Timer *timer, sd_event *event, void (*expired)(void *userdata), void *userdata);

/* USEC_NEVER stops it. */
void timer_set(Timer *timer, usec_t when);
bool timer_is_set(const Timer *timer);

/* Once the loop has ended: blocks until the timer expires, and handles that. */
void timer_wait(Timer *timer);
void timer_finish(Timer *timer);

/* Blocks the signal and handles it in the loop. A NULL handler ends the loop. */
int loop_add_signal(sd_event *event, int number, sd_event_signal_handler_t handler, void *userdata);
