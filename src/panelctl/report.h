/* SPDX-License-Identifier: MIT */
/* What doctor prints: what was found, what was chosen and why, and what to do next. */
#pragma once

#include "paneld/linux/json.h"

#define RELOAD "panelctl reload"

typedef struct Report {
    StrList found, chosen;
    json_object *advice; /* of {"when": text, "run": [command]} */
} Report;

/* Takes over when. The commands are the lines of the format. */
void advise(Report *report, char *when, const char *format, ...) PRINTF_LIKE(3, 4);

/* Advises a udev rule that sets a property on the devices of this subsystem and name. */
void advise_rule(Report *report, char *when, const char *subsystem, const char *kernel,
                 const char *property, const char *value);
void report_print(const Report *report, bool json);
void report_clear(Report *report);
