/* SPDX-License-Identifier: MIT */
#include "paneld/agent/kwin-settings.h"

#include "paneld/config/file.h"
#include "paneld/linux/json.h"
#include "paneld/linux/log.h"
#include "paneld/util/text.h"

#define FILE_NAME "kwinoutputconfig.json"

static sd_event_source *source;
static char *summary;

static char *config_directory(void) {
    const char *own = getenv("XDG_CONFIG_HOME"), *home = getenv("HOME");

    return own && *own ? xstrdup(own) : xasprintf("%s/.config", home ? home : "");
}

/* The file has the brightness too, and a ramp must not run kscreen-doctor at each step. */
static bool update_summary(void) {
    CLEANUP_FREE char *directory = config_directory();
    CLEANUP_FREE char *path = xasprintf("%s/" FILE_NAME, directory);
    CLEANUP(buffer_clear) Buffer text = {0};
    CLEANUP(json_object_putp)
    json_object *sections = file_read(path, &text) < 0 ? NULL : json_tokener_parse(text.data);
    char *latest = NULL;

    if (!sections)
        return false;
    JSON_FOREACH(section, sections)
        JSON_FOREACH(output, json_member(section, "data"))
            text_append(&latest, "%s %s %s\n", json_text(output, "automaticBrightness"),
                        json_text(output, "vrrPolicy"), json_text(output, "highDynamicRange"));
    return string_replace(&summary, latest);
}

static int on_saved(UNUSED sd_event_source *event_source, const struct inotify_event *event,
                    void *userdata) {
    Listener *listener = userdata;

    if (event->len > 0 && streq(event->name, FILE_NAME) && update_summary())
        listener->changed(listener);
    return 0;
}

void kwin_settings_watch(Listener *listener) {
    CLEANUP_FREE char *directory = config_directory();
    int r = sd_event_add_inotify(listener->event, &source, directory, IN_CLOSE_WRITE | IN_MOVED_TO,
                                 on_saved, listener);

    if (r < 0)
        log_warning_errno(r, "Cannot watch %s for changes of KWin's settings", directory);
    update_summary();
}

void kwin_settings_unwatch(void) {
    source = sd_event_source_disable_unref(source);
    string_replace(&summary, NULL);
}
