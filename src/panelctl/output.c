/* SPDX-License-Identifier: MIT */
#include "output.h"

#include <stdio.h>

#include "paneld/linux/log.h"
#include "paneld/util/text.h"

PRINTF_LIKE(2, 0)
static void print_escaped(FILE *stream, const char *format, va_list arguments) {
    CLEANUP_FREE char *text = xvasprintf(format, arguments);
    CLEANUP_FREE char *escaped = text_escape(text);

    fprintf(stream, "%s\n", escaped);
}

void print_line(const char *format, ...) {
    va_list arguments;

    va_start(arguments, format);
    print_escaped(stdout, format, arguments);
    va_end(arguments);
}

void print_note(const char *format, ...) {
    va_list arguments;

    va_start(arguments, format);
    print_escaped(stderr, format, arguments);
    va_end(arguments);
}

void print_field(const char *label, const char *format, ...) {
    va_list arguments;

    va_start(arguments, format);
    CLEANUP_FREE char *text = xvasprintf(format, arguments);
    va_end(arguments);
    print_line("  %-11s %s", label, text);
}

void print_json(json_object *object) {
    puts(json_object_to_json_string_ext(object,
                                        JSON_C_TO_STRING_PLAIN | JSON_C_TO_STRING_NOSLASHESCAPE));
}

int fail(int status, const char *format, ...) {
    va_list arguments;

    va_start(arguments, format);
    CLEANUP_FREE char *text = xvasprintf(format, arguments);
    va_end(arguments);
    log_error("%s", text);
    return status;
}

char *format_rates(const json_object *rates) {
    char *text = xstrdup(json_length(rates) > 0 ? "" : "none");

    JSON_FOREACH(rate, rates)
        text_append(&text, "%s%.2f", *text ? ", " : "", json_object_get_double(rate));
    return text;
}

char *format_rate(const json_object *panel) {
    double hz = json_number(panel, "refresh_hz");

    return hz > 0 ? xasprintf("%.2f Hz", hz) : xstrdup("rate not read");
}
