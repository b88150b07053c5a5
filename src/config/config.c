/* SPDX-License-Identifier: MIT */
#include "paneld/config/config.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <sys/stat.h>

#include "paneld/config/keys.h"
#include "paneld/util/text.h"

#define SHIPPED_DIRECTORY "/usr/share/paneld/panels.d"

typedef enum Layer {
    LAYER_SHIPPED,
    LAYER_REPLACED,
    LAYER_GLOBAL,
    LAYER_LOCAL
} Layer;

typedef struct Loader {
    const Identity *identities;
    Config *configs; /* one for each identity */
    bool *has_shipped_datasheet;
    size_t count;
    Config common; /* what is found in the files, whichever panel they are for */
} Loader;

/* Hidden files, notes, and the copies that editors, packages and users keep: mine.conf.old. */
static bool is_set_aside(const char *name) {
    return *name == '.' || fnmatch("README*", name, FNM_CASEFOLD) == 0 ||
           (fnmatch("*.conf?*", name, 0) == 0 && fnmatch("*.conf.txt", name, FNM_CASEFOLD) != 0 &&
            fnmatch("*.config", name, 0) != 0);
}

/* Adds the names of the *.conf files in directory, in order. */
static void list_files(Config *config, const char *directory, StrList *names) {
    DIR *dir = opendir(directory);

    if (!dir) {
        if (errno != ENOENT)
            strlist_add(&config->errors, "%s: %s", directory, strerror(errno));
        return;
    }
    for (const struct dirent *entry; (entry = readdir(dir));) {
        if (fnmatch("*.conf", entry->d_name, FNM_PERIOD) == 0)
            strlist_add(names, "%s", entry->d_name);
        else if (!is_set_aside(entry->d_name))
            strlist_add(&config->warnings, "%s/%s: ignored, since its name does not end in .conf",
                        directory, entry->d_name);
    }
    closedir(dir);
    strlist_sort(names);
}

void config_stamp_files(const char *root, StrList *ret) {
    CLEANUP_FREE char *local = xasprintf("%s" CONFIG_LOCAL_DIRECTORY, root);
    CLEANUP(strlist_clear) StrList names = {0};
    CLEANUP(config_clear) Config faults = {0};
    struct stat st;

    list_files(&faults, local, &names);
    for (size_t i = 0; i <= names.count; i++) {
        CLEANUP_FREE char *path = i < names.count ? xasprintf("%s/%s", local, names.items[i])
                                                  : xasprintf("%s" CONFIG_GLOBAL_FILE, root);

        if (stat(path, &st) == 0)
            strlist_add(ret, "%ju/%jd/%jd.%ld %s", (uintmax_t)st.st_ino, (intmax_t)st.st_size,
                        (intmax_t)st.st_mtim.tv_sec, st.st_mtim.tv_nsec, path);
    }
}

bool config_origin_is_local(const char *origin) {
    return origin &&
           (strstr(origin, CONFIG_GLOBAL_FILE ":") || strstr(origin, CONFIG_LOCAL_DIRECTORY "/"));
}

/* Takes over origin. */
static void lay_over(Config *config, Key key, const Settings *from, Source source, char *origin) {
    CLEANUP_FREE char *before = key_format(key, &config->settings);

    key_copy(key, from, &config->settings);
    config->settings.sources[key] = source;

    CLEANUP_FREE char *after = key_format(key, &config->settings);
    if (config_origin_is_local(config->origins[key]) && !streq(before, after))
        strlist_add(&config->overruled, "%s: %s=%s has no effect on this panel, since %s sets %s",
                    config->origins[key], key_table[key].name, before, origin, after);
    string_replace(&config->origins[key], origin);
}

void config_apply_profile(Config *config, const char *path, const Profile *profile) {
    Source source = profile->lines[KEY_MODEL] > 0 ? SOURCE_PROFILE : SOURCE_OVERRIDE;

    for (Key key = 0; key < KEY_COUNT; key++)
        if (profile->lines[key] > 0)
            lay_over(config, key, &profile->settings, source,
                     xasprintf("%s:%u", path, profile->lines[key]));
}

