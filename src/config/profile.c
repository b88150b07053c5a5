/* SPDX-License-Identifier: MIT */
#include "paneld/config/profile.h"

#include "ini.h"
#include "paneld/config/file.h"
#include "paneld/config/keys.h"
#include "paneld/util/text.h"

#define ERRORS_MAX 20
#define SHOWN_VALUE_MAX 60

typedef struct Parser {
    const char *path; /* NULL for a setting that is in no file yet */
    Profile *profile;
} Parser;

PRINTF_LIKE(3, 4)
static void add_error(const Parser *parser, unsigned line, const char *format, ...) {
    StrList *errors = &parser->profile->errors;
    va_list arguments;

    if (errors->count > ERRORS_MAX)
        return;

    va_start(arguments, format);
    CLEANUP_FREE char *message = xvasprintf(format, arguments);
    va_end(arguments);
    if (errors->count == ERRORS_MAX)
        strlist_add(errors, "%s: further errors are not shown", parser->path);
    else if (!parser->path)
        strlist_add(errors, "%s", message);
    else if (line == 0)
        strlist_add(errors, "%s: %s", parser->path, message);
    else
        strlist_add(errors, "%s:%u: %s", parser->path, line, message);
}

static void add_value_error(const Parser *parser, const IniLine *line, const char *fault) {
    add_error(parser, line->number, "%s=%.*s%s: %s", line->key, SHOWN_VALUE_MAX, line->value,
              strlen(line->value) > SHOWN_VALUE_MAX ? "..." : "", fault);
}

static void assign(const Parser *parser, const IniLine *line, Key key) {
    CLEANUP_FREE char *fault = key_parse(key, line->value, &parser->profile->settings);

    if (fault)
        add_value_error(parser, line, fault);
    else
        parser->profile->lines[key] = line->number;
}

static void assign_match(const Parser *parser, const IniLine *line, MatchKey key) {
    const char *fault = match_add(&parser->profile->match, key, line->value);

    if (fault) {
        add_value_error(parser, line, fault);
        parser->profile->match_in_doubt = true;
    }
}

static const char *section_of(const char *name) {
    for (Key key = 0; key < KEY_COUNT; key++)
        if (streq(name, key_table[key].name))
            return key_table[key].section;
    return "Match";
}

static Suggestion nearest_key(const char *word) {
    static const struct {
        const char *alias;
        Key key;
    } aliases[] = {
        {"MinBrightness", KEY_MIN_DUTY},   {"MinLevel", KEY_MIN_DUTY},
        {"Floor", KEY_MIN_DUTY},           {"MaxBrightness", KEY_MAX_DUTY},
        {"MaxLevel", KEY_MAX_DUTY},        {"Ceiling", KEY_MAX_DUTY},
        {"RefreshRate", KEY_REFRESH_MODE}, {"FadeMs", KEY_RAMP},
        {"IdleTimeout", KEY_IDLE_DIM},
    };
    Suggestion near = {.word = word};

    for (Key key = 0; key < KEY_COUNT; key++)
        suggestion_consider(&near, key_table[key].name);
    for (MatchKey key = 0; key < MATCH_KEY_COUNT; key++)
        suggestion_consider(&near, match_key_names[key]);
    for (size_t i = 0; i < ARRAY_SIZE(aliases); i++)
        suggestion_consider_alias(&near, aliases[i].alias, key_table[aliases[i].key].name);
    return near;
}

static void explain_stray_line(const Parser *parser, const IniLine *line) {
    bool in_match = strcaseeq(line->section, "Match");
    bool in_settings = strcaseeq(line->section, "Panel") || strcaseeq(line->section, "Policy");

    /* Looking for the nearest key is slow, and such a file is no configuration. */
    if (parser->profile->errors.count > ERRORS_MAX) {
        parser->profile->match_in_doubt = true;
        return;
    }

    Suggestion near = nearest_key(line->key);
    const char *section = section_of(near.best);
    if (!suggestion_is_near(&near))
        add_error(parser, line->number, "unknown key %s; 'man paneld.conf' lists the keys",
                  line->key);
    else if (near.distance > 0 && strcaseeq(section, line->section))
        add_error(parser, line->number, "unknown key %s; did you mean %s?", line->key, near.best);
    else if (near.distance > 0)
        add_error(parser, line->number, "unknown key %s; did you mean %s, under [%s]?", line->key,
                  near.best, section);
    else if (!*line->section)
        add_error(parser, line->number, "%s needs the heading [%s] above it", near.best, section);
    else
        add_error(parser, line->number, "%s belongs under [%s], not %s[%s]", near.best, section,
                  in_match || in_settings ? "" : "the unknown section ", line->section);

    if (!in_settings || (streq(section, "Match") && near.distance <= 2))
        parser->profile->match_in_doubt = true;
}

