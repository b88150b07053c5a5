/* SPDX-License-Identifier: MIT */
/* The layers of configuration, merged for one panel. */
#pragma once

#include "paneld/config/profile.h"
#include "paneld/limits/limits.h"

#define CONFIG_DIRECTORY "/etc/paneld"
#define CONFIG_GLOBAL_FILE CONFIG_DIRECTORY "/paneld.conf"
#define CONFIG_LOCAL_DIRECTORY CONFIG_DIRECTORY "/panels.d"

typedef struct Config {
    Settings settings;
    Settings datasheet;       /* the profile alone, to tell when an override goes past it */
    char *origins[KEY_COUNT]; /* "path:line" or "udev: NAME on DEVICE"; NULL for a default */
    char *match_reason;       /* why the profile applies */
    size_t file_count;
    StrList errors, warnings; /* errors cover all files, whichever panel they are for */
    StrList overruled;        /* a sentence for each line of the user's that a later layer undoes */
} Config;

/* Reads the files under root, which is "" for the running system, once for count panels. Only the
 * results stay in memory, however many profiles there are. */
void config_load(const char *root, const Identity *identities, size_t count, Config *ret);

/* Whether an origin is a line of a file in /etc/paneld. */
bool config_origin_is_local(const char *origin);

/* Adds "STAMP PATH" for each file in /etc/paneld. The stamp changes whenever the file does. */
void config_stamp_files(const char *root, StrList *ret);

/* Lays a file's keys over the layers so far, whichever panel it is for. */
void config_apply_profile(Config *config, const char *path, const Profile *profile);

/* Applies a device's udev properties, each as "NAME=value". Faults become warnings. */
void config_apply_udev(Config *config, const char *device, const StrList *properties);

/* Call once, after the last layer. Fills in what the machine says and the settings whose default
 * depends on others, and adds the warnings and errors that need all layers. */
void config_resolve(Config *config, const Edid *edid, const Machine *machine, Limits *ret);

/* Adds the files' errors and the EDID's faults to the warnings, for a list of all that is wrong. */
void config_gather_warnings(Config *config, const Edid *edid);

void config_copy(const Config *from, Config *ret);
void config_clear(Config *config);
