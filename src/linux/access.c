/* SPDX-License-Identifier: MIT */
#include "paneld/linux/access.h"

#include <errno.h>
#include <unistd.h>

#define BY_UDEV "; 90-paneld-access.rules gives it to the user paneld"

static void check(const char *path, const char *to, const char *remedy, StrList *warnings) {
    if (access(path, W_OK) < 0 && (errno == EACCES || errno == EPERM || errno == EROFS))
        strlist_add(warnings, "no permission to %s %s (%s)%s", to, path, strerror(errno), remedy);
}

void access_check(const char *root, const Connector *connector, const Backlight *backlight,
                  StrList *warnings) {
    CLEANUP_FREE char *state = xasprintf("%s/var/lib/paneld", root);

    if (backlight)
        check(backlight->level.path, "write", BY_UDEV, warnings);
    check(connector->card_node, "change the console's rate through", BY_UDEV, warnings);
    check(state, "save state in", "", warnings);
}
