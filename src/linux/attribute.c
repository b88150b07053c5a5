/* SPDX-License-Identifier: MIT */
#include "paneld/linux/attribute.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "paneld/util/text.h"

Attribute attribute_make(const char *directory, const char *name) {
    return (Attribute){.path = xasprintf("%s/%s", directory, name), .fd = -1};
}

static void let_go(Attribute *a) {
    if (a->fd >= 0)
        close(a->fd);
    a->fd = -1;
}

void attribute_finish(Attribute *a) {
    let_go(a);
    free(a->path);
}

/* The device may have gone, and another may have its path by the next try. */
static int give_up(Attribute *a) {
    int r = -errno;

    let_go(a);
    return r;
}

static bool ensure_open(Attribute *a, bool for_writing) {
    struct stat st;

    if (a->fd >= 0 && (a->writable || !for_writing) && fstat(a->fd, &st) == 0 && st.st_nlink > 0)
        return true;
    let_go(a);
    a->fd = open(a->path, (for_writing ? O_RDWR : O_RDONLY) | O_CLOEXEC);
    a->writable = for_writing;
    return a->fd >= 0;
}

int attribute_read_text(Attribute *a, char **ret) {
    char text[256] = "";

    if (!ensure_open(a, false) || pread(a->fd, text, sizeof(text) - 1, 0) < 0)
        return give_up(a);
    *ret = xstrdup(text_trim(text));
    return 0;
}

int attribute_read(Attribute *a, uint32_t *ret) {
    CLEANUP_FREE char *digits = NULL;
    char *end = NULL;

    int r = attribute_read_text(a, &digits);
    if (!digits)
        return r;

    long long value = strtoll(digits, &end, 10);
    if (end == digits || *end || value < 0 || value > INT32_MAX)
        return -EBADMSG;
    *ret = (uint32_t)value;
    return 0;
}

int attribute_write(Attribute *a, uint32_t value) {
    char text[16];
    int length = snprintf(text, sizeof(text), "%" PRIu32 "\n", value);

    if (!ensure_open(a, true) || pwrite(a->fd, text, (size_t)length, 0) < 0)
        return give_up(a);
    /* sysfs ignores this, but a plain file in its place would keep the tail of a longer number. */
    if (ftruncate(a->fd, length) < 0)
        let_go(a);
    return 0;
}
