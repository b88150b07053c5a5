/* SPDX-License-Identifier: MIT */
#include "paneld/linux/vblank.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <xf86drm.h>

#include "paneld/config/file.h"
#include "paneld/linux/kms.h"

#define BLANK_COUNT 61
#define PATIENCE_MS 1000

/* While no event is queued, the interrupt may be off, and the kernel then guesses from the mode. So
 * all are queued at once. */
static int time_blanks(int fd, uint32_t crtc_id, double *ret_seconds) {
    uint64_t first = 0;
    int r = drmCrtcQueueSequence(fd, crtc_id, DRM_CRTC_SEQUENCE_RELATIVE, 3, &first, 0);

    for (uint64_t i = 1; i < BLANK_COUNT && r == 0; i++)
        r = drmCrtcQueueSequence(fd, crtc_id, 0, first + i, NULL, 0);
    if (r != 0)
        return -errno;

    for (size_t i = 0; i < BLANK_COUNT; i++) {
        struct drm_event_crtc_sequence event;

        if (poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, PATIENCE_MS) <= 0)
            return -ETIMEDOUT;
        if (read(fd, &event, sizeof(event)) != sizeof(event))
            return -EIO;
        ret_seconds[i] = (double)event.time_ns / 1e9;
    }
    return 0;
}

static int compare_doubles(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;

    return (a > b) - (a < b);
}

/* A busy machine misses some blanks, and is late for others. The median gap tells how many frames
 * each gap has. */
static double rate_of(const double *seconds) {
    double gaps[BLANK_COUNT - 1], frames = 0, total = 0;

    for (size_t i = 0; i < ARRAY_SIZE(gaps); i++)
        gaps[i] = seconds[i + 1] - seconds[i];
    qsort(gaps, ARRAY_SIZE(gaps), sizeof(double), compare_doubles);

    double median = gaps[ARRAY_SIZE(gaps) / 2];
    for (size_t i = 0; i < ARRAY_SIZE(gaps) && median > 0; i++) {
        frames += round(gaps[i] / median);
        total += gaps[i];
    }
    return total > 0 ? rate_round(frames / total) : 0;
}

int vblank_count(const Connector *connector, double *ret_hz) {
    CLEANUP_CLOSE int fd = open(connector->card_node, O_RDONLY | O_CLOEXEC);
    double seconds[BLANK_COUNT] = {0};

    if (fd < 0)
        return -errno;
    drmDropMaster(fd);

    uint32_t crtc_id = kms_find_crtc(fd, connector->name);
    int r = crtc_id ? time_blanks(fd, crtc_id, seconds) : -ENOLINK;
    *ret_hz = rate_of(seconds);
    return r == 0 && *ret_hz == 0 ? -ENOLINK : r;
}
