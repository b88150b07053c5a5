/* SPDX-License-Identifier: MIT */
/*
 * Preloaded into paneld over a mock sysfs. Appends "<monotonic ns> <level>" to the file "writes"
 * beside each "brightness" file that is written. While a file "errno" is there too, the write
 * fails with that number and, as in the kernel, the file keeps the value all the same. A file
 * "response" has rows of a level and of what "actual_brightness" reads from that level on.
 */
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static FILE *open_sibling(const char *path, const char *name, const char *mode) {
    char sibling[PATH_MAX + 16];

    snprintf(sibling, sizeof(sibling), "%.*s/%s", (int)(strrchr(path, '/') - path), path, name);
    return fopen(sibling, mode);
}

static void respond(const char *path, unsigned long level) {
    FILE *file = open_sibling(path, "response", "re");
    char row[64], reading[64] = "", *rest = NULL;

    if (!file)
        return;
    while (fgets(row, sizeof(row), file) && strtoul(row, &rest, 10) <= level)
        snprintf(reading, sizeof(reading), "%s", rest + 1);
    fclose(file);
    file = open_sibling(path, "actual_brightness", "we");
    if (file) {
        fputs(reading, file);
        fclose(file);
    }
}

static int record(const char *path, const char *text, size_t size) {
    FILE *file = open_sibling(path, "errno", "re");
    char number[16] = "";
    struct timespec now;

    if (file) {
        int error = fgets(number, sizeof(number), file) ? (int)strtol(number, NULL, 10) : EIO;

        fclose(file);
        return error;
    }
    respond(path, strtoul(text, NULL, 10));
    clock_gettime(CLOCK_MONOTONIC, &now);
    file = open_sibling(path, "writes", "ae");
    if (file) {
        fprintf(file, "%lld%09ld %.*s", (long long)now.tv_sec, now.tv_nsec, (int)size, text);
        fclose(file);
    }
    return 0;
}

ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset) {
    ssize_t (*real_write)(int, const void *, size_t, off64_t) = NULL;
    char link[32], path[PATH_MAX] = "";

    *(void **)&real_write = dlsym(RTLD_NEXT, "pwrite64");
    snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);

    ssize_t written = real_write(fd, buf, n, offset);
    if (written < 0 || readlink(link, path, sizeof(path) - 1) < 0 || !strchr(path, '/') ||
        strcmp(strrchr(path, '/'), "/brightness") != 0)
        return written;

    int error = record(path, buf, n);
    if (error == 0 || ftruncate(fd, written) < 0)
        return written;
    errno = error;
    return -1;
}
