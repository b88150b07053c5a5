/* SPDX-License-Identifier: MIT */
/* Whole files, with a size limit. Functions return 0 or a negative errno. */
#pragma once

#include <unistd.h>

#include "paneld/util/base.h"

/* For any file that paneld reads. The largest real ones, from xrandr --verbose, have 100 KiB. */
#define FILE_SIZE_MAX ((size_t)1024 * 1024)

static inline void closep(const int *fd) {
    if (*fd >= 0)
        close(*fd);
}
#define CLEANUP_CLOSE CLEANUP(closep)

typedef struct Buffer {
    char *data; /* with a NUL after it */
    size_t size;
} Buffer;

void buffer_clear(Buffer *buffer);

/* Appends what one read gives, and returns its size. Past FILE_SIZE_MAX that is -EFBIG. */
ssize_t buffer_read(Buffer *buffer, int fd);

/* Reads to the end. */
int file_read_fd(int fd, Buffer *ret);

/* Never blocks: anything but a regular file or /dev/null gives -EISDIR or -EBADFD. */
int file_read(const char *path, Buffer *ret);

/* Replaces path in one step, and leaves it as it was on failure. */
int file_write(const char *path, const void *data, size_t size);

/* The same for a person's file, which keeps its mode, its owner, and any link that leads to it. */
int file_rewrite(const char *path, const void *data, size_t size);

const char *file_strerror(int error);
