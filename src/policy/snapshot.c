/* SPDX-License-Identifier: MIT */
#include "paneld/policy/snapshot.h"

#include "paneld/util/text.h"
#include "parts.h"

#define HEAD SNAPSHOT_MARK "of " VERSION " "

static const char digits[] = "0123456789abcdef";

char *snapshot_format(const Policy *p) {
    char hex[2 * sizeof(*p) + 1] = "";

    for (size_t i = 0; i < 2 * sizeof(*p); i++)
        hex[i] = digits[((const uint8_t *)p)[i / 2] >> (i % 2 ? 0 : 4) & 0xf];
    return xasprintf(HEAD "%s", hex);
}

bool snapshot_restore(Policy *p, const char *line) {
    const char *hex = text_after(line, HEAD);

    if (!hex || strspn(hex, digits) != 2 * sizeof(*p))
        return false;
    for (size_t i = 0; i < sizeof(*p); i++)
        ((uint8_t *)p)[i] = (uint8_t)strtoul((char[]){hex[2 * i], hex[2 * i + 1], '\0'}, NULL, 16);
    return true;
}
