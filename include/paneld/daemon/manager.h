/* SPDX-License-Identifier: MIT */
/* The daemon as a whole: owns everything, and wires events to the parts. */
#pragma once

int manager_run(const char *root);
