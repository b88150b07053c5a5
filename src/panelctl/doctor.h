/* SPDX-License-Identifier: MIT */
/* The parts of doctor's examination. None prints a serial number. */
#pragma once

#include "report.h"
#include "survey.h"

void doctor_examine_machine(Report *report, const Survey *survey);

/* live is the daemon's view of the panel, or NULL. */
void doctor_examine_panel(Report *report, const Survey *survey, size_t index,
                          const json_object *live);

/* bus may be NULL too. */
void doctor_examine_flicker(Report *report, const Survey *survey, size_t index, sd_bus *bus,
                            const char *root, const json_object *live);
