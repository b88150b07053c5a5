/* SPDX-License-Identifier: MIT */
/* An EDID from a user's file, binary or pasted as text. */
#pragma once

#include "paneld/firmware/edid-dump.h"

/* Returns NULL, or an allocated text that says what is wrong. See edid_dump_decode(). */
char *edid_file_decode(const char *data, size_t size, const char *connector, EdidDump *ret);
