/* SPDX-License-Identifier: MIT */
/* The policy's view, in words. Each function returns an allocated text. */
#pragma once

#include "paneld/daemon/panel.h"

char *status_of_backlight(const Panel *panel);
char *status_of_light(const Panel *panel);
char *status_of_idling(const Panel *panel);
char *status_of_rate(const Panel *panel);

/* Logs what is news since the last call. */
void status_log(Panel *panel);
