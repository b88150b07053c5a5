/* SPDX-License-Identifier: MIT */
/* The profile of power-profiles-daemon, or of another service with its interface. None is started.
 */
#pragma once

#include "paneld/linux/bus.h"
#include "paneld/linux/loop.h"
#include "paneld/policy/event.h"

#define PROFILE_SERVICES 2

typedef struct ProfileService {
    struct ProfileWatch *watch;
    const char *name, *path;
    sd_bus_slot *owner_match, *change_match, *question;
    bool has_answered;
    PowerProfile profile;
} ProfileService;

typedef struct ProfileWatch {
    sd_bus *bus; /* NULL while it does not watch */
    Hook changed;
    ProfileService services[PROFILE_SERVICES];
} ProfileWatch;

void profile_watch_start(ProfileWatch *watch, sd_bus *bus, Hook changed);
void profile_watch_stop(ProfileWatch *watch);
PowerProfile profile_watch_get(const ProfileWatch *watch);