/* Returns whether the file is for this panel. */
static bool merge(Loader *loader, size_t index, const char *path, const Profile *profile,
                  Layer layer) {
    CLEANUP_FREE char *reason = match_test(&profile->match, &loader->identities[index]);
    Config *config = &loader->configs[index];
    bool shipped = layer == LAYER_SHIPPED || layer == LAYER_REPLACED;
    bool names_model = profile->lines[KEY_MODEL] > 0;

    if (!reason)
        return false;
    for (Key key = 0; key < KEY_COUNT; key++) {
        if (profile->lines[key] > 0 && names_model &&
            (shipped || !loader->has_shipped_datasheet[index])) {
            key_copy(key, &profile->settings, &config->datasheet);
            config->datasheet.sources[key] = SOURCE_PROFILE;
        }
    }
    if (layer != LAYER_REPLACED)
        config_apply_profile(config, path, profile);
    loader->has_shipped_datasheet[index] |= names_model && shipped;
    if (names_model && layer != LAYER_REPLACED)
        string_replace(&config->match_reason, xasprintf("%s applies: %s", path, reason));
    return true;
}

static void note_near_misses(Loader *loader, const char *path, const Match *match) {
    for (size_t i = 0; i < loader->count; i++) {
        CLEANUP_FREE char *miss = match_find_near_miss(match, &loader->identities[i]);

        if (miss)
            strlist_add(&loader->configs[i].warnings,
                        "%s: it nearly matches this panel, and is not used: %s", path, miss);
    }
}

/* A file must never reach more panels than its author meant. Returns NULL if it is safe to use. */
static const char *why_unusable(const Profile *profile, Layer layer, bool shadows_shipped) {
    bool for_all = match_is_empty(&profile->match);

    if (layer == LAYER_GLOBAL && !for_all)
        return "it applies to every panel; a file with a [Match] belongs in panels.d";
    if (profile->match_in_doubt || (layer != LAYER_GLOBAL && for_all && profile->errors.count > 0))
        return "its errors leave in doubt which panels it is for";
    if (for_all && profile->lines[KEY_MODEL] > 0 && layer != LAYER_GLOBAL)
        return "it names a Model, and has no [Match] to say which panel that is";
    if (for_all && shadows_shipped && profile_sets_keys(profile))
        return "it has a shipped profile's name, and no [Match] to say which panel it is for";
    return NULL;
}

static void load_file(Loader *loader, const char *path, Layer layer, bool shadows_shipped) {
    CLEANUP(profile_clear) Profile profile;
    Config *config = &loader->common;
    bool is_used = false;

    profile_load(path, &profile);
    const char *fault = why_unusable(&profile, layer, shadows_shipped);
    if (layer != LAYER_REPLACED) {
        config->file_count++;
        strlist_extend(&config->errors, &profile.errors);
        strlist_extend(&config->warnings, &profile.warnings);
        if (fault && profile_sets_keys(&profile))
            strlist_add(&config->errors, "%s: the whole file is ignored: %s", path, fault);
    }
    for (size_t i = 0; i < loader->count && !fault; i++)
        is_used |= merge(loader, i, path, &profile, layer);
    if (layer == LAYER_LOCAL && !fault && !is_used && !shadows_shipped)
        note_near_misses(loader, path, &profile.match);
}

/* A broken or empty file leaves the shipped one in force. A link to /dev/null masks it. */
static bool replaces_shipped(Config *config, const char *path) {
    CLEANUP(profile_clear) Profile profile = {0};
    struct stat st;

    if (stat(path, &st) < 0)
        return false;
    if (S_ISCHR(st.st_mode))
        return true;
    profile_load(path, &profile);
    if (profile.errors.count == 0 && !profile_sets_keys(&profile))
        strlist_add(&config->warnings,
                    "%s: sets nothing, so the shipped profile stays; to mask that, make this file "
                    "a link to /dev/null",
                    path);
    return profile.errors.count == 0 && profile_sets_keys(&profile) &&
           !why_unusable(&profile, LAYER_LOCAL, true);
}

static bool exists_in(const char *directory, const char *name) {
    CLEANUP_FREE char *path = xasprintf("%s/%s", directory, name);
    struct stat st;

    return lstat(path, &st) == 0 || (errno != ENOENT && errno != ENOTDIR);
}

