/* SPDX-License-Identifier: MIT */
#include "paneld/config/edit.h"

#include <ctype.h>
#include <stdio.h>

#include "ini.h"
#include "paneld/config/keys.h"
#include "paneld/config/profile.h"
#include "paneld/util/text.h"

#define MARK "  # added by panelctl"
#define BLANKS " \t"
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

typedef struct Line {
    char *text;      /* NULL once it is removed */
    const char *end; /* empty for a last line that has none */
    bool sets_key;
} Line;

typedef struct Document {
    const KeyInfo *key;
    Line *lines;
    size_t count;
    const char *newline; /* as this file has it */
    const char *trailer; /* the ^Z of a DOS editor, or nothing */
    bool is_profile;
} Document;

static void document_clear(Document *d) {
    for (size_t i = 0; i < d->count; i++)
        free(d->lines[i].text);
    free(d->lines);
}

static void on_line(const IniLine *line, void *userdata) {
    Document *d = userdata;

    d->is_profile |= strcaseeq(line->key, key_table[KEY_MODEL].name);
    if (strcaseeq(line->key, d->key->name) && strcaseeq(line->section, d->key->section))
        d->lines[line->number - 1].sets_key = true;
}

static void document_read(const Buffer *file, Key key, Document *d) {
    bool has_trailer = file->size > 0 && file->data[file->size - 1] == '\x1a';
    CLEANUP_FREE char *copy = xstrndup(file->data, file->size - has_trailer);

    *d = (Document){.key = &key_table[key], .newline = "\n", .trailer = has_trailer ? "\x1a" : ""};
    for (const char *rest = copy; *rest;) {
        size_t length = strcspn(rest, "\r\n");
        const char *end = text_after(rest + length, "\r\n") ? "\r\n"
                          : rest[length] == '\r'            ? "\r"
                          : rest[length] == '\n'            ? "\n"
                                                            : "";

        d->lines = array_grow(d->lines, d->count, sizeof(Line));
        d->lines[d->count++] = (Line){.text = xstrndup(rest, length), .end = end};
        d->newline = *end ? end : d->newline;
        rest += length + strlen(end);
    }
    ini_read(file->data, file->size, on_line, d);
}

static void document_write(const Document *d, Buffer *ret) {
    FILE *stream = open_memstream(&ret->data, &ret->size);

    if (!stream)
        abort();
    for (const Line *line = d->lines; line < d->lines + d->count; line++)
        if (line->text)
            fprintf(stream, "%s%s", line->text, line->end);
    fputs(d->trailer, stream);
    fclose(stream);
}

/* Takes over text. A file that has no newline at its end does not get one. */
static void insert(Document *d, size_t index, char *text) {
    d->lines = array_grow(d->lines, d->count, sizeof(Line));
    memmove(&d->lines[index + 1], &d->lines[index], (d->count++ - index) * sizeof(Line));
    d->lines[index] = (Line){.end = index > 0 ? d->lines[index - 1].end : d->newline};
    d->lines[index].text = text;
    if (!*d->lines[index].end)
        d->lines[index - 1].end = d->newline;
}

static void erase(Document *d, size_t index) {
    string_replace(&d->lines[index].text, NULL);
    for (size_t i = index; i-- > 0 && !*d->lines[index].end;) {
        d->lines[i].end = "";
        if (d->lines[i].text)
            break;
    }
}

/* The index of the line that counts, or the number of lines if there is none. */
static size_t find_key(const Document *d) {
    for (size_t i = d->count; i-- > 0;)
        if (d->lines[i].sets_key)
            return i;
    return d->count;
}

static bool is_marked(const Line *line) {
    return line->text && strstr(line->text, MARK);
}

static const char *start_of(const Line *line) {
    const char *text = line->text ? line->text : "";

    text = text_after(text, BYTE_ORDER_MARK) ? text_after(text, BYTE_ORDER_MARK) : text;
    return text + strspn(text, BLANKS);
}

/* Whether text is this name, and then one of those characters. */
static bool names(const char *text, const char *name, const char *followers) {
    text += strspn(text, BLANKS);
    if (strncasecmp(text, name, strlen(name)) != 0)
        return false;
    text += strlen(name);
    return strspn(text + strspn(text, BLANKS), followers) > 0;
}

