/* SPDX-License-Identifier: MIT */
#include "config-change.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "client.h"
#include "new-profile.h"
#include "output.h"
#include "paneld/config/edit.h"
#include "paneld/config/keys.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/bus.h"
#include "paneld/util/text.h"

/* The file that is changed. */
typedef struct Target {
    char *path;
    Buffer before;
    bool is_new;
} Target;

static void target_clear(Target *target) {
    free(target->path);
    buffer_clear(&target->before);
}

int configured_load(const Options *options, Configured *ret) {
    const Survey *survey = &ret->survey;

    *ret = (Configured){.config = &survey->files_alone};
    survey_take(options->root, &ret->survey);
    for (const Pairing *p = survey->pairings; p < survey->pairings + survey->count; p++) {
        if (!options->panel || client_names(options->panel, p->connector->name)) {
            ret->connector = p->connector;
            ret->config = &p->config;
            return EXIT_SUCCESS;
        }
    }
    if (options->panel)
        return fail(EXIT_FAILURE, "no panel is on %s; 'panelctl doctor' lists them",
                    options->panel);
    config_resolve(&ret->survey.files_alone, &(Edid){0}, &(Machine){0}, &(Limits){0});
    return EXIT_SUCCESS;
}

void configured_clear(Configured *configured) {
    survey_clear(&configured->survey);
}

const char *configured_origin(const Configured *configured, Key key) {
    return configured->config->origins[key] ? configured->config->origins[key] : "default";
}

/* The user's file that sets the key last, or NULL. A udev property may lie over it. */
static char *find_winning_file(const Options *options, const Configured *c, Key key) {
    const Edid *edid = c->connector ? &c->connector->edid : &(Edid){0};
    CLEANUP(config_clear) Config files;

    hardware_load_config(options->root, &edid, 1, &files);

    const char *origin = files.origins[key];
    return config_origin_is_local(origin)
               ? xstrndup(origin, (size_t)(strrchr(origin, ':') - origin))
               : NULL;
}

/* paneld.conf is for all panels, so one among several gets a file of its own. */
static int choose_target(const Options *options, const Configured *c, Key key, bool unsets,
                         Target *ret) {
    CLEANUP_FREE char *global = xasprintf("%s" CONFIG_GLOBAL_FILE, options->root);
    CLEANUP_FREE char *winner = find_winning_file(options, c, key);
    bool is_for_one = !unsets && options->panel && c->survey.count > 1 &&
                      c->connector->edid.valid && (!winner || streq(winner, global));
    CLEANUP_FREE char *model = is_for_one ? profile_name_model(&c->connector->edid) : NULL;

    ret->path = model
                    ? xasprintf("%s" CONFIG_LOCAL_DIRECTORY "/local-%s.conf", options->root, model)
                    : xstrdup(winner ? winner : global);

    int r = file_read(ret->path, &ret->before);
    ret->is_new = r == -ENOENT;
    if (!ret->is_new)
        return r < 0 ? fail(EXIT_FAILURE, "%s: %s", ret->path, file_strerror(r)) : EXIT_SUCCESS;
    ret->before.data = model ? profile_format_match(&c->connector->edid, true) : xstrdup("");
    ret->before.size = strlen(ret->before.data);
    return EXIT_SUCCESS;
}

static int take_back(const Target *t) {
    int r = !t->is_new            ? file_rewrite(t->path, t->before.data, t->before.size)
            : unlink(t->path) < 0 ? -errno
                                  : 0;

    return r < 0 ? fail(EXIT_FAILURE, "cannot put %s back: %s", t->path, file_strerror(r))
                 : fail(EXIT_FAILURE, "nothing was changed");
}

/* These two keys only give a first value, and a choice that was made by command outranks them. */
static void note_saved_choice(const json_object *live, Key key, StrList *notes) {
    const char *value = panel_setting(live, key_table[key].name);
    const char *mode = json_text(live, "refresh_mode");
    bool is_auto = json_flag(live, "auto_brightness");

    if (key == KEY_REFRESH_MODE && !streq(mode, value))
        strlist_add(notes, "The mode stays %s, as 'panelctl refresh' has chosen it.", mode);
    if (key == KEY_AUTO_BRIGHTNESS && is_auto != streq(value, "yes"))
        strlist_add(notes, "It stays %s, as 'panelctl auto' has chosen it.",
                    is_auto ? "on" : "off");
}

