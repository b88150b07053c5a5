/* SPDX-License-Identifier: MIT */
#include "paneld/firmware/edid-dump.h"

#include <ctype.h>
#include <stdio.h>

#include "paneld/util/output-name.h"
#include "paneld/util/text.h"

#define HEX_DIGITS "0123456789abcdefABCDEF"
#define SEPARATORS " \t,"
#define QUOTE_MARKS ">#| \t"
#define LOG_ROW_SIZE 16

typedef struct Decoder {
    EdidDump *best;
    int best_rank;
    size_t best_end_line;
    const char *wanted;
    char output[64]; /* that the latest heading named */

    /* The run of hex lines that is being read. */
    uint8_t bytes[EDID_SIZE_MAX];
    size_t size, last_row_size;
    bool is_decimal; /* of od's offsets, which are otherwise octal */
    bool has_offsets, repeats, too_long;
} Decoder;

static void push(Decoder *d, uint8_t byte) {
    if (d->size < sizeof(d->bytes))
        d->bytes[d->size++] = byte;
    else
        d->too_long = true;
}

/* Appends the row's bytes, or nothing if it holds anything but hex. */
static bool push_row(Decoder *d, const char *row) {
    size_t start = d->size;

    for (row += strspn(row, SEPARATORS); *row; row += strspn(row, SEPARATORS)) {
        if (row[0] == '0' && tolower((uint8_t)row[1]) == 'x')
            row += 2;

        size_t digits = strspn(row, HEX_DIGITS);
        if (digits == 0 || digits % 2 != 0) {
            d->size = start;
            return false;
        }
        for (; digits > 0; digits -= 2, row += 2)
            push(d, (uint8_t)strtoul((char[]){row[0], row[1], '\0'}, NULL, 16));
        if (*row == ':' || *row == '-')
            row++;
    }
    d->last_row_size = d->size - start;
    return true;
}

/* A "*" line stands for copies of the row before it, up to the next line's offset. */
static void expand_repeats(Decoder *d, size_t offset) {
    while (d->repeats && d->last_row_size > 0 && d->size < offset && !d->too_long)
        push(d, d->bytes[d->size - d->last_row_size]);
    d->repeats = false;
}

/* In a log, each row stands behind a time and a program's name. */
static bool push_end_of_line(Decoder *d, const char *line) {
    const char *row = line + strlen(line) - MIN(strlen(line), LOG_ROW_SIZE * sizeof("0x00, "));

    for (; (row = strpbrk(row, " \t")); row += strspn(row, " \t")) {
        if (!push_row(d, row))
            continue;
        if (d->last_row_size == LOG_ROW_SIZE)
            return true;
        d->size -= MIN(d->size, d->last_row_size);
    }
    return false;
}

/* The base of the offset that begins a line of xxd, hexdump -C or od; 0 if there is none. */
static int offset_base(Decoder *d, const char *line, size_t digits) {
    bool has_single_bytes = line[digits] == ' ' && strspn(line + digits + 1, HEX_DIGITS) == 2;

    if ((digits >= 4 && digits <= 8 && line[digits] == ':') ||
        (digits == 8 && (line[8] ? strchr(line, '|') != NULL : d->has_offsets)))
        return 16;
    if ((digits != 6 && digits != 7) || !(line[digits] ? has_single_bytes : d->has_offsets))
        return 0;
    d->is_decimal |= d->size > 0 && text_after(line, "0000016");
    return digits == 6 ? 16 : d->is_decimal ? 10 : 8;
}

/* Reads one byte, with whatever a tool may put around it. Returns what follows, or NULL. */
static const char *take_byte(const char *text, uint8_t *ret) {
    text += text_after(text, "0x") || text_after(text, "\\x") ? 2 : 0;
    if (!isxdigit((uint8_t)text[0]) || !isxdigit((uint8_t)text[1]))
        return NULL;
    *ret = (uint8_t)strtoul((char[]){text[0], text[1], '\0'}, NULL, 16);
    return text + 2 + strspn(text + 2, SEPARATORS ":-");
}

