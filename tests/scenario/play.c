/* SPDX-License-Identifier: MIT */
/* play-scenario [-v] FILE: plays scenarios, or a log of paneld, to the policy. See
 * docs/scenarios.md. */
#include <errno.h>
#include <math.h>
#include <stdio.h>

#include "laptop.h"
#include "paneld/policy/snapshot.h"
#include "paneld/util/strlist.h"
#include "paneld/util/text.h"
#include "parse.h"

#define LOG_MARK ": event "
#define TITLE_MARK "== "

/* The functions that play return NULL, or an allocated text on what is wrong. */

static char *read_fields(const Field *fields, char *rest, void *object, int32_t *level) {
    for (char *value = NULL; (value = parse_word(&rest));) {
        const char *name = strsep(&value, "=");
        const Field *field = field_find(fields, name);
        bool is_level = level && streq(name, "level");

        if (!field && !is_level)
            return xasprintf("there is no field '%s' here", name);
        if (!field_parse(is_level ? &(Field){.type = FIELD_U32} : field, value ? value : "yes",
                         is_level ? level : object))
            return xasprintf("bad value '%s' for %s", value ? value : "", name);
    }
    return NULL;
}

/* Numbers are equal to two decimals, and lists of them too. */
static bool texts_agree(const char *seen, char relation, const char *wanted) {
    char *seen_end = NULL, *wanted_end = NULL;

    if (relation != '=')
        return (strtod(seen, NULL) - strtod(wanted, NULL)) * (relation == '>' ? 1 : -1) > 0;
    for (; *seen && *wanted; seen = seen_end, wanted = wanted_end) {
        double difference = strtod(seen, &seen_end) - strtod(wanted, &wanted_end);
        bool are_numbers = seen_end > seen && wanted_end > wanted;

        if (are_numbers ? fabs(difference) >= 0.005 : *seen != *wanted)
            return false;
        if (!are_numbers) {
            seen_end = (char *)seen + 1;
            wanted_end = (char *)wanted + 1;
        }
    }
    return *seen == *wanted;
}

static char *expect(Laptop *l, char *word) {
    size_t length = strcspn(word, "=<>");
    CLEANUP_FREE char *name = xstrndup(word, length);
    const Field *field = field_find(laptop_observations, name);
    char **list = laptop_list(l, name);

    if ((!field && !list) || !word[length])
        return xasprintf("cannot expect '%s'", word);

    CLEANUP_FREE char *seen = list ? xstrdup(*list ? *list : "") : field_format(field, l);
    if (list)
        string_replace(list, NULL);
    else if (field->offset >= offsetof(Laptop, writes) &&
             field->offset <= offsetof(Laptop, console_questions))
        field_parse(field, "0", l);
    return texts_agree(seen, word[length], word + length + 1)
               ? NULL
               : xasprintf("expected %s, and it is %s", word, seen);
}

static char *expect_all(Laptop *l, char *rest) {
    char *faults = NULL;

    for (char *word = NULL; (word = parse_word(&rest));) {
        CLEANUP_FREE char *fault = expect(l, word);

        if (fault)
            text_append(&faults, "%s%s", faults ? "; " : "", fault);
    }
    return faults;
}

static void forget_lists(Laptop *l) {
    char *lists[] = {l->written, l->handed, l->pictures, l->rates, l->why};

    for (size_t i = 0; i < ARRAY_SIZE(lists); i++)
        free(lists[i]);
    l->written = l->handed = l->pictures = l->rates = l->why = NULL;
    l->writes = l->looks = l->saves = l->handovers = l->wakeups = l->syncs = 0;
    l->console_questions = l->picture_updates = l->gamma_resets = l->read_backs = 0;
}

static char *play_event(Laptop *l, EventKind kind, char *rest) {
    bool states_facts = kind == EVENT_START || kind == EVENT_CONFIGURE || kind == EVENT_SESSION ||
                        (kind == EVENT_DESKTOP && !text_after(rest + strspn(rest, " "), "id="));
    Event event = states_facts ? l->told[kind] : (Event){0};

    event.kind = kind;
    event.level = (int32_t)l->sysfs;
    if (kind == EVENT_SENSOR)
        event.sensor.state = SENSOR_READING;

    char *fault = read_fields(event_forms[kind].fields, rest, &event, &event.level);
    if (kind == EVENT_SENSOR)
        l->sensor = event.sensor;
    if (!fault && (kind != EVENT_SENSOR || l->runner.view.sensor_need == SENSOR_CLAIMED))
        laptop_step(l, &event);
    return fault;
}

static char *play_line(Laptop *l, char *rest) {
    char *word = parse_word(&rest);
    usec_t time = 0;

    if (word && parse_seconds(word, &time)) {
        laptop_run(l, *word == '+' ? l->now + time : time);
        word = parse_word(&rest);
    }
    laptop_run(l, l->now);
    if (!word)
        return NULL;
    if (streq(word, "expect"))
        return expect_all(l, rest);
    if (streq(word, "laptop"))
        return read_fields(laptop_settings, rest, l, NULL);
    if (streq(word, "restart") || streq(word, "boot"))
        laptop_restart(l, streq(word, "restart"));
    else if (streq(word, "clear"))
        forget_lists(l);
    else if (parse_kind(word) == EVENT_KIND_COUNT)
        return xasprintf("there is no event '%s'", word);
    else
        return play_event(l, parse_kind(word), rest);
    return NULL;
}

static char *play_snapshot(Laptop *l, const char *logged) {
    if (!snapshot_restore(l->runner.policy, logged))
        return xstrdup("the snapshot is damaged, or is not from release " VERSION);
    l->runner.view = policy_view(l->runner.policy);
    l->disk = *l->runner.view.saved;
    return NULL;
}

