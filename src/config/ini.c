/* SPDX-License-Identifier: MIT */
#include "paneld/config/ini.h"

#include <ctype.h>
#include <ini.h>
#include <stdio.h>

#include "paneld/config/encoding.h"
#include "paneld/util/text.h"

#define NAME_LENGTH_MAX 48 /* of a section or key; under inih's own limit */

typedef struct Reader {
    char *rest;
    unsigned number;
    const char *value;
    bool guessed;
    IniHandler handler;
    void *userdata;
} Reader;

static void report(const Reader *reader, const char *fault) {
    reader->handler(&(IniLine){reader->number, fault, "", "", "", false}, reader->userdata);
}

static bool is_blank_or_comment(const char *text) {
    text += strspn(text, " \t");
    return *text == '\0' || *text == '#' || *text == ';';
}

/* Returns NULL if a quote is left open. */
static char *clean_value(char *value) {
    static const char *const quotes[][2] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}};
    bool starts_comment = isspace((uint8_t)*value) && is_blank_or_comment(value);

    value = text_trim(value);
    for (size_t i = 0; i < ARRAY_SIZE(quotes); i++) {
        if (!text_after(value, quotes[i][0]))
            continue;

        char *inside = value + strlen(quotes[i][0]);
        char *close = strstr(inside, quotes[i][1]);
        if (!close)
            return NULL;
        if (is_blank_or_comment(close + strlen(quotes[i][1]))) {
            *close = '\0';
            return text_trim(inside);
        }
    }

    char *end = value;
    while (*end && !starts_comment &&
           !((*end == '#' || *end == ';') && end > value && isspace((uint8_t)end[-1])))
        end++;
    *end = '\0';
    return text_trim(value);
}

/* Hands inih each line without indentation, and holds back the value, which may be of any length.
 */
static char *next_line(char *buffer, int size, void *stream) {
    Reader *reader = stream;

    if (!reader->rest)
        return NULL;

    char *line = text_trim(strsep(&reader->rest, "\n"));
    char *end = line + strcspn(line, *line == '[' ? "]" : "=:#;");

    reader->number++;
    *buffer = '\0';
    if (is_blank_or_comment(line))
        return buffer;

    if (*line == '[') {
        if (*end != ']' || !is_blank_or_comment(end + 1))
            report(reader, "expected a section heading such as [Panel], alone on its line");
        *end = '\0';
        snprintf(buffer, (size_t)size, "[%.*s]", NAME_LENGTH_MAX, text_trim(line + 1));
    } else if (end == line || (*end != '=' && *end != ':')) {
        report(reader, "expected Key=value, a [Section] heading or a # comment");
    } else if (!(reader->value = clean_value(end + 1))) {
        report(reader, "the value's quote is not closed");
    } else {
        snprintf(buffer, (size_t)size, "%.*s=", (int)MIN(end - line, NAME_LENGTH_MAX), line);
    }
    return buffer;
}

static int on_assignment(void *user, const char *section, const char *key,
                         UNUSED const char *held_back) {
    const Reader *reader = user;
    bool is_ascii = true;

    for (const char *c = reader->value; *c; c++)
        is_ascii = is_ascii && (uint8_t)*c < 0x80;
    reader->handler(
        &(IniLine){reader->number, NULL, section, key, reader->value, reader->guessed && !is_ascii},
        reader->userdata);
    return 1;
}

void ini_read(const char *data, size_t size, IniHandler handler, void *userdata) {
    CLEANUP_FREE char *text = NULL;
    bool guessed = false;
    const char *fault = encoding_normalize(data, size, &text, &guessed);
    Reader reader = {.rest = text, .guessed = guessed, .handler = handler, .userdata = userdata};

    if (fault) {
        report(&reader, fault);
        return;
    }

    int bad_line = ini_parse_stream(next_line, &reader, on_assignment, &reader);
    if (bad_line != 0) {
        reader.number = (unsigned)MAX(bad_line, 0);
        report(&reader, "the line cannot be parsed");
    }
}
