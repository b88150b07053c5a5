/* SPDX-License-Identifier: MIT */
/* config. */
#include "config-change.h"
#include "output.h"
#include "paneld/config/keys.h"

/* For the shells' completion: the words that can come next. */
static int print_choices(Key key) {
    CLEANUP(strlist_clear) StrList words = {0};

    if (key < KEY_COUNT)
        key_list_choices(key, &words);
    for (Key each = 0; each < KEY_COUNT && key == KEY_COUNT; each++)
        strlist_add(&words, "%s", key_table[each].name);
    for (size_t i = 0; i < words.count; i++)
        print_line("%s", words.items[i]);
    return EXIT_SUCCESS;
}

static void add_setting(json_object *settings, const Configured *c, Key key) {
    CLEANUP_FREE char *value = key_format(key, &c->config->settings);
    json_object *setting = json_object_new_object();

    json_object_object_add(setting, "value", json_new_text(value));
    json_object_object_add(setting, "origin", json_new_text(configured_origin(c, key)));
    json_object_object_add(settings, key_table[key].name, setting);
}

static void print_settings(const json_object *settings) {
    json_object_object_foreach(settings, name, setting) {
        CLEANUP_FREE char *line = xasprintf("%s=%s", name, json_text(setting, "value"));

        print_line("%-32s %s", line, json_text(setting, "origin"));
    }
}

/* Shows one key, or all of them for KEY_COUNT. */
static int show(const Options *options, Key only, StrList *notes) {
    CLEANUP(json_object_putp) json_object *result = json_object_new_object();
    json_object *settings = json_object_new_object();
    CLEANUP(configured_clear) Configured c;
    int status = configured_load(options, &c);

    json_object_object_add(result, "connector",
                           json_new_text(c.connector ? c.connector->name : NULL));
    json_object_object_add(result, "settings", settings);
    if (status != EXIT_SUCCESS)
        return status;
    for (Key key = 0; key < KEY_COUNT; key++)
        if (only == KEY_COUNT || key == only)
            add_setting(settings, &c, key);
    for (size_t i = 0; i < c.config->errors.count; i++)
        strlist_add(notes, "Error: %s", c.config->errors.items[i]);
    json_object_object_add(result, "notes", json_new_texts(notes));

    if (options->json) {
        print_json(result);
        return EXIT_SUCCESS;
    }
    print_settings(settings);
    for (size_t i = 0; i < notes->count; i++)
        print_line("%s", notes->items[i]);
    return EXIT_SUCCESS;
}

int command_config(const Options *options) {
    CLEANUP_FREE char *name = options->argument_count > 0 ? xstrdup(options->arguments[0]) : NULL;
    const char *value = options->argument_count > 1 ? options->arguments[1] : NULL;
    CLEANUP(strlist_clear) StrList notes = {0};
    Key key = KEY_COUNT;

    /* As in a file: KEY=VALUE. */
    char *equals = name && !value ? strchr(name, '=') : NULL;
    if (equals) {
        *equals = '\0';
        value = equals + 1;
    }

    CLEANUP_FREE char *fault = name ? profile_check_setting(name, value, &key) : NULL;
    if (options->unset && !options->choices && (!name || value))
        return fail(EXIT_USAGE, "--unset takes a key, and no value");
    if (fault)
        return fail(EXIT_USAGE, "%s", fault);
    if (options->choices)
        return print_choices(key);
    if ((value || options->unset) && config_change(options, key, value, &notes) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    if (name && !value && !options->unset && !options->json)
        strlist_add(&notes, "%s.", key_table[key].help);
    return show(options, key, &notes);
}