/* A log has the answers and the timers too, so the laptop adds none. */
static char *play_logged(Laptop *l, const char *logged) {
    CLEANUP_FREE char *copy = xstrndup(logged, strcspn(logged, "\r\n"));
    CLEANUP_FREE char *fields = xstrdup(copy);
    char *arrow = strstr(fields, " =>"), *rest = fields;
    Event event = {.level = LEVEL_UNKNOWN};

    if (arrow)
        *arrow = '\0';
    parse_word(&rest);
    if (!parse_seconds(parse_word(&rest), &l->now) ||
        (event.kind = parse_kind(parse_word(&rest))) == EVENT_KIND_COUNT)
        return xstrdup("expected a time and an event");

    char *fault = read_fields(event_forms[event.kind].fields, rest, &event, &event.level);
    if (fault)
        return fault;
    if (event.kind != EVENT_START && !l->runner.view.saved)
        return xstrdup("the log must begin where paneld starts, or with a snapshot");
    if (event.kind == EVENT_SENSOR && event.sensor.state != SENSOR_PRESENT)
        l->sensor = event.sensor;
    /* A log may end before the answer to a question. */
    l->runner.pending.todo &= (event.kind == EVENT_SCREEN ? 0 : ACTION_ASK_SCREEN) |
                              (event.kind == EVENT_CONSOLE ? 0 : ACTION_ASK_CONSOLE) |
                              (event.kind == EVENT_CAUGHT_UP ? 0 : ACTION_SYNC_DESKTOP) |
                              (event.kind == EVENT_PICTURE ? 0 : ACTION_SET_PICTURE);

    laptop_step(l, &event);
    return streq(l->line, copy) || (arrow && streq(arrow + 1, "=> ?"))
               ? NULL
               : xasprintf("now it is: %s", l->line);
}

typedef struct Script {
    const char *path;
    StrList lines;
    char *panel; /* whose log this is; NULL if it is no log */
    bool verbose;
    size_t checks;
} Script;

/* The word before the mark, or NULL. */
static char *panel_of(const char *line) {
    const char *end = strstr(line, LOG_MARK), *start = end;

    while (start && start > line && start[-1] != ' ')
        start--;
    return end ? xstrndup(start, (size_t)(end - start)) : NULL;
}

static bool play_from(Script *s, Laptop *l, size_t first, const char *title) {
    for (size_t i = first; i < s->lines.count && !text_after(s->lines.items[i], TITLE_MARK); i++) {
        const char *line = s->lines.items[i];
        CLEANUP_FREE char *copy = xstrndup(line, strcspn(line, "#"));
        CLEANUP_FREE char *panel = panel_of(line);
        CLEANUP_FREE char *fault = NULL;

        if (streq(panel, s->panel) && strstr(line, SNAPSHOT_MARK))
            fault = play_snapshot(l, strstr(line, SNAPSHOT_MARK));
        else if (streq(panel, s->panel))
            fault = play_logged(l, strstr(line, LOG_MARK) + 2);
        else if (!s->panel || *line == '+' || text_after(line, "expect "))
            fault = play_line(l, copy);
        s->checks += streq(panel, s->panel) || strstr(line, "expect ");
        if (fault) {
            CLEANUP_FREE char *message =
                xasprintf("%s:%zu: %s%s%s", s->path, i + 1, title, *title ? ": " : "", fault);
            CLEANUP_FREE char *escaped = text_escape(message);

            fprintf(stderr, "%s\n", escaped);
            return false;
        }
    }
    return true;
}

/* What stands before the first title is played before each scenario. */
static bool play(Script *s, size_t first, const char *title) {
    Laptop laptop;

    laptop_init(&laptop, s->verbose);
    bool passed = play_from(s, &laptop, 0, title);
    forget_lists(&laptop);
    passed = passed && (first == 0 || play_from(s, &laptop, first, title));
    laptop_finish(&laptop);
    return passed;
}

static bool read_script(Script *s) {
    FILE *file = streq(s->path, "-") ? stdin : fopen(s->path, "re");
    CLEANUP_FREE char *line = NULL;
    size_t size = 0;

    if (!file)
        return false;
    while (getline(&line, &size, file) > 0) {
        strlist_add(&s->lines, "%s", text_trim(line));
        s->panel = s->panel ? s->panel : panel_of(line);
    }
    return fclose(file) == 0;
}

int main(int argc, char **argv) {
    Script s = {.path = argv[argc - 1], .verbose = argc == 3 && streq(argv[1], "-v")};
    unsigned played = 0, failed = 0;

    if (argc != 2 + s.verbose) {
        fputs("usage: play-scenario [-v] FILE\n", stderr);
        return EXIT_USAGE;
    }
    if (!read_script(&s)) {
        fprintf(stderr, "%s: %s\n", s.path, strerror(errno));
        return EXIT_FAILURE;
    }
    for (size_t i = 0; i < s.lines.count; i++) {
        const char *title = text_after(s.lines.items[i], TITLE_MARK);

        played += title != NULL;
        failed += title && !play(&s, i + 1, title);
    }
    if (played == 0) {
        played = 1;
        failed = !play(&s, 0, "");
    }
    if (s.checks == 0 && failed == 0) {
        fprintf(stderr, "%s: there is neither a logged event nor anything to expect\n", s.path);
        failed = played;
    }
    printf("%u passed, %u failed\n", played - failed, failed);
    strlist_clear(&s.lines);
    free(s.panel);
    return failed > 0;
}
