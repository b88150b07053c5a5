/* SPDX-License-Identifier: MIT */
/* Hears of idleness through an alarm on the X server's IDLETIME counter, without polling. */
#pragma once

#include "x11/xserver.h"

typedef struct IdleAlarm {
    XServer server; /* first, so that an event finds the rest */
    Watch watch;
    uint32_t id, timeout_ms;
    bool idle;
} IdleAlarm;

/* As BackEnd.watch_idle. */
const char *idle_watch_x11(IdleAlarm *alarm, Listener *listener, Watch watch, uint32_t ms);

/* Handles each event that the server has had for this alarm so far. */
void idle_alarm_catch_up(IdleAlarm *alarm);