static int reload(const Options *options, Key key, StrList *notes) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    CLEANUP_BUS sd_bus *bus = NULL;

    if (bus_connect(sd_bus_open_system, &bus) < 0 || !bus_name_has_owner(bus, BUS_NAME)) {
        strlist_add(notes, "paneld is not running, and reads this when it starts.");
        return EXIT_SUCCESS;
    }
    if (client_reload(bus) != EXIT_SUCCESS)
        return EXIT_FAILURE;

    CLEANUP(json_object_putp) json_object *panels = client_list(bus, &error);
    const json_object *live = client_pick(panels, options->panel);
    strlist_add(notes, "paneld has read the change.");
    if (live)
        note_saved_choice(live, key, notes);
    if (live && key == KEY_DARKEST_PICTURE && !*json_text(live, "desktop"))
        strlist_add(notes, "The picture darkens only while paneld-agent runs in your desktop.");
    return EXIT_SUCCESS;
}

/* The text of a warning after its place, which an edit may have moved. */
static bool has_warning(const Config *config, const char *warning) {
    for (size_t i = 0; i < config->warnings.count; i++)
        if (streq(strstr(config->warnings.items[i], ": "), strstr(warning, ": ")))
            return true;
    return strlist_contains(&config->warnings, warning);
}

static int activate(const Options *options, const Configured *before, Key key, const Target *target,
                    StrList *notes) {
    CLEANUP(configured_clear) Configured after;
    CLEANUP_FREE char *old = key_format(key, &before->config->settings);

    if (configured_load(options, &after) != EXIT_SUCCESS)
        return EXIT_FAILURE;

    const Config *config = after.config;
    for (size_t i = 0; i < config->errors.count; i++)
        fail(EXIT_FAILURE, "%s", config->errors.items[i]);
    if (config->errors.count > 0)
        return EXIT_FAILURE;

    CLEANUP_FREE char *new = key_format(key, &config->settings);
    if (text_after(configured_origin(&after, key), "udev:"))
        strlist_add(notes, "%s is changed, but that udev property wins over every file.",
                    target->path);
    else if (*old && !streq(old, new))
        strlist_add(notes, "It was %s.", old);
    for (size_t i = 0; i < config->warnings.count; i++)
        if (!has_warning(before->config, config->warnings.items[i]))
            strlist_add(notes, "Warning: %s", config->warnings.items[i]);
    return reload(options, key, notes);
}

/* Two commands at once would each write the file without the other's change. */
static int lock_directory(const char *root) {
    CLEANUP_FREE char *path = xasprintf("%s" CONFIG_DIRECTORY, root);
    CLEANUP_FREE char *local = xasprintf("%s" CONFIG_LOCAL_DIRECTORY, root);

    mkdir(path, 0755);
    mkdir(local, 0755);

    int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0)
        flock(fd, LOCK_EX);
    return fd;
}

int config_change(const Options *options, Key key, const char *value, StrList *notes) {
    CLEANUP_CLOSE UNUSED int lock = lock_directory(options->root);
    CLEANUP(configured_clear) Configured before;
    CLEANUP(target_clear) Target target = {0};
    CLEANUP(buffer_clear) Buffer edited = {0};

    if (configured_load(options, &before) || choose_target(options, &before, key, !value, &target))
        return EXIT_FAILURE;

    const char *fault = config_edit(&target.before, key, value, &edited);
    if (fault)
        return fail(EXIT_FAILURE, "cannot change %s: %s", target.path, fault);
    if (!value && streq(edited.data, target.before.data)) {
        strlist_add(notes, "No file in " CONFIG_DIRECTORY " sets it, so nothing was changed.");
        return EXIT_SUCCESS;
    }

    int r = file_rewrite(target.path, edited.data, edited.size);
    if (r < 0)
        return fail(EXIT_FAILURE, "cannot write %s: %s%s", target.path, file_strerror(r),
                    r == -EACCES ? "; run this with sudo" : "");
    return activate(options, &before, key, &target, notes) == EXIT_SUCCESS ? EXIT_SUCCESS
                                                                           : take_back(&target);
}
