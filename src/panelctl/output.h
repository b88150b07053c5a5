/* SPDX-License-Identifier: MIT */
/* What panelctl prints. Text is escaped here, so callers need not. */
#pragma once

#include "paneld/linux/json.h"

void print_line(const char *format, ...) PRINTF_LIKE(1, 2);

/* An indented "label  text" line. */
void print_field(const char *label, const char *format, ...) PRINTF_LIKE(2, 3);

/* To standard error, with no program's name before it. */
void print_note(const char *format, ...) PRINTF_LIKE(1, 2);

/* On one line. */
void print_json(json_object *object);

/* Prints to standard error, and returns status. */
int fail(int status, const char *format, ...) PRINTF_LIKE(2, 3);

/* "60.05, 48.04", from an array of numbers. */
char *format_rates(const json_object *rates);

/* A panel's present rate. */
char *format_rate(const json_object *panel);
