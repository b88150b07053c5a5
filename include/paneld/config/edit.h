/* SPDX-License-Identifier: MIT */
/* Changes one key in the bytes of a configuration file, and leaves all other bytes as they are. */
#pragma once

#include "paneld/config/file.h"
#include "paneld/limits/settings.h"

/*
 * value is one that key_parse() takes, or NULL to unset the key. A profile's own line for the key
 * stays, above the new one, since it is a fact about the panel that unsetting has to bring back.
 *
 * Returns NULL, or why the file cannot be changed.
 */
const char *config_edit(const Buffer *file, Key key, const char *value, Buffer *ret);
