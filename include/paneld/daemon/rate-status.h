/* SPDX-License-Identifier: MIT */
/* The words of RefreshStatus. */
#pragma once

#include "paneld/daemon/rate.h"

/* Why the rate is what it is. *ret_pending tells whether that is about to change. */
char *rate_describe(const Rate *rate, bool *ret_pending);
