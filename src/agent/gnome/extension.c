/* SPDX-License-Identifier: MIT */
#include "gnome/extension.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "desktop/peer.h"
#include "paneld/config/file.h"
#include "paneld/linux/log.h"

#define EXTENSIONS SHELL ".Extensions"
#define NOTIFICATIONS "org.freedesktop.Notifications"
#define ANNOUNCEMENT \
    "paneld has turned on its GNOME Shell extension. To turn that off for good, use the " \
    "Extensions app, or run: gnome-extensions disable " EXTENSION_UUID

/* Of the shell's ExtensionState. */
enum {
    STATE_ACTIVE = 1,
    STATE_ERROR = 3,
    STATE_OUT_OF_DATE = 4
};

int extension_watch(sd_bus *bus, Listener *listener) {
    int r = sd_bus_add_match(bus, NULL, BUS_MATCH_OWNER(SHELL), peer_on_change, listener);

    if (r < 0)
        return r;
    return sd_bus_add_match(bus, NULL,
                            "type='signal',sender='" SHELL "',interface='" EXTENSIONS
                            "',member='ExtensionStateChanged',arg0='" EXTENSION_UUID "'",
                            peer_on_change, listener);
}

/* The extension removes this file when it is uninstalled. NULL for a user with no home. */
static char *mark_path(void) {
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");

    if (state && *state == '/')
        return xasprintf("%s/paneld-extension-enabled", state);
    return home ? xasprintf("%s/.local/state/paneld-extension-enabled", home) : NULL;
}

/* False if it was there already, or cannot be made. */
static bool make_mark(char *path) {
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, 0700);
    }

    CLEANUP_CLOSE int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0644);
    return fd >= 0;
}

static void announce(sd_bus *bus) {
    log_info(ANNOUNCEMENT);
    sd_bus_call_method_async(bus, NULL, NOTIFICATIONS, "/org/freedesktop/Notifications",
                             NOTIFICATIONS, "Notify", NULL, NULL, "susssasa{sv}i", "paneld", 0,
                             "display-brightness-symbolic",
                             "paneld now sets the screen's brightness", ANNOUNCEMENT, 0, 0, -1);
}

/* The mark comes first: without it, each login would undo the user's "off". A shell that is slow to
 * answer still acts, so only its refusal takes the mark back. */
static void turn_on_once(sd_bus *bus) {
    CLEANUP_FREE char *mark = mark_path();
    CLEANUP(json_object_putp) json_object *done = NULL;

    if (!mark || !make_mark(mark))
        return;
    if (peer_ask(bus, SHELL, SHELL_PATH, EXTENSIONS, "EnableExtension", EXTENSION_UUID, &done) <
            0 ||
        json_object_get_boolean(done))
        announce(bus);
    else
        unlink(mark);
}

int extension_attend(sd_bus *bus, const char **ret) {
    CLEANUP(json_object_putp) json_object *info = NULL;

    int r = peer_ask(bus, SHELL, SHELL_PATH, EXTENSIONS, "GetExtensionInfo", EXTENSION_UUID, &info);
    double state = json_number(info, "state");

    if (state > 0 && state != STATE_OUT_OF_DATE)
        turn_on_once(bus);
    *ret = state == 0                   ? "missing"
           : state == STATE_ACTIVE      ? "active"
           : state == STATE_ERROR       ? "failed"
           : state == STATE_OUT_OF_DATE ? "outdated"
                                        : "off";
    return r;
}
