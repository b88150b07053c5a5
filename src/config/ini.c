/* SPDX-License-Identifier: MIT */
#include "ini.h"

#include <ctype.h>
#include <ini.h>
#include <stdio.h>

#include "encoding.h"
#include "paneld/util/text.h"

#define EXPECTED_HEADING "expected a section heading such as [Panel], alone on its line"
#define EXPECTED_ASSIGNMENT "expected Key=value, a [Section] heading or a # comment"

typedef struct Reader {
    char *rest;
    char *line; /* the one that inih has been given, until it hands that back as an assignment */
    unsigned number;
    bool guessed, has_fault;
    IniHandler handler;
    void *userdata;
} Reader;

static void report(Reader *reader, const char *fault) {
    reader->has_fault = true;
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

/* inih names only the first faulty line, and ignores whatever follows a heading. */
static void check_unassigned_line(Reader *reader) {
    const char *line = reader->line, *close = line ? strchr(line, ']') : NULL;

    if (line && *line == '[' && (!close || !is_blank_or_comment(close + 1)))
        report(reader, EXPECTED_HEADING);
    else if (line && *line != '[' && !is_blank_or_comment(line))
        report(reader, EXPECTED_ASSIGNMENT);
}

/* An indented line would continue the last value, and a full buffer would swallow the next line. A
 * heading that was left open still ends the section before it. */
static char *next_line(char *buffer, int size, void *stream) {
    Reader *reader = stream;

    check_unassigned_line(reader);
    if (!reader->rest)
        return NULL;
    reader->line = text_trim(strsep(&reader->rest, "\n"));
    reader->number++;
    snprintf(buffer, (size_t)size, "%.*s%s", size - 3, reader->line,
             *reader->line == '[' ? "]" : "");
    return buffer;
}

/* inih's own value ends at its buffer's end, and at a ';' even inside quotes. */
static int on_assignment(void *user, const char *heading, const char *key, UNUSED const char *cut) {
    Reader *reader = user;
    CLEANUP_FREE char *section = xstrdup(heading);
    bool is_ascii = true;

    if (!*key || strpbrk(key, "#;"))
        return 1;

    const char *value = clean_value(strpbrk(reader->line, "=:") + 1);
    reader->line = NULL;
    if (!value) {
        report(reader, "the value's quote is not closed");
        return 1;
    }
    for (const char *c = value; *c; c++)
        is_ascii = is_ascii && (uint8_t)*c < 0x80;
    reader->handler(&(IniLine){reader->number, NULL, text_trim(section), key, value,
                               reader->guessed && !is_ascii},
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
    if (bad_line != 0 && !reader.has_fault) {
        reader.number = (unsigned)MAX(bad_line, 0);
        report(&reader, "the line cannot be parsed");
    }
}
