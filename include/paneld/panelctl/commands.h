/* SPDX-License-Identifier: MIT */
/* panelctl's commands. Each returns an exit status. */
#pragma once

#include "paneld/core/base.h"

#define ARGUMENTS_MAX 64

typedef struct Options {
    const char *arguments[ARGUMENTS_MAX]; /* after the command's name */
    size_t argument_count;
    bool json, new_profile;
    const char *panel, *output, *vbt; /* NULL if not given */
    const char *root;                 /* "" if not given */
    int32_t fade_ms;                  /* negative if not given */
} Options;

int command_status(const Options *options);
int command_get(const Options *options);
int command_set(const Options *options);
int command_up(const Options *options);
int command_down(const Options *options);
int command_dim(const Options *options);
int command_undim(const Options *options);
int command_reapply(const Options *options);
int command_auto(const Options *options);
int command_refresh(const Options *options);
int command_monitor(const Options *options);
int command_reload(const Options *options);
int command_identify(const Options *options);
int command_edid_override(const Options *options);
int command_check_config(const Options *options);
int command_doctor(const Options *options);
