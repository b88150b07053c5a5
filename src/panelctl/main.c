/* SPDX-License-Identifier: MIT */
#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <sys/stat.h>

#include "paneld/core/text.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/log.h"
#include "paneld/panelctl/commands.h"
#include "paneld/panelctl/output.h"

static const char help[] =
    "Usage: panelctl [OPTION...] [COMMAND]\n"
    "Control the laptop's panel through paneld.\n"
    "\n"
    "Commands:\n"
    "  status                     The panel, its limits, and where each setting came from "
    "(default)\n"
    "  get                        Print the brightness, in percent of the usable range\n"
    "  set VALUE                  40, 40%, 2.5%, +5%, -5%, 5%+, 5%-, 120nits or 960raw\n"
    "  up [STEPS], down [STEPS]   20 steps span the range\n"
    "  dim                        Lower the brightness for now, as when idle\n"
    "  undim                      Give it back\n"
    "  reapply                    Write the level again, as after a wake-up\n"
    "  auto [on|off|forget]       Follow the room's light; alone, draw the curve\n"
    "  refresh [MODE]             Show or set the mode: auto, low, native or unmanaged\n"
    "  refresh try                Show the low rate for 15 s, and keep it only if you say so\n"
    "  monitor                    Print a line for each change\n"
    "  reload                     Make paneld read its configuration again\n"
    "  doctor                     What was found and chosen, and what to try next\n"
    "\n"
    "Commands that need no daemon:\n"
    "  identify FILE              Which profile an EDID gets, and why; - is standard input\n"
    "  edid-override FILE -o OUT  Write the EDID with the panel's low rate added\n"
    "  check-config [FILE...]     Check all configuration, or these files\n"
    "\n"
    "Options:\n"
    "  --json                     Print JSON\n"
    "  --panel CONNECTOR          Use this panel, not the first\n"
    "  --fade MS                  Take this long to change the brightness\n"
    "  --root DIR                 Read profiles and configuration under DIR\n"
    "  --new-profile              With identify: print a profile to fill in\n"
    "  --vbt FILE                 With identify: read Intel's firmware table too\n"
    "  -o, --output OUT           With edid-override: the file to write\n"
    "  --version, --help\n"
    "\n"
    "Examples:\n"
    "  panelctl set 40\n"
    "  panelctl set -10% --fade 1000\n"
    "  panelctl refresh auto\n"
    "  panelctl identify /sys/class/drm/card0-eDP-1/edid\n";

typedef struct Command {
    const char *name;
    int (*run)(const Options *options);
    size_t least, most; /* arguments */
    bool fades;
} Command;

static const Command commands[] = {
    {"status", command_status, 0, 0, false},
    {"get", command_get, 0, 0, false},
    {"set", command_set, 1, 1, true},
    {"up", command_up, 0, 1, true},
    {"down", command_down, 0, 1, true},
    {"dim", command_dim, 0, 0, false},
    {"undim", command_undim, 0, 0, false},
    {"reapply", command_reapply, 0, 0, false},
    {"auto", command_auto, 0, 1, false},
    {"refresh", command_refresh, 0, 1, false},
    {"monitor", command_monitor, 0, 0, false},
    {"reload", command_reload, 0, 0, false},
    {"doctor", command_doctor, 0, 0, false},
    {"identify", command_identify, 0, 1, false},
    {"edid-override", command_edid_override, 0, 1, false},
    {"check-config", command_check_config, 0, ARGUMENTS_MAX, false},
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
        options->panel = optarg;
        return KEEP_GOING;
    case 'o':
        options->output = optarg;
        return KEEP_GOING;
    case 'b':
        options->vbt = optarg;
        return KEEP_GOING;
    case 'f':
        return parse_fade(optarg, options);
    case 'r':
        return parse_root(optarg, options);
    case 'h':
    case 'V':
        fputs(option == 'h' ? help : "panelctl " VERSION "\n", stdout);
        return EXIT_SUCCESS;
    case ':':
        return fail(EXIT_USAGE, "%s needs a value", word);
    default:
        return fail(EXIT_USAGE, "unknown option %s; see 'panelctl --help'", word);
    }
}

static int parse_arguments(int argc, char **argv, const char **name, Options *options) {
    static const struct option known[] = {
        {"json", no_argument, NULL, 'j'},         {"panel", required_argument, NULL, 'p'},
        {"fade", required_argument, NULL, 'f'},   {"root", required_argument, NULL, 'r'},
        {"output", required_argument, NULL, 'o'}, {"new-profile", no_argument, NULL, 'n'},
        {"vbt", required_argument, NULL, 'b'},    {"version", no_argument, NULL, 'V'},
        {"help", no_argument, NULL, 'h'},         {0},
    };
    int status = KEEP_GOING;

    for (bool options_ended = false; optind < argc && status == KEEP_GOING;) {
        const char *word = argv[optind];
        /* -5% is a value. */
        bool negative = word[0] == '-' && (isdigit((uint8_t)word[1]) || word[1] == '.');

        if (options_ended || negative) {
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

static int run(const char *name, const Options *options) {
    Suggestion near = {.word = name};

    for (const Command *c = commands; c < commands + ARRAY_SIZE(commands); c++) {
        suggestion_consider(&near, c->name);
        if (!streq(name, c->name))
            continue;
        if (options->argument_count < c->least)
            return fail(EXIT_USAGE, "%s needs a value; see 'panelctl --help'", name);
        if (options->argument_count > c->most)
            return fail(EXIT_USAGE, "unexpected argument '%s' to %s", options->arguments[c->most],
                        name);
        if (options->fade_ms >= 0 && !c->fades)
            return fail(EXIT_USAGE, "--fade goes with set, up and down");
        if (options->new_profile && c->run != command_identify)
            return fail(EXIT_USAGE, "--new-profile goes with identify");
        if (options->vbt && c->run != command_identify)
            return fail(EXIT_USAGE, "--vbt goes with identify");
        if (options->output && c->run != command_edid_override)
            return fail(EXIT_USAGE, "-o goes with edid-override");
        return c->run(options);
    }
    if (streq(name, "help"))
        return fputs(help, stdout) < 0;
    return fail(EXIT_USAGE, "unknown command '%s'; did you mean %s?", name,
                strpbrk(name, "0123456789") ? "set" : near.best);
}

int main(int argc, char **argv) {
    Options options = {.root = "", .fade_ms = -1};
    const char *name = NULL;

    log_open("panelctl", false);

    int status = parse_arguments(argc, argv, &name, &options);
    if (status == KEEP_GOING)
        status = run(name ? name : "status", &options);
    if (fflush(stdout) != 0 || ferror(stdout))
        return fail(EXIT_FAILURE, "cannot write to standard output: %s", strerror(errno));
    return status;
}
