/* SPDX-License-Identifier: MIT */
#pragma once

/* Prints the help of a command, or the overview if name is NULL or has no page of its own. */
void help_print(const char *name);