static void load_shipped(Loader *loader, const char *directory, const char *local) {
    CLEANUP(strlist_clear) StrList names = {0};

    list_files(&loader->common, directory, &names);
    for (size_t i = 0; i < names.count; i++) {
        CLEANUP_FREE char *path = xasprintf("%s/%s", directory, names.items[i]);
        CLEANUP_FREE char *twin = xasprintf("%s/%s", local, names.items[i]);

        load_file(loader, path,
                  replaces_shipped(&loader->common, twin) ? LAYER_REPLACED : LAYER_SHIPPED, false);
    }
}

static void load_layers(Loader *loader, const char *root) {
    CLEANUP_FREE char *shipped = xasprintf("%s" SHIPPED_DIRECTORY, root);
    CLEANUP_FREE char *prefixed = xasprintf("%s" PROFILE_DIRECTORY, root);
    CLEANUP_FREE char *global = xasprintf("%s" CONFIG_GLOBAL_FILE, root);
    CLEANUP_FREE char *local = xasprintf("%s" CONFIG_LOCAL_DIRECTORY, root);
    CLEANUP(strlist_clear) StrList names = {0};
    Config *common = &loader->common;

    load_shipped(loader, shipped, local);
    if (!streq(prefixed, shipped))
        load_shipped(loader, prefixed, local);
    if (common->file_count == 0)
        strlist_add(&common->warnings, "%s: no profiles are installed", prefixed);
    if (exists_in(root, &(CONFIG_GLOBAL_FILE)[1]))
        load_file(loader, global, LAYER_GLOBAL, false);

    list_files(common, local, &names);
    for (size_t i = 0; i < names.count; i++) {
        CLEANUP_FREE char *path = xasprintf("%s/%s", local, names.items[i]);

        load_file(loader, path, LAYER_LOCAL,
                  exists_in(shipped, names.items[i]) || exists_in(prefixed, names.items[i]));
    }
}

void config_load(const char *root, const Identity *identities, size_t count, Config *ret) {
    CLEANUP_FREE bool *has_shipped_datasheet = xcalloc(count, sizeof(bool));
    Loader loader = {.identities = identities,
                     .configs = ret,
                     .has_shipped_datasheet = has_shipped_datasheet,
                     .count = count};

    for (size_t i = 0; i < count; i++)
        ret[i] = (Config){.settings = settings_default, .datasheet = settings_default};
    load_layers(&loader, root);
    for (size_t i = 0; i < count; i++) {
        ret[i].file_count = loader.common.file_count;
        strlist_extend(&ret[i].errors, &loader.common.errors);
        strlist_extend(&ret[i].warnings, &loader.common.warnings);
    }
    config_clear(&loader.common);
}

static void apply_property(Config *config, const char *device, const char *name,
                           const char *value) {
    static const char *const others[] = {PROPERTY_IGNORE,      PROPERTY_INTERNAL,
                                         PROPERTY_VBT,         PROPERTY_VBT_FAULT,
                                         PROPERTY_VBT_PENDING, PROPERTY_SELF_REFRESH};
    Suggestion near = {.word = name};

    for (Key key = 0; key < KEY_COUNT; key++) {
        suggestion_consider(&near, key_table[key].udev_name);
        if (!streq(name, key_table[key].udev_name))
            continue;

        Settings parsed = {0};
        CLEANUP_FREE char *fault = key_parse(key, value, &parsed);
        if (fault)
            strlist_add(&config->warnings, "udev: %s=%s on %s: %s", name, value, device, fault);
        else
            lay_over(config, key, &parsed, SOURCE_OVERRIDE,
                     xasprintf("udev: %s on %s", name, device));
        return;
    }
    for (size_t i = 0; i < ARRAY_SIZE(others); i++) {
        suggestion_consider(&near, others[i]);
        if (streq(name, others[i]))
            return;
    }
    if (suggestion_is_near(&near))
        strlist_add(&config->warnings, "udev: unknown property %s on %s; did you mean %s?", name,
                    device, near.best);
    else
        strlist_add(&config->warnings,
                    "udev: unknown property %s on %s; 'man paneld.conf' lists them", name, device);
}

