/* SPDX-License-Identifier: MIT */
#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <sys/stat.h>

#include "commands.h"
#include "help.h"
#include "output.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/log.h"
#include "paneld/measure/experiment.h"
#include "paneld/util/text.h"

/* What a command does with --panel. */
typedef enum Scope {
    SCOPE_OWN,   /* it looks at the list itself */
    SCOPE_ONE,   /* it takes one name */
    SCOPE_EACH,  /* it is run for each, or for the first panel */
    SCOPE_LIGHT, /* the same, where "all" means those with a backlight */
    SCOPE_HOOK,  /* the same, and all is the default: idling and waking concern the whole laptop */
} Scope;

typedef struct Command {
    const char *name;
    int (*run)(const Options *options);
    size_t least, most; /* arguments */
    Scope scope;
    const char *options; /* the letters of those that only some commands take */
} Command;

static const Command commands[] = {
    {"status", command_status, 0, 0, SCOPE_OWN, "a"},
    {"get", command_get, 0, 0, SCOPE_LIGHT, "R"},
    {"set", command_set, 1, 1, SCOPE_LIGHT, "f"},
    {"up", command_up, 0, 1, SCOPE_LIGHT, "f"},
    {"down", command_down, 0, 1, SCOPE_LIGHT, "f"},
    {"dim", command_dim, 0, 0, SCOPE_HOOK, "f"},
    {"undim", command_undim, 0, 0, SCOPE_HOOK, ""},
    {"reapply", command_reapply, 0, 0, SCOPE_HOOK, ""},
    {"is-open", command_is_open, 0, 0, SCOPE_ONE, ""},
    {"auto", command_auto, 0, 1, SCOPE_LIGHT, ""},
    {"refresh", command_refresh, 0, 1, SCOPE_EACH, ""},
    {"hold", command_hold, 0, 0, SCOPE_OWN, ""},
    {"config", command_config, 0, 2, SCOPE_ONE, "uc"},
    {"why", command_why, 0, 0, SCOPE_EACH, ""},
    {"monitor", command_monitor, 0, 0, SCOPE_OWN, "w"},
    {"reload", command_reload, 0, 0, SCOPE_OWN, ""},
    {"doctor", command_doctor, 0, 0, SCOPE_OWN, ""},
    {"calibrate", command_calibrate, 0, 0, SCOPE_ONE, "o"},
    {"measure", command_measure, 0, 0, SCOPE_ONE, "s"},
    {"identify", command_identify, 0, 1, SCOPE_ONE, "nb"},
    {"edid-override", command_edid_override, 0, 1, SCOPE_ONE, "o"},
    {"check-config", command_check_config, 0, ARGUMENTS_MAX, SCOPE_OWN, ""},
};

enum {
    KEEP_GOING = -1,
    OPERAND = 1
};

static int parse_fade(const char *text, Options *options) {
    char *end = NULL;
    long ms = strtol(text, &end, 10);

    if (!isdigit((uint8_t)*text) || (*end && !streq(end, "ms")) || ms > FADE_MAX_MS)
        return fail(EXIT_USAGE, "bad --fade '%s': expected milliseconds from 0 to %d", text,
                    FADE_MAX_MS);
    options->fade_ms = (int32_t)ms;
    return KEEP_GOING;
}

static int parse_seconds(const char *text, Options *options) {
    char *end = NULL;
    long seconds = strtol(text, &end, 10);

    if ((*end && !streq(end, "s")) || seconds < EXPERIMENT_SECONDS_MIN ||
        seconds > EXPERIMENT_SECONDS_MAX)
        return fail(EXIT_USAGE, "bad --seconds '%s': expected a whole number from %d to %d", text,
                    EXPERIMENT_SECONDS_MIN, EXPERIMENT_SECONDS_MAX);
    options->seconds = (uint32_t)seconds;
    return KEEP_GOING;
}

static int parse_root(char *path, Options *options) {
    struct stat st;

    if (stat(path, &st) < 0 || !S_ISDIR(st.st_mode))
        return fail(EXIT_FAILURE, "--root %s: no such directory", path);
    for (size_t n = strlen(path); n > 0 && path[n - 1] == '/'; n--)
        path[n - 1] = '\0';
    options->root = path;
    return KEEP_GOING;
}

