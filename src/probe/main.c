/* SPDX-License-Identifier: MIT */
/*
 * paneld-probe reads Intel's VBT and the state of self refresh from debugfs, which only root may.
 *
 * udev runs it for a connector or its backlight, and imports what it prints. udev's programs may
 * not mount anything, and must not wait. So if the table is out of reach, a rule starts
 * paneld-probe.service, whose --fetch leaves a copy under /run and has udev try again.
 */
#include <errno.h>
#include <glob.h>
#include <stdio.h>
#include <sys/mount.h>

#include "paneld/config/file.h"
#include "paneld/config/keys.h"
#include "paneld/firmware/vbt.h"
#include "paneld/linux/self-refresh.h"
#include "paneld/util/text.h"

#define COPIES "/run/paneld-probe"
#define FETCH_TRIES 12
#define FETCH_PAUSE_US 250000

static int read_table(unsigned long card, Buffer *ret) {
    CLEANUP_FREE char *path = xasprintf(DEBUGFS "/dri/%lu/i915_vbt", card);

    return file_read(path, ret);
}

static char *copy_path(unsigned long card) {
    return xasprintf(COPIES "/card%lu.vbt", card);
}

static bool has_debugfs(void) {
    return access(DEBUGFS "/dri", F_OK) == 0;
}

/* These two add the table to debugfs only after they have announced their connectors. */
static bool is_intel(unsigned long card) {
    CLEANUP_FREE char *link = xasprintf("/sys/class/drm/card%lu/device/driver", card);
    CLEANUP_FREE char *driver = realpath(link, NULL);

    return driver && (streq(strrchr(driver, '/'), "/i915") || streq(strrchr(driver, '/'), "/xe"));
}

/* A second panel has another entry in the table. */
static bool is_first_panel(const char *connector, unsigned long card) {
    CLEANUP_FREE char *pattern = xasprintf("/sys/class/drm/card%lu-{eDP,LVDS,DSI}-*", card);
    glob_t found;

    if (glob(pattern, GLOB_BRACE, NULL, &found) != 0)
        return true;

    bool first = streq(strrchr(found.gl_pathv[0], '/'), strrchr(connector, '/'));
    globfree(&found);
    return first;
}

static void print_table(const char *connector, const Buffer *table) {
    CLEANUP_FREE char *path = xasprintf("%s/edid", connector);
    CLEANUP(buffer_clear) Buffer edid = {0};
    bool has_id =
        file_read(path, &edid) == 0 && edid.size >= VBT_PANEL_ID_OFFSET + VBT_PANEL_ID_SIZE;
    Vbt vbt;
    const char *fault = vbt_parse((uint8_t *)table->data, table->size,
                                  has_id ? (uint8_t *)edid.data + VBT_PANEL_ID_OFFSET : NULL, &vbt);
    CLEANUP_FREE char *text = vbt_format(&vbt);

    printf("%s=%s\n", fault ? PROPERTY_VBT_FAULT : PROPERTY_VBT, fault ? fault : text);
}

/* syspath is .../drm/cardN/cardN-NAME, or a backlight in there. */
static void probe(const char *syspath) {
    const char *number = text_after(strstr(syspath, "/drm/card"), "/drm/card");
    const char *name = number ? strchr(number, '/') : NULL;
    CLEANUP(buffer_clear) Buffer table = {0};

    if (!name)
        return;

    unsigned long card = strtoul(number, NULL, 10);
    CLEANUP_FREE char *connector = xstrndup(syspath, (size_t)(strchrnul(name + 1, '/') - syspath));
    CLEANUP_FREE char *copy = copy_path(card);
    SelfRefresh self_refresh = self_refresh_read(strrchr(connector, '/') + 1);
    if (self_refresh != SELF_REFRESH_UNKNOWN)
        printf(PROPERTY_SELF_REFRESH "=%s\n", self_refresh_names[self_refresh]);
    if (!is_first_panel(connector, card))
        return;

    int r = read_table(card, &table);
    /* A copy may be that of another card, which had this number before. */
    if (r == -ENOENT && !has_debugfs() && !streq(getenv("ACTION"), "add"))
        r = file_read(copy, &table);
    if (r == 0)
        print_table(connector, &table);
    else if (r != -ENOENT)
        printf(PROPERTY_VBT_FAULT "=%s\n", file_strerror(r));
    else if (!has_debugfs() || is_intel(card))
        puts(PROPERTY_VBT_PENDING "=1");
}

/* Returns whether there is a table. */
static bool fetch_card(unsigned long card) {
    CLEANUP_FREE char *copy = copy_path(card);
    CLEANUP(buffer_clear) Buffer table = {0};
    int r = read_table(card, &table);

    for (int tries = 0; tries < FETCH_TRIES && r == -ENOENT && (is_intel(card) || tries < 2);
         tries++) {
        usleep(FETCH_PAUSE_US);
        r = read_table(card, &table);
    }
    if (r == 0)
        r = file_write(copy, table.data, table.size);
    if (r < 0)
        unlink(copy);
    return r == 0;
}

/* The service has mounts of its own, so debugfs stays unmounted for everyone else. Fails if no card
 * has a table, which spares udev another round. */
static int fetch(void) {
    bool any = false;
    glob_t cards;

    if (!has_debugfs() &&
        mount("debugfs", DEBUGFS, "debugfs", MS_NOSUID | MS_NODEV | MS_NOEXEC, NULL) < 0) {
        perror("paneld-probe: cannot mount debugfs, so the VBT stays unread");
        return EXIT_FAILURE;
    }
    if (glob("/sys/class/drm/card{[0-9],[0-9][0-9]}", GLOB_BRACE, NULL, &cards) != 0)
        return EXIT_FAILURE;
    for (size_t i = 0; i < cards.gl_pathc; i++)
        any |= fetch_card(strtoul(cards.gl_pathv[i] + strlen("/sys/class/drm/card"), NULL, 10));
    globfree(&cards);
    return any ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv) {
    if (argc == 2 && streq(argv[1], "--fetch"))
        return fetch();
    if (argc != 2 || *argv[1] != '/') {
        fputs("Usage: paneld-probe SYSPATH | --fetch\nudev runs this; see paneld(8).\n", stderr);
        return EXIT_USAGE;
    }
    probe(argv[1]);
    return EXIT_SUCCESS;
}
