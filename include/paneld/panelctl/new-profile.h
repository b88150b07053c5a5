/* SPDX-License-Identifier: MIT */
/* The parts of a new profile that say which panel it is for. The caller frees each. */
#pragma once

#include "paneld/firmware/edid.h"

/* A name that is safe in a path. */
char *profile_name_model(const Edid *edid);

/* The [Match] section. dmi_product, which may be NULL, narrows it if the EDID names no model. */
char *profile_format_match(const Edid *edid, const char *dmi_product);
