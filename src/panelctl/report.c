/* SPDX-License-Identifier: MIT */
#include "report.h"

#include <stdio.h>

#include "output.h"
#include "paneld/util/text.h"

void advise(Report *report, char *when, const char *format, ...) {
    json_object *item = json_object_new_object();
    json_object *commands = json_object_new_array();
    va_list arguments;

    va_start(arguments, format);
    CLEANUP_FREE char *lines = xvasprintf(format, arguments);
    va_end(arguments);
    for (char *rest = lines; rest;)
        json_object_array_add(commands, json_new_text(strsep(&rest, "\n")));
    json_object_object_add(item, "when", json_new_text(when));
    json_object_object_add(item, "run", commands);
    json_object_array_add(report->advice, item);
    free(when);
}

void advise_rule(Report *report, char *when, const char *subsystem, const char *kernel,
                 const char *property, const char *value) {
    CLEANUP_FREE char *rule = xasprintf("SUBSYSTEM==\"%s\", KERNEL==\"%s\", ENV{%s}=\"%s\"",
                                        subsystem, kernel, property, value);
    CLEANUP_FREE char *quoted = text_shell_quote(rule);

    advise(report, when,
           "echo %s | sudo tee -a /etc/udev/rules.d/95-paneld-local.rules\n"
           "sudo udevadm control --reload && sudo udevadm trigger --subsystem-match=%s",
           quoted, subsystem);
}

static void print_text(const Report *report) {
    print_line("Found");
    for (size_t i = 0; i < report->found.count; i++)
        print_line("  %s", report->found.items[i]);
    puts(report->chosen.count > 0 ? "\nChosen" : "\nChosen\n  Nothing.");
    for (size_t i = 0; i < report->chosen.count; i++)
        print_line("  %s", report->chosen.items[i]);
    puts(json_length(report->advice) > 0 ? "\nNext" : "\nNext\n  Nothing to do.");
    JSON_FOREACH(item, report->advice) {
        print_line("  %s:", json_text(item, "when"));
        JSON_FOREACH(command, json_member(item, "run"))
            print_line("      %s", json_object_get_string(command));
    }
}

void report_print(const Report *report, bool json) {
    CLEANUP(json_object_putp) json_object *result = json_object_new_object();

    json_object_object_add(result, "found", json_new_texts(&report->found));
    json_object_object_add(result, "chosen", json_new_texts(&report->chosen));
    json_object_object_add(result, "next", json_object_get(report->advice));
    if (json)
        print_json(result);
    else
        print_text(report);
}

void report_clear(Report *report) {
    strlist_clear(&report->found);
    strlist_clear(&report->chosen);
    json_object_put(report->advice);
}
