/* SPDX-License-Identifier: MIT */
/* Adds a timing to an EDID, for drivers that take only listed rates. */
#pragma once

#include "paneld/core/edid.h"

/* Changes a valid base block in place. Returns NULL, or why it cannot be done. */
const char *edid_add_timing(uint8_t block[static EDID_BLOCK_SIZE], const Timing *timing);