static int add_operand(const char *word, const char **name, Options *options) {
    if (!*name)
        *name = word;
    else if (options->argument_count < ARGUMENTS_MAX)
        options->arguments[options->argument_count++] = word;
    else
        return fail(EXIT_USAGE, "more than %d arguments", ARGUMENTS_MAX);
    return KEEP_GOING;
}

static int apply_option(int option, const char *word, const char **name, Options *options) {
    switch (option) {
    case OPERAND:
        return add_operand(optarg, name, options);
    case 'j':
        options->json = true;
        return KEEP_GOING;
    case 'n':
        options->new_profile = true;
        return KEEP_GOING;
    case 'p':
        if (options->panel_count == ARGUMENTS_MAX)
            return fail(EXIT_USAGE, "more than %d panels", ARGUMENTS_MAX);
        options->panel = options->panels[options->panel_count++] = optarg;
        return KEEP_GOING;
    case 'a':
        options->all = true;
        return KEEP_GOING;
    case 'R':
        options->round = true;
        return KEEP_GOING;
    case 'w':
        options->waybar = true;
        return KEEP_GOING;
    case 'u':
        options->unset = true;
        return KEEP_GOING;
    case 'c':
        options->choices = true;
        return KEEP_GOING;
    case 'o':
        options->output = optarg;
        return KEEP_GOING;
    case 'b':
        options->vbt = optarg;
        return KEEP_GOING;
    case 'f':
        return parse_fade(optarg, options);
    case 's':
        return parse_seconds(optarg, options);
    case 'r':
        return parse_root(optarg, options);
    case 'h':
        options->help = true;
        return KEEP_GOING;
    case 'V':
        puts("panelctl " VERSION);
        return EXIT_SUCCESS;
    case ':':
        return fail(EXIT_USAGE, "%s needs a value", word);
    default:
        return fail(EXIT_USAGE, "unknown option %s; see 'panelctl --help'", word);
    }
}

static int parse_arguments(int argc, char **argv, const char **name, Options *options) {
    static const struct option known[] = {
        {"json", no_argument, NULL, 'j'},
        {"panel", required_argument, NULL, 'p'},
        {"fade", required_argument, NULL, 'f'},
        {"root", required_argument, NULL, 'r'},
        {"output", required_argument, NULL, 'o'},
        {"new-profile", no_argument, NULL, 'n'},
        {"vbt", required_argument, NULL, 'b'},
        {"seconds", required_argument, NULL, 's'},
        {"all", no_argument, NULL, 'a'},
        {"round", no_argument, NULL, 'R'},
        {"waybar", no_argument, NULL, 'w'},
        {"unset", no_argument, NULL, 'u'},
        {"choices", no_argument, NULL, 'c'},
        {"version", no_argument, NULL, 'V'},
        {"help", no_argument, NULL, 'h'},
        /* These abbreviations are older than the options that would make them ambiguous. */
        {"r", required_argument, NULL, 'r'},
        {"ro", required_argument, NULL, 'r'},
        {"v", no_argument, NULL, 'V'},
        {0},
    };
    int status = KEEP_GOING;

    for (bool options_ended = false; optind < argc && status == KEEP_GOING;) {
        const char *word = argv[optind];
        /* -5% is a value. */
        bool negative = word[0] == '-' && (isdigit((uint8_t)word[1]) || word[1] == '.');

        if (streq(*name, "hold") && (options_ended || word[0] != '-')) {
            options->program = argv + optind;
            optind = argc;
        } else if (options_ended || negative) {
            status = add_operand(argv[optind++], name, options);
        } else if (streq(word, "--")) {
            options_ended = true;
            optind++;
        } else {
            status =
                apply_option(getopt_long(argc, argv, "-:ho:", known, NULL), word, name, options);
        }
    }
    return status;
}

