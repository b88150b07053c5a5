/* SPDX-License-Identifier: MIT */
/* Between a panel's policy and the system. */
#pragma once

#include "paneld/daemon/panel.h"

/* Adds the backlight's present level to the event, and gives it to the policy. Then carries out
 * each action, and gives the policy what came of that, now or later. */
void dispatch(Panel *panel, Event event);
