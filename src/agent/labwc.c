/* SPDX-License-Identifier: MIT */
#include "paneld/agent/labwc.h"

#include <glob.h>

#include "paneld/agent/wayland.h"
#include "paneld/linux/sysfs.h"

bool labwc_is_the_compositor(const Wayland *w) {
    CLEANUP_FREE char *directory = xasprintf("/proc/%d", (int)wayland_server(w));

    return sysfs_equals(directory, "comm", "labwc");
}

bool labwc_output_is_lit(const char *name) {
    CLEANUP(globfree) glob_t connectors = {0};
    bool lit = false;

    if (!name || !is_plain_word(name))
        return false;

    CLEANUP_FREE char *pattern = xasprintf("/sys/class/drm/card*-%s", name);
    glob(pattern, 0, NULL, &connectors);
    for (size_t i = 0; i < connectors.gl_pathc; i++)
        lit |= sysfs_equals(connectors.gl_pathv[i], "enabled", "enabled") &&
               sysfs_equals(connectors.gl_pathv[i], "dpms", "On");
    return lit;
}
