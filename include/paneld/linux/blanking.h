/* SPDX-License-Identifier: MIT */
/* Whether a change to the low rate blanks the screen, as far as the driver lets that be known. */
#pragma once

#include "paneld/firmware/vbt.h"
#include "paneld/limits/rates.h"
#include "paneld/linux/connector.h"

typedef enum Blanking {
    BLANKING_UNKNOWN,
    BLANKING_BLANKS,
    BLANKING_SEAMLESS,
} Blanking;

Blanking blanking_of(const Connector *connector, const Vbt *vbt, const Rates *rates);
const char *blanking_name(Blanking blanking);
