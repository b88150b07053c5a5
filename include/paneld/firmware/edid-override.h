/* SPDX-License-Identifier: MIT */
/* Adds a timing to an EDID, for drivers that take only listed rates. */
#pragma once

#include "paneld/firmware/edid.h"

/* Changes a valid EDID of *size bytes in place: in a free descriptor, or else in a new DisplayID
 * block. Returns NULL, or why it cannot be done. */
const char *edid_add_timing(uint8_t bytes[static EDID_SIZE_MAX], size_t *size,
                            const Timing *timing);

/* Puts right the checksum of each DisplayID section in a block that is otherwise sound. Returns
 * whether there was one. */
bool edid_mend(uint8_t *bytes, size_t size);