/* Whatever stands before the header, and after the hex that follows it, is some tool's wrapping. */
static const char *find_header(const char *line) {
    for (; *line; line++) {
        const char *at = line;
        uint8_t byte = 0;
        size_t count = 0;

        while (count < sizeof(edid_header) && (at = take_byte(at, &byte)) &&
               byte == edid_header[count])
            count++;
        if (count == sizeof(edid_header))
            return line;
    }
    return NULL;
}

static bool read_line(Decoder *d, char *line) {
    size_t digits = strspn(line, HEX_DIGITS);
    bool xxd = line[digits] == ':';
    int base = offset_base(d, line, digits);

    if (streq(line, "*")) {
        d->repeats = true;
        return true;
    }
    if (base == 0)
        return push_row(d, line) || (!find_header(line) && push_end_of_line(d, line));

    size_t offset = strtoul(line, NULL, base);
    char *row = line + digits + xxd;
    char *characters = xxd ? strstr(row, "  ") : strpbrk(row, "|>");
    if (characters)
        *characters = '\0';
    d->has_offsets = true;
    expand_repeats(d, offset);
    return offset == d->size && push_row(d, row);
}

/* xrandr has "eDP-1 connected", and Xorg's log "EDID for output eDP-1". */
static void read_heading(Decoder *d, const char *line) {
    const char *name = text_after(strstr(line, "EDID for output "), "EDID for output ");

    if (!name && text_after(strchr(line, ' '), " connected"))
        name = line;
    if (name)
        snprintf(d->output, sizeof(d->output), "%.*s", (int)strcspn(name, " "), name);
}

static void push_from_header(Decoder *d, const char *line) {
    const char *at = find_header(line);
    char label[sizeof(d->output)];

    snprintf(label, sizeof(label), "%.*s", (int)strcspn(line, " \t:="), line);
    if (at && strlen(label) < (size_t)(at - line) && strpbrk(label, "0123456789"))
        memcpy(d->output, label, sizeof(label));
    for (uint8_t byte = 0; at && (at = take_byte(at, &byte));)
        push(d, byte);
}

static void finish_run(Decoder *d, size_t line_number) {
    const uint8_t *start = memmem(d->bytes, d->size, edid_header, sizeof(edid_header));

    if (start) {
        int rank = 1 + output_name_is_internal(d->output);

        if (d->wanted && *d->output)
            rank = streq(d->wanted, d->output);
        d->best->found++;
        if (rank > d->best_rank) {
            d->best->size = d->size - (size_t)(start - d->bytes);
            memcpy(d->best->bytes, start, d->best->size);
            d->best_rank = rank;
            d->best_end_line = line_number;
        }
    }
    d->size = d->last_row_size = 0;
    d->has_offsets = d->is_decimal = d->repeats = false;
}

char *edid_dump_decode(const char *text, const char *connector, EdidDump *ret) {
    CLEANUP_FREE Decoder *d = xcalloc(1, sizeof(Decoder));
    CLEANUP_FREE char *copy = xstrdup(text);
    size_t number = 0;

    ret->size = ret->found = 0;
    d->best = ret;
    d->wanted = connector;
    for (char *rest = copy; rest && !d->too_long;) {
        char *line = text_trim(strsep(&rest, "\n"));

        number++;
        line += strspn(line, QUOTE_MARKS);
        if (read_line(d, line))
            continue;
        finish_run(d, number);
        read_heading(d, line);
        push_from_header(d, line);
    }
    if (d->too_long)
        return xasprintf("line %zu: an EDID has at most %zu bytes", number, EDID_SIZE_MAX);
    finish_run(d, 0);

    if (ret->found == 0)
        return xstrdup(
            "no EDID found: expected binary, hex, Xorg's log, or the output of xxd, hexdump -C, od "
            "-tx1, xrandr --verbose or edid-decode, with the header 00 ff ff ff ff ff ff 00");
    if (ret->size == 0)
        return xasprintf("no EDID found for the output %s", connector);
    if (ret->size < EDID_BLOCK_SIZE && d->best_end_line > 0)
        return xasprintf("line %zu: the hex breaks off after %zu of at least 128 bytes",
                         d->best_end_line, ret->size);
    return NULL;
}
