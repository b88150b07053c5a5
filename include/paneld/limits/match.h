/* SPDX-License-Identifier: MIT */
/* A profile's [Match] section. */
#pragma once

#include "paneld/firmware/edid.h"

typedef enum MatchKey {
    MATCH_VENDOR,
    MATCH_PRODUCT,
    MATCH_NAME,
    MATCH_DMI_VENDOR,
    MATCH_DMI_PRODUCT,
    MATCH_KEY_COUNT,
} MatchKey;

extern const char *const match_key_names[MATCH_KEY_COUNT];

/* What a [Match] is held against. The DMI strings may be NULL. */
typedef struct Identity {
    const Edid *edid;
    const char *dmi_vendor, *dmi_product;
} Identity;

typedef struct Match {
    StrList patterns[MATCH_KEY_COUNT]; /* alternatives, as globs */
} Match;

/* Adds the alternatives in value. Returns NULL, or what is wrong with it. */
const char *match_add(Match *match, MatchKey key, const char *value);
bool match_is_empty(const Match *match);

/* Returns NULL if the panel does not match, or else an allocated text that says why it does. */
char *match_test(const Match *match, const Identity *identity);

/* For a panel that does not match. If one slip would explain that, returns an allocated text. */
char *match_find_near_miss(const Match *match, const Identity *identity);
void match_clear(Match *match);
