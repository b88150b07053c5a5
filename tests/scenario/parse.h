/* SPDX-License-Identifier: MIT */
/* Reads back the text form of paneld/policy/event-text.h. */
#pragma once

#include "paneld/policy/event-text.h"

/* Returns the next word and moves *rest past it; NULL at the end. Changes the text. */
char *parse_word(char **rest);
bool parse_seconds(const char *text, usec_t *ret);

/* EVENT_KIND_COUNT if there is no such event. */
EventKind parse_kind(const char *name);

/* NULL if there is none. fields may be NULL. */
const Field *field_find(const Field *fields, const char *name);
bool field_parse(const Field *field, const char *text, void *object);
