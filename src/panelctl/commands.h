/* SPDX-License-Identifier: MIT */
/* panelctl's commands. Each returns an exit status. */
#pragma once

#include "paneld/util/base.h"

#define ARGUMENTS_MAX 64

typedef struct Options {
    const char *arguments[ARGUMENTS_MAX]; /* after the command's name */
    size_t argument_count;
    bool help, json, new_profile, all, round, waybar, unset, choices;
    char *const *program;              /* that hold is to run, with its arguments; or NULL */
    const char *panels[ARGUMENTS_MAX]; /* as given with --panel */
    size_t panel_count;
    const char *panel;        /* the one that the command is to act on now; NULL for the first */
    const char *output, *vbt; /* NULL if not given */
    const char *root;         /* "" if not given */
    int32_t fade_ms;          /* negative if not given */
    uint32_t seconds;         /* 0 if not given */
} Options;

/* Runs command for each panel that --panel names. */
int for_each_panel(const Options *options, int (*command)(const Options *options),
                   bool needs_backlight);

/* For commands that show all panels unless --panel names some. */
bool options_select(const Options *options, const char *connector);
int options_check_panels(const Options *options);

int command_status(const Options *options);
int command_get(const Options *options);
int command_set(const Options *options);
int command_up(const Options *options);
int command_down(const Options *options);
int command_dim(const Options *options);
int command_undim(const Options *options);
int command_reapply(const Options *options);
int command_is_open(const Options *options);
int command_auto(const Options *options);
int command_refresh(const Options *options);
int command_hold(const Options *options);
int command_config(const Options *options);
int command_why(const Options *options);
int command_monitor(const Options *options);
int command_reload(const Options *options);
int command_identify(const Options *options);
int command_edid_override(const Options *options);
int command_check_config(const Options *options);
int command_calibrate(const Options *options);
int command_measure(const Options *options);
int command_doctor(const Options *options);