static void on_line(const IniLine *line, void *userdata) {
    const Parser *parser = userdata;

    if (line->fault) {
        add_error(parser, line->number, "%s", line->fault);
        parser->profile->match_in_doubt = true;
        return;
    }
    if (line->guessed && parser->profile->warnings.count < ERRORS_MAX)
        strlist_add(&parser->profile->warnings,
                    "%s:%u: the file is not UTF-8, so %s was read as Latin-1: \"%.*s\"; if that is "
                    "wrong, save it as UTF-8",
                    parser->path, line->number, line->key, SHOWN_VALUE_MAX, line->value);
    for (MatchKey key = 0; key < MATCH_KEY_COUNT; key++) {
        if (strcaseeq(line->key, match_key_names[key]) && strcaseeq(line->section, "Match")) {
            assign_match(parser, line, key);
            return;
        }
    }
    for (Key key = 0; key < KEY_COUNT; key++) {
        if (strcaseeq(line->key, key_table[key].name) &&
            strcaseeq(line->section, key_table[key].section)) {
            assign(parser, line, key);
            return;
        }
    }
    explain_stray_line(parser, line);
}

/* identify --new-profile fills in these keys, which only describe a panel. */
static bool is_untouched_template(const Profile *profile) {
    for (Key key = 0; key < KEY_COUNT; key++)
        if (profile->lines[key] > 0 && key != KEY_MODEL && key != KEY_LUMINANCE && key != KEY_WATTS)
            return false;
    return profile->lines[KEY_MODEL] > 0 && profile->errors.count == 0;
}

void profile_parse(const char *path, const char *data, size_t size, Profile *ret) {
    Parser parser = {path, ret};

    *ret = (Profile){.settings = settings_default};
    ini_read(data, size, on_line, &parser);
    if (is_untouched_template(ret))
        strlist_add(&ret->warnings,
                    "%s:%u: this profile sets no limit yet; remove the # before a key such as "
                    "RatedMinDutyPercent, and give it a value",
                    path, ret->lines[KEY_MODEL]);
    if (ret->lines[KEY_MAX_DUTY] > 0 && ret->lines[KEY_MIN_DUTY] > 0 &&
        ret->settings.max_duty_percent < ret->settings.min_duty_percent) {
        add_error(&parser, ret->lines[KEY_MAX_DUTY],
                  "MaxDutyPercent is below the MinDutyPercent of line %u",
                  ret->lines[KEY_MIN_DUTY]);
        ret->lines[KEY_MAX_DUTY] = ret->lines[KEY_MIN_DUTY] = 0;
    }
}

void profile_load(const char *path, Profile *ret) {
    CLEANUP(buffer_clear) Buffer buffer = {0};
    int r = file_read(path, &buffer);

    if (r == 0) {
        profile_parse(path, buffer.data, buffer.size, ret);
        return;
    }
    *ret = (Profile){.match_in_doubt = true};
    strlist_add(&ret->errors, "%s: %s", path, file_strerror(r));
}

char *profile_check_setting(const char *name, const char *value, Key *ret) {
    CLEANUP(profile_clear) Profile profile = {0};
    Parser parser = {NULL, &profile};
    IniLine line = {.section = section_of(nearest_key(name).best), .key = name, .value = value};

    for (*ret = 0; *ret < KEY_COUNT && !strcaseeq(name, key_table[*ret].name);)
        ++*ret;
    if (streq(line.section, "Match"))
        line.section = "Panel";
    if (*ret == KEY_COUNT)
        explain_stray_line(&parser, &line);
    else if (value)
        assign(&parser, &line, *ret);
    return profile.errors.count > 0 ? xstrdup(profile.errors.items[0]) : NULL;
}

bool profile_sets_keys(const Profile *profile) {
    for (Key key = 0; key < KEY_COUNT; key++)
        if (profile->lines[key] > 0)
            return true;
    return false;
}

void profile_clear(Profile *profile) {
    match_clear(&profile->match);
    strlist_clear(&profile->errors);
    strlist_clear(&profile->warnings);
}
