/* SPDX-License-Identifier: MIT */
/* One configuration file: a [Match], and the keys that it sets. */
#pragma once

#include "paneld/limits/match.h"
#include "paneld/limits/settings.h"

typedef struct Profile {
    Match match;
    Settings settings;
    unsigned lines[KEY_COUNT]; /* 0 for a key that the file does not set */
    StrList errors, warnings;  /* each as "path:line: what is wrong" */
    bool match_in_doubt;       /* a faulty line may have been meant to narrow the match */
} Profile;

/* A faulty line is skipped, and reported in errors. */
void profile_parse(const char *path, const char *data, size_t size, Profile *ret);
void profile_load(const char *path, Profile *ret);

/* Checks a setting as if it stood in a file; value may be NULL. Returns NULL, or an allocated text:
 * the error that the file would get, without its place. */
char *profile_check_setting(const char *name, const char *value, Key *ret);
bool profile_sets_keys(const Profile *profile);
void profile_clear(Profile *profile);
