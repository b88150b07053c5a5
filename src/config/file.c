/* SPDX-License-Identifier: MIT */
#include "paneld/config/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#define CHUNK_SIZE 4096

void buffer_clear(Buffer *buffer) {
    free(buffer->data);
    *buffer = (Buffer){0};
}

ssize_t buffer_read(Buffer *buffer, int fd) {
    char chunk[CHUNK_SIZE];
    ssize_t n = TEMP_FAILURE_RETRY(read(fd, chunk, sizeof(chunk)));

    if (n < 0)
        return -errno;
    if (buffer->size + (size_t)n > FILE_SIZE_MAX)
        return -EFBIG;
    buffer->data = xrealloc(buffer->data, buffer->size + (size_t)n + 1);
    memcpy(buffer->data + buffer->size, chunk, (size_t)n);
    buffer->size += (size_t)n;
    buffer->data[buffer->size] = '\0';
    return n;
}

int file_read_fd(int fd, Buffer *ret) {
    CLEANUP(buffer_clear) Buffer buffer = {0};
    ssize_t n = 0;

    while ((n = buffer_read(&buffer, fd)) > 0)
        continue;
    if (n < 0)
        return (int)n;
    *ret = buffer;
    buffer = (Buffer){0};
    return 0;
}

int file_read(const char *path, Buffer *ret) {
    CLEANUP_CLOSE int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    struct stat st;

    if (fd < 0 || fstat(fd, &st) < 0)
        return -errno;
    if (S_ISDIR(st.st_mode))
        return -EISDIR;
    if (!S_ISREG(st.st_mode) && !(S_ISCHR(st.st_mode) && st.st_rdev == makedev(1, 3)))
        return -EBADFD;
    return file_read_fd(fd, ret);
}

static int write_all(int fd, const char *data, size_t size) {
    while (size > 0) {
        ssize_t n = write(fd, data, size);

        if (n < 0)
            return -errno;
        data += n;
        size -= (size_t)n;
    }
    return fsync(fd) < 0 ? -errno : 0;
}

/* old is NULL for a file that is to be the caller's own. */
static int replace(const char *path, const void *data, size_t size, const struct stat *old) {
    CLEANUP_FREE char *temporary = xasprintf("%s.XXXXXX", path);
    CLEANUP_CLOSE int fd = mkostemp(temporary, O_CLOEXEC);

    if (fd < 0)
        return -errno;

    int r = write_all(fd, data, size);
    if (r == 0 && old && geteuid() == 0 && fchown(fd, old->st_uid, old->st_gid) < 0)
        r = -errno;
    if (r == 0 && fchmod(fd, old ? old->st_mode & ALLPERMS : 0644) < 0)
        r = -errno;
    if (r == 0 && rename(temporary, path) < 0)
        r = -errno;
    if (r < 0)
        unlink(temporary);
    return r;
}

int file_write(const char *path, const void *data, size_t size) {
    return replace(path, data, size, NULL);
}

int file_rewrite(const char *path, const void *data, size_t size) {
    CLEANUP_FREE char *target = realpath(path, NULL);
    struct stat st;

    if (!target || stat(target, &st) < 0)
        return file_write(path, data, size);
    return S_ISREG(st.st_mode) ? replace(target, data, size, &st) : -EBADFD;
}

const char *file_strerror(int error) {
    if (error == -EFBIG)
        return "larger than the limit of 1 MiB";
    return error == -EBADFD ? "not a regular file" : strerror(-error);
}
