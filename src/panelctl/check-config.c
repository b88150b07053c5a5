/* SPDX-License-Identifier: MIT */
/* check-config and reload. */
#include <glob.h>
#include <stdio.h>

#include "client.h"
#include "commands.h"
#include "output.h"
#include "paneld/config/profile.h"
#include "paneld/linux/bus-names.h"
#include "survey.h"

#define IMAGINED_PANELS_MAX 64 /* each costs a reading of all files */
#define NAMES_MAX 8
#define NAME_LENGTH_MAX 64

typedef struct Findings {
    size_t file_count;
    StrList errors, warnings;
} Findings;

static void add_new(StrList *list, const StrList *more) {
    for (size_t i = 0; i < more->count; i++)
        if (!strlist_contains(list, more->items[i]))
            strlist_add(list, "%s", more->items[i]);
}

static const char *first_pattern(const Match *match, MatchKey key) {
    return match->patterns[key].count > 0 ? match->patterns[key].items[0] : "";
}

/* Checks a file with all the layers under it, for a panel that it would match. */
static void check_imagined_panel(const char *root, const char *path, const Profile *profile,
                                 Findings *findings) {
    CLEANUP(config_clear) Config config;
    const Match *match = &profile->match;
    Limits limits;
    char dmi[2][NAME_LENGTH_MAX];
    CLEANUP(edid_clear)
    Edid edid = {
        .valid = true,
        .product = (uint16_t)strtoul(first_pattern(match, MATCH_PRODUCT), NULL, 16),
    };

    /* Each name is matched against every pattern, so their number and length are kept to those of
     * real EDIDs. */
    for (size_t i = 0; i < MIN(match->patterns[MATCH_NAME].count, NAMES_MAX); i++)
        strlist_add(&edid.names, "%.*s", NAME_LENGTH_MAX, match->patterns[MATCH_NAME].items[i]);
    snprintf(dmi[0], sizeof(dmi[0]), "%s", first_pattern(match, MATCH_DMI_VENDOR));
    snprintf(dmi[1], sizeof(dmi[1]), "%s", first_pattern(match, MATCH_DMI_PRODUCT));

    snprintf(edid.vendor, sizeof(edid.vendor), "%.3s", first_pattern(match, MATCH_VENDOR));
    config_load(root, &(Identity){&edid, dmi[0], dmi[1]}, 1, &config);
    add_new(&findings->warnings, &config.overruled);
    config_apply_profile(&config, path, profile);
    strlist_clear(&config.errors);
    strlist_clear(&config.warnings);
    config_resolve(&config, &edid, &(Machine){0}, &limits);
    add_new(&findings->errors, &config.errors);
    add_new(&findings->warnings, &config.warnings);
}

static void check_tree(const char *root, Findings *findings) {
    CLEANUP_FREE char *pattern = xasprintf("%s" CONFIG_LOCAL_DIRECTORY "/*.conf", root);
    CLEANUP(survey_clear) Survey survey;
    glob_t local;

    survey_take(root, &survey);
    findings->file_count = survey.files_alone.file_count;
    strlist_extend(&findings->errors, &survey.files_alone.errors);
    strlist_extend(&findings->warnings, &survey.files_alone.warnings);
    for (size_t i = 0; i < survey.count; i++) {
        add_new(&findings->errors, &survey.pairings[i].config.errors);
        add_new(&findings->warnings, &survey.pairings[i].config.warnings);
        add_new(&findings->warnings, &survey.pairings[i].config.overruled);
    }

    if (glob(pattern, GLOB_NOESCAPE, NULL, &local) != 0)
        return;
    for (size_t i = 0; i < MIN(local.gl_pathc, IMAGINED_PANELS_MAX); i++) {
        CLEANUP(profile_clear) Profile profile;

        profile_load(local.gl_pathv[i], &profile);
        if (!match_is_empty(&profile.match))
            check_imagined_panel(root, local.gl_pathv[i], &profile, findings);
    }
    globfree(&local);
}

static void check_file(const char *root, const char *path, Findings *findings) {
    CLEANUP(profile_clear) Profile profile;

    profile_load(path, &profile);
    findings->file_count++;
    strlist_extend(&findings->errors, &profile.errors);
    strlist_extend(&findings->warnings, &profile.warnings);
    if (profile.errors.count == 0 && profile.lines[KEY_MODEL] > 0 && match_is_empty(&profile.match))
        strlist_add(&findings->errors, "%s: it names a Model, and has no [Match]", path);
    check_imagined_panel(root, path, &profile, findings);
}

static const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

int command_check_config(const Options *options) {
    CLEANUP(json_object_putp) json_object *result = json_object_new_object();
    Findings f = {0};

    if (options->argument_count == 0)
        check_tree(options->root, &f);
    for (size_t i = 0; i < options->argument_count; i++)
        check_file(options->root, options->arguments[i], &f);

    bool ok = f.errors.count == 0;
    json_object_object_add(result, "ok", json_object_new_boolean(ok));
    json_object_object_add(result, "files", json_object_new_uint64(f.file_count));
    json_object_object_add(result, "errors", json_new_texts(&f.errors));
    json_object_object_add(result, "warnings", json_new_texts(&f.warnings));
    if (options->json) {
        print_json(result);
    } else {
        for (size_t i = 0; i < f.errors.count; i++)
            print_line("error: %s", f.errors.items[i]);
        for (size_t i = 0; i < f.warnings.count; i++)
            print_line("warning: %s", f.warnings.items[i]);
        print_line("%zu file%s, %zu error%s, %zu warning%s", f.file_count, plural(f.file_count),
                   f.errors.count, plural(f.errors.count), f.warnings.count,
                   plural(f.warnings.count));
    }
    strlist_clear(&f.errors);
    strlist_clear(&f.warnings);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

int command_reload(UNUSED const Options *options) {
    CLEANUP_BUS sd_bus *bus = NULL;

    return client_connect(&bus) != EXIT_SUCCESS ? EXIT_FAILURE : client_reload(bus);
}
