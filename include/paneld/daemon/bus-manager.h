/* SPDX-License-Identifier: MIT */
/* The object at /org/paneld. */
#pragma once

#include "paneld/daemon/agents.h"
#include "paneld/daemon/authority.h"
#include "paneld/daemon/panel-list.h"

typedef struct ManagerObject {
    Authority *authority;
    Agents *agents;
    PanelList *panels;
} ManagerObject;

int bus_manager_publish(ManagerObject *object, sd_bus *bus);
