/* SPDX-License-Identifier: MIT */
/* EDIDs as people paste them: plain hex, a log, or what a dump tool printed; quoted or not. */
#pragma once

#include "paneld/firmware/edid.h"

typedef struct EdidDump {
    uint8_t bytes[EDID_SIZE_MAX];
    size_t size;
    size_t found; /* how many EDIDs the text holds */
} EdidDump;

/* Takes the EDID of the output named connector; without a name, that of an internal panel, or
 * else the first. Returns NULL, or an allocated message that says what is wrong. */
char *edid_dump_decode(const char *text, const char *connector, EdidDump *ret);
