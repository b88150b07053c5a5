/* SPDX-License-Identifier: MIT */
/* Strings that came from an EDID, a file or a client. */
#pragma once

#include "paneld/util/base.h"

/* Decodes one UTF-8 character. Returns its length in bytes, or 0 if it is malformed. */
size_t text_decode(const char *text, uint32_t *ret);

/* Returns a copy that is safe in a terminal, a log line, JSON and D-Bus: control characters,
 * direction overrides and malformed bytes become \xNN. Escaping twice changes nothing more. */
char *text_escape(const char *text);

/* Returns text as one word of a shell command. */
char *text_shell_quote(const char *text);

/* Cuts white space from both ends, in place. */
char *text_trim(char *text);

/* Returns what follows prefix, or NULL. */
const char *text_after(const char *text, const char *prefix);

/* Appends to the allocated string *text, which may be NULL. */
void text_append(char **text, const char *format, ...) PRINTF_LIKE(2, 3);

/* Keeps the candidate that is nearest to a misspelt word. Start with {.word = ...}. */
typedef struct Suggestion {
    const char *word;
    const char *best;
    size_t distance; /* in edits */
} Suggestion;

void suggestion_consider(Suggestion *suggestion, const char *candidate);

/* For a word that people know from other tools: one that is like alias means candidate. */
void suggestion_consider_alias(Suggestion *suggestion, const char *alias, const char *candidate);

/* Whether the best candidate is like enough to be offered. */
bool suggestion_is_near(const Suggestion *suggestion);