/* Under a comment that shows the key, or else after the last setting of its section. 0 if the file
 * lacks that section. */
static size_t find_place(const Document *d) {
    bool is_inside = false;
    size_t place = 0;

    for (size_t i = 0; i < d->count; i++) {
        const char *text = start_of(&d->lines[i]);
        bool is_comment = *text == '#' || *text == ';';

        if (*text == '[')
            is_inside = names(text + 1, d->key->section, "]");
        if (is_inside && is_comment && names(text + 1, d->key->name, "=:"))
            return i + 1;
        if (is_inside && *text && !is_comment)
            place = i + 1;
    }
    return place;
}

/* What follows a value on its line: blanks, and perhaps a comment. */
static const char *after_value(const char *value, bool is_text) {
    const char *quote = *value == '"' || *value == '\'' ? strchr(value + 1, *value) : NULL;
    const char *end = quote ? quote + 1 : value;

    while (*end && !((*end == '#' || *end == ';') &&
                     (!is_text || isblank((uint8_t)end[-1]) || end - 1 == quote)))
        end++;
    while (end > value && isblank((uint8_t)end[-1]))
        end--;
    return end;
}

static void replace_value(const Document *d, Line *line, const char *value) {
    const char *old = line->text + strcspn(line->text, "=:") + 1;

    old += strspn(old, BLANKS);

    const char *rest = after_value(old, d->key->type == TYPE_TEXT);
    string_replace(&line->text, xasprintf("%.*s%s%s%s", (int)(old - line->text), line->text, value,
                                          *rest == '#' || *rest == ';' ? " " : "", rest));
}

static void set(Document *d, const char *value) {
    size_t index = find_key(d);
    bool is_there = index < d->count;

    if (is_there && (!d->is_profile || is_marked(&d->lines[index]))) {
        replace_value(d, &d->lines[index], value);
        return;
    }

    size_t place = is_there ? index + 1 : find_place(d);
    if (place == 0) {
        insert(d, d->count, xasprintf("[%s]" MARK, d->key->section));
        place = d->count;
    }
    insert(d, place, xasprintf("%s=%s%s", d->key->name, value, d->is_profile ? MARK : ""));
}

static void erase_empty_heading(Document *d) {
    for (size_t i = 0; i < d->count; i++) {
        size_t next = i + 1;

        while (next < d->count && !d->lines[next].text)
            next++;
        if (is_marked(&d->lines[i]) && *start_of(&d->lines[i]) == '[' &&
            (next == d->count || *start_of(&d->lines[next]) == '['))
            erase(d, i);
    }
}

static void unset(Document *d) {
    size_t last = find_key(d);

    for (size_t i = 0; i < d->count; i++)
        if (d->lines[i].sets_key && (i == last || !is_marked(&d->lines[last])))
            erase(d, i);
    erase_empty_heading(d);
}

static bool reads_back(const Buffer *file, Key key, const char *value) {
    CLEANUP(profile_clear) Profile profile;
    Settings wanted = settings_default;
    CLEANUP_FREE char *fault = key_parse(key, value, &wanted);

    profile_parse("", file->data, file->size, &profile);

    CLEANUP_FREE char *expected = key_format(key, &wanted);
    CLEANUP_FREE char *found = key_format(key, &profile.settings);
    return !fault && streq(found, expected) && (profile.lines[key] > 0 || profile.errors.count > 0);
}

const char *config_edit(const Buffer *file, Key key, const char *value, Buffer *ret) {
    static const char *const quotes[][2] = {{"", ""}, {"\"", "\""}, {"'", "'"}, {"“", "”"}};

    if (strlen(file->data) != file->size)
        return "it holds NUL bytes, as UTF-16 does; save it as UTF-8 first";

    for (size_t i = 0; i < ARRAY_SIZE(quotes); i++) {
        CLEANUP_FREE char *escaped = text_escape(value ? value : "");
        CLEANUP_FREE char *word = xasprintf("%s%s%s", quotes[i][0], escaped, quotes[i][1]);
        CLEANUP(document_clear) Document d;

        document_read(file, key, &d);
        if (value)
            set(&d, word);
        else
            unset(&d);
        document_write(&d, ret);
        if (!value || reads_back(ret, key, value))
            return NULL;
        buffer_clear(ret);
    }
    return "the value would not read back as it was given";
}