static int check_usage(const Command *c, const Options *options) {
    const struct {
        char letter;
        bool given;
        const char *rule;
    } limited[] = {
        {'f', options->fade_ms >= 0, "--fade goes with set, up, down and dim"},
        {'n', options->new_profile, "--new-profile goes with identify"},
        {'b', options->vbt, "--vbt goes with identify"},
        {'o', options->output, "-o goes with edid-override and calibrate"},
        {'s', options->seconds > 0, "--seconds goes with measure"},
        {'a', options->all, "--all goes with status; for every panel, use --panel all"},
        {'R', options->round, "--round goes with get"},
        {'w', options->waybar, "--waybar goes with monitor"},
        {'u', options->unset, "--unset goes with config"},
        {'c', options->choices, "--choices goes with config"},
    };

    if (options->argument_count < c->least)
        return fail(EXIT_USAGE, "%s needs a value; see 'panelctl help %s'", c->name, c->name);
    if (options->argument_count > c->most)
        return fail(EXIT_USAGE, "unexpected argument '%s' to %s", options->arguments[c->most],
                    c->name);
    if (c->scope == SCOPE_ONE && (options->panel_count > 1 || strcaseeq(options->panel, "all")))
        return fail(EXIT_USAGE, "%s takes the name of one panel", c->name);
    if (options->round && options->json)
        return fail(EXIT_USAGE, "--round prints a bare number, and has no JSON form");
    for (size_t i = 0; i < ARRAY_SIZE(limited); i++)
        if (limited[i].given && !strchr(c->options, limited[i].letter))
            return fail(EXIT_USAGE, "%s", limited[i].rule);
    return EXIT_SUCCESS;
}

static int fail_unknown(const char *name) {
    static const char *const aliases[][2] = {
        {"info", "status"},
        {"list", "status"},
        {"show", "status"},
        {"max", "set 100"},
        {"min", "set 0"},
        {"inc", "up"},
        {"increase", "up"},
        {"brighter", "up"},
        {"dec", "down"},
        {"decrease", "down"},
        {"darker", "down"},
        {"toggle", "auto toggle"},
        {"rate", "refresh"},
        {"log", "why"},
        {"history", "why"},
        {"watch", "monitor"},
        {"brightness", "get or set"},
        {"backlight", "get or set"},
    };
    Suggestion near = {.word = name};

    if (strpbrk(name, "0123456789"))
        return fail(EXIT_USAGE, "unknown command '%s'; did you mean set?", name);
    for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
        suggestion_consider(&near, commands[i].name);
    for (size_t i = 0; i < ARRAY_SIZE(aliases); i++)
        suggestion_consider_alias(&near, aliases[i][0], aliases[i][1]);
    if (!suggestion_is_near(&near))
        return fail(EXIT_USAGE, "unknown command '%s'; 'panelctl help' lists them", name);
    return fail(EXIT_USAGE, "unknown command '%s'; did you mean %s?", name, near.best);
}

static int run(const char *name, Options *options) {
    for (const Command *c = commands; c < commands + ARRAY_SIZE(commands); c++) {
        if (!streq(name, c->name))
            continue;
        if (check_usage(c, options) != EXIT_SUCCESS)
            return EXIT_USAGE;
        if (c->scope == SCOPE_HOOK && options->panel_count == 0)
            options->panels[options->panel_count++] = "all";
        return c->scope < SCOPE_EACH ? c->run(options)
                                     : for_each_panel(options, c->run, c->scope != SCOPE_EACH);
    }
    return fail_unknown(name);
}

int main(int argc, char **argv) {
    Options options = {.root = "", .fade_ms = -1};
    const char *name = NULL;

    log_open("panelctl", false);

    int status = parse_arguments(argc, argv, &name, &options);
    if (status == KEEP_GOING && (options.help || streq(name, "help"))) {
        help_print(streq(name, "help") ? options.arguments[0] : name);
        status = EXIT_SUCCESS;
    }
    if (status == KEEP_GOING)
        status = run(name ? name : "status", &options);
    if (fflush(stdout) != 0 || ferror(stdout))
        return fail(EXIT_FAILURE, "cannot write to standard output: %s", strerror(errno));
    return status;
}
