/* SPDX-License-Identifier: MIT */
#include "paneld/util/text.h"

#include <ctype.h>
#include <stdio.h>

size_t text_decode(const char *text, uint32_t *ret) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;

    if (bytes[0] < 0x80) {
        *ret = bytes[0];
        return 1;
    }
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return 0;

    size_t length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    if (code < smallest[length] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
        return 0;
    *ret = code;
    return length;
}

static bool is_printable(uint32_t code) {
    bool control = code < 0x20 || (code >= 0x7f && code < 0xa0);
    bool layout = (code >= 0x200b && code <= 0x200f) || (code >= 0x2028 && code <= 0x202e) ||
                  (code >= 0x2066 && code <= 0x2069) || code == 0xfeff;
    bool noncharacter = (code >= 0xfdd0 && code <= 0xfdef) || (code & 0xfffe) == 0xfffe;

    return !control && !layout && !noncharacter;
}

char *text_escape(const char *text) {
    char *escaped = xcalloc(strlen(text) + 1, 4);

    for (char *out = escaped; *text;) {
        uint32_t code = 0;
        size_t length = text_decode(text, &code);

        if (length > 0 && is_printable(code)) {
            out = mempcpy(out, text, length);
            text += length;
        } else {
            out += snprintf(out, 5, "\\x%02x", (uint8_t)*text++);
        }
    }
    return escaped;
}

char *text_shell_quote(const char *text) {
    bool plain = *text;

    for (const char *c = text; *c; c++)
        plain = plain && (isalnum((uint8_t)*c) || strchr("_-+./:=,@", *c));
    if (plain)
        return xstrdup(text);

    char *quoted = xstrdup("'");
    for (const char *c = text; *c; c++) {
        if (*c == '\'')
            text_append(&quoted, "'\\''");
        else
            text_append(&quoted, "%c", *c);
    }
    text_append(&quoted, "'");
    return quoted;
}

char *text_trim(char *text) {
    while (isspace((uint8_t)*text))
        text++;
    for (size_t n = strlen(text); n > 0 && isspace((uint8_t)text[n - 1]); n--)
        text[n - 1] = '\0';
    return text;
}

const char *text_after(const char *text, const char *prefix) {
    size_t length = strlen(prefix);

    return text && strncmp(text, prefix, length) == 0 ? text + length : NULL;
}

void text_append(char **text, const char *format, ...) {
    va_list arguments;

    va_start(arguments, format);
    CLEANUP_FREE char *tail = xvasprintf(format, arguments);
    va_end(arguments);
    string_replace(text, xasprintf("%s%s", *text ? *text : "", tail));
}

#define COMPARED_MAX 63

static size_t fold_case(const char *text, int folded[COMPARED_MAX]) {
    size_t length = strnlen(text, COMPARED_MAX);

    for (size_t i = 0; i < length; i++)
        folded[i] = tolower((uint8_t)text[i]);
    return length;
}

/* Counts insertions, deletions, replacements and swaps of neighbours. */
static size_t edit_distance(const char *a_text, const char *b_text) {
    size_t cost[COMPARED_MAX + 1][COMPARED_MAX + 1];
    int a[COMPARED_MAX], b[COMPARED_MAX];
    size_t a_length = fold_case(a_text, a), b_length = fold_case(b_text, b);

    for (size_t i = 0; i < ARRAY_SIZE(cost); i++)
        cost[i][0] = cost[0][i] = i;
    for (size_t i = 1; i <= a_length; i++) {
        for (size_t j = 1; j <= b_length; j++) {
            size_t best = cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]);

            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = MIN(best, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
        }
    }
    return cost[a_length][b_length];
}

static bool is_part_of(const char *word, const char *candidate) {
    return strlen(word) >= 3 && strcasestr(candidate, word);
}

static void keep_nearer(Suggestion *suggestion, const char *candidate, size_t distance) {
    if (!suggestion->best || distance < suggestion->distance) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

void suggestion_consider(Suggestion *suggestion, const char *candidate) {
    size_t distance = edit_distance(suggestion->word, candidate);

    /* "MinDuty" is many edits from MinDutyPercent, and still means it. */
    keep_nearer(suggestion, candidate,
                is_part_of(suggestion->word, candidate) ? MIN(distance, 2) : distance);
}

void suggestion_consider_alias(Suggestion *suggestion, const char *alias, const char *candidate) {
    size_t distance = edit_distance(suggestion->word, alias);

    if (distance == 0 && suggestion->distance > 0)
        suggestion->best = NULL;
    keep_nearer(suggestion, candidate, MAX(distance, 1));
}

bool suggestion_is_near(const Suggestion *suggestion) {
    return suggestion->distance <= MIN(3, (strlen(suggestion->word) + 1) / 3) ||
           is_part_of(suggestion->word, suggestion->best);
}