void config_apply_udev(Config *config, const char *device, const StrList *properties) {
    for (size_t i = 0; i < properties->count; i++) {
        CLEANUP_FREE char *copy = xstrdup(properties->items[i]);
        char *value = copy;
        const char *name = strsep(&value, "=");

        apply_property(config, device, name, value ? value : "");
    }
}

/* This layer comes last, since the backlight is chosen by the others, and fills only their gaps. */
static void offer(Config *config, Key key, double value, const char *origin) {
    const KeyInfo *info = &key_table[key];

    if (config->settings.sources[key] != SOURCE_DEFAULT || value < info->min || value > info->max)
        return;
    memcpy((char *)&config->settings + info->offset, &value, sizeof(value));
    config->settings.sources[key] = SOURCE_MACHINE;
    config->origins[key] = xstrdup(origin);
}

static void apply_machine(Config *config, const Edid *edid, const Machine *machine) {
    CLEANUP_FREE char *origin =
        xasprintf("the EDID: %s", luminance_source_name(edid->facts.luminance_source));
    Drive drive = machine_drive(machine, edid);

    offer(config, KEY_LUMINANCE, edid->facts.luminance_nits, origin);
    if (drive.kind != LIGHT_OLED)
        offer(config, KEY_WATTS, edid->facts.backlight_watts, origin);
    offer(config, KEY_PWM_FREQUENCY, drive.pwm_hz, "the VBT");
    if (drive.min_origin)
        offer(config, KEY_DRIVER_MIN, drive.min_percent, drive.min_origin);
}

/* The limits may come from several files, so no single file can be checked for this. */
static void check_timing_limits(Config *config) {
    Key missing = rates_missing_limit(&config->settings);

    if (missing != KEY_COUNT && missing != KEY_MIN_CLOCK)
        strlist_add(&config->errors,
                    "%s: MinPixelClockKHz needs all the other timing limits, and %s is missing; no "
                    "rate is derived from it",
                    config->origins[KEY_MIN_CLOCK], key_table[missing].name);
}

void config_resolve(Config *config, const Edid *edid, const Machine *machine, Limits *ret) {
    keys_follow(&config->settings);
    apply_machine(config, edid, machine);
    limits_resolve(&config->settings, edid, machine, ret);
    limits_check(&config->settings, ret, &config->datasheet, config->origins, &config->warnings);
    check_timing_limits(config);
    if (!config->origins[KEY_MIN_DUTY] && config->origins[KEY_RATED_MIN_DUTY]) {
        config->settings.min_duty_percent = ret->floor_percent;
        config->settings.sources[KEY_MIN_DUTY] = config->settings.sources[KEY_RATED_MIN_DUTY];
        config->origins[KEY_MIN_DUTY] = xasprintf("from %s", config->origins[KEY_RATED_MIN_DUTY]);
    }
    config->settings.policy.enforce_floor = ret->enforce_floor;
    config->settings.policy.refresh_mode = ret->refresh_mode;
}

void config_gather_warnings(Config *config, const Edid *edid) {
    strlist_extend(&config->warnings, &config->errors);
    strlist_extend(&config->warnings, &edid->warnings);
}

void config_copy(const Config *from, Config *ret) {
    *ret = (Config){
        .settings = from->settings,
        .datasheet = from->datasheet,
        .match_reason = from->match_reason ? xstrdup(from->match_reason) : NULL,
        .file_count = from->file_count,
    };
    for (Key key = 0; key < KEY_COUNT; key++)
        ret->origins[key] = from->origins[key] ? xstrdup(from->origins[key]) : NULL;
    strlist_extend(&ret->errors, &from->errors);
    strlist_extend(&ret->warnings, &from->warnings);
    strlist_extend(&ret->overruled, &from->overruled);
}

void config_clear(Config *config) {
    for (Key key = 0; key < KEY_COUNT; key++)
        free(config->origins[key]);
    free(config->match_reason);
    strlist_clear(&config->errors);
    strlist_clear(&config->warnings);
    strlist_clear(&config->overruled);
    *config = (Config){0};
}
