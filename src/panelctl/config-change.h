/* SPDX-License-Identifier: MIT */
/* What config shows, and how it changes that. */
#pragma once

#include "commands.h"
#include "survey.h"

/* The files and devices as they are now, for the panel that --panel names, or else the first. */
typedef struct Configured {
    Survey survey;
    const Connector *connector; /* NULL on a machine with no panel */
    const Config *config;
} Configured;

/* These return an exit status, and have printed any error. */
int configured_load(const Options *options, Configured *ret);
void configured_clear(Configured *configured);

const char *configured_origin(const Configured *configured, Key key);

/* value is NULL to unset the key. Adds sentences on what came of it to notes. */
int config_change(const Options *options, Key key, const char *value, StrList *notes);
