/* SPDX-License-Identifier: MIT */
/* The parts of a new profile that say which panel it is for. The caller frees each. */
#pragma once

#include "paneld/firmware/edid.h"

/* A name that is safe in a path. */
char *profile_name_model(const Edid *edid);

/* The narrowest [Match] section that is seen to match the panel, or NULL if there is none. For a
 * panel of this machine, the laptop's name narrows it if the EDID names no model. */
char *profile_format_match(const Edid *edid, bool is_this_machines);

/* Whether a file with this text would load, and apply to that panel of this machine. */
bool profile_text_applies(const char *text, const Edid *edid);
