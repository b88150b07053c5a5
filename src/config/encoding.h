/* SPDX-License-Identifier: MIT */
/* Text as editors save it. */
#pragma once

#include "paneld/util/base.h"

/* Takes UTF-8, UTF-16, UTF-32 or Latin-1, with or without a byte order mark, and any line ends.
 * Stores UTF-8 with \n in *ret and returns NULL, or returns why the data is not text. *ret_guessed
 * tells whether bytes were taken for Latin-1, which may be any other code page. */
const char *encoding_normalize(const char *data, size_t size, char **ret, bool *ret_guessed);
