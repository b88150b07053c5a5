/* SPDX-License-Identifier: MIT */
/* Whether a panel holds a still picture by itself, as debugfs tells root. */
#pragma once

#include "paneld/util/base.h"

#define DEBUGFS "/sys/kernel/debug"

typedef enum SelfRefresh {
    SELF_REFRESH_UNKNOWN,
    SELF_REFRESH_OFF,
    SELF_REFRESH_PSR,
    SELF_REFRESH_REPLAY,
    SELF_REFRESH_COUNT,
} SelfRefresh;

/* The values of the udev property. */
extern const char *const self_refresh_names[SELF_REFRESH_COUNT];

/* sysname is a connector's, such as card0-eDP-1. */
SelfRefresh self_refresh_read(const char *sysname);
