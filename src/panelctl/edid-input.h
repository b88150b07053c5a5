/* SPDX-License-Identifier: MIT */
/* The panel that an offline command is about: an EDID file, and what the configuration makes of it.
 */
#pragma once

#include "commands.h"
#include "paneld/config/config.h"
#include "paneld/firmware/edid-dump.h"

typedef struct EdidInput {
    char *path; /* "-" for standard input */
    EdidDump *dump;
    Edid edid;
    Vbt vbt;       /* zeroed without --vbt, and if the table is faulty */
    Config config; /* its warnings hold the EDID's and the files' errors too */
    Limits limits;
    bool is_mended;
} EdidInput;

/* Returns an exit status, and has printed any error. */
int edid_input_load(const Options *options, EdidInput *ret);

/* Mends the EDID, if it can be, and works out the limits anew. */
void edid_input_mend(EdidInput *input);
void edid_input_clear(EdidInput *input);

/* Prints a commented profile that matches the panel. */
void edid_input_print_profile(const EdidInput *input);
