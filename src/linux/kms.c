/* SPDX-License-Identifier: MIT */
#include "paneld/linux/kms.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

DEFINE_CLEANUP(drmModeRes *, drmModeFreeResources)
DEFINE_CLEANUP(drmModeConnector *, drmModeFreeConnector)
DEFINE_CLEANUP(drmModeEncoder *, drmModeFreeEncoder)
DEFINE_CLEANUP(drmModeCrtc *, drmModeFreeCrtc)

static double mode_hz(const drmModeModeInfo *mode) {
    return rate_round(timing_hz(
        &(Timing){.clock_khz = mode->clock, .h.total = mode->htotal, .v.total = mode->vtotal}));
}

static drmModeModeInfo mode_from_timing(const Timing *t) {
    drmModeModeInfo mode = {
        .clock = t->clock_khz,
        .hdisplay = (uint16_t)t->h.active,
        .hsync_start = (uint16_t)(t->h.active + t->h.front_porch),
        .hsync_end = (uint16_t)(t->h.active + t->h.front_porch + t->h.sync),
        .htotal = (uint16_t)t->h.total,
        .vdisplay = (uint16_t)t->v.active,
        .vsync_start = (uint16_t)(t->v.active + t->v.front_porch),
        .vsync_end = (uint16_t)(t->v.active + t->v.front_porch + t->v.sync),
        .vtotal = (uint16_t)t->v.total,
        .flags = (t->h.sync_positive ? DRM_MODE_FLAG_PHSYNC : DRM_MODE_FLAG_NHSYNC) |
                 (t->v.sync_positive ? DRM_MODE_FLAG_PVSYNC : DRM_MODE_FLAG_NVSYNC),
        .type = DRM_MODE_TYPE_USERDEF,
    };

    snprintf(mode.name, sizeof(mode.name), "%ux%u", mode.hdisplay, mode.vdisplay);
    return mode;
}

static uint32_t crtc_of(int fd, const drmModeConnector *connector) {
    CLEANUP(drmModeFreeEncoderp)
    drmModeEncoder *encoder =
        connector->encoder_id ? drmModeGetEncoder(fd, connector->encoder_id) : NULL;

    return encoder ? encoder->crtc_id : 0;
}

/* drmModeGetConnector() would probe each output again. */
static drmModeConnector *find_connector(int fd, const drmModeRes *resources, const char *name) {
    for (int i = 0; i < resources->count_connectors; i++) {
        drmModeConnector *connector = drmModeGetConnectorCurrent(fd, resources->connectors[i]);
        const char *type =
            connector ? drmModeGetConnectorTypeName(connector->connector_type) : NULL;
        CLEANUP_FREE char *own =
            type ? xasprintf("%s-%u", type, connector->connector_type_id) : NULL;

        if (streq(own, name))
            return connector;
        drmModeFreeConnector(connector);
    }
    return NULL;
}

uint32_t kms_find_crtc(int fd, const char *name) {
    CLEANUP(drmModeFreeResourcesp) drmModeRes *resources = drmModeGetResources(fd);
    CLEANUP(drmModeFreeConnectorp)
    drmModeConnector *connector = resources ? find_connector(fd, resources, name) : NULL;

    return connector ? crtc_of(fd, connector) : 0;
}

static int count_users(int fd, const drmModeRes *resources, uint32_t crtc_id) {
    int count = 0;

    for (int i = 0; i < resources->count_connectors; i++) {
        CLEANUP(drmModeFreeConnectorp)
        drmModeConnector *connector = drmModeGetConnectorCurrent(fd, resources->connectors[i]);

        count += connector && crtc_of(fd, connector) == crtc_id;
    }
    return count;
}

static bool choose_mode(const drmModeConnector *connector, const drmModeModeInfo *present,
                        double hz, const Timing *derived, drmModeModeInfo *ret) {
    const drmModeModeInfo *best = NULL;

    for (int i = 0; i < connector->count_modes; i++) {
        const drmModeModeInfo *mode = &connector->modes[i];

        if (mode->hdisplay == present->hdisplay && mode->vdisplay == present->vdisplay &&
            rate_same(mode_hz(mode), hz) && (!best || mode_hz(mode) == hz))
            best = mode;
    }
    /* A driver may add a mode of its own near the low rate, with no regard for the panel's limits.
     */
    if (derived && derived->h.active == present->hdisplay && derived->v.active == present->vdisplay)
        *ret = mode_from_timing(derived);
    else if (best && !derived)
        *ret = *best;
    else
        return false;
    return true;
}

static int change_mode(Kms *kms, const char *name, double hz, const Timing *derived,
                       double *before_hz) {
    CLEANUP(drmModeFreeResourcesp) drmModeRes *resources = drmModeGetResources(kms->fd);
    CLEANUP(drmModeFreeConnectorp)
    drmModeConnector *connector = resources ? find_connector(kms->fd, resources, name) : NULL;
    drmModeModeInfo mode;

    if (!connector)
        return -ENODEV;

    kms->crtc_id = crtc_of(kms->fd, connector);
    CLEANUP(drmModeFreeCrtcp) drmModeCrtc *crtc = drmModeGetCrtc(kms->fd, kms->crtc_id);
    if (!crtc || !crtc->mode_valid || !crtc->buffer_id ||
        count_users(kms->fd, resources, kms->crtc_id) != 1)
        return -ENOLINK;

    *before_hz = mode_hz(&crtc->mode);
    if (kms->console_hz == 0)
        kms->console_hz = *before_hz;
    if (rate_same(*before_hz, hz))
        return 0;
    if (!choose_mode(connector, &crtc->mode, hz, derived, &mode))
        return -EINVAL;
    return drmModeSetCrtc(kms->fd, crtc->crtc_id, crtc->buffer_id, crtc->x, crtc->y,
                          &connector->connector_id, 1, &mode);
}

static double read_rate(const Kms *kms) {
    CLEANUP(drmModeFreeCrtcp) drmModeCrtc *crtc = drmModeGetCrtc(kms->fd, kms->crtc_id);

    return crtc && crtc->mode_valid ? mode_hz(&crtc->mode) : 0;
}

static int become_master(Kms *kms, const Connector *connector) {
    if (kms->fd < 0)
        kms->fd = open(connector->card_node, O_RDWR | O_CLOEXEC);
    else
        drmSetMaster(kms->fd);
    if (kms->fd < 0)
        return errno == EACCES ? -EPERM : -errno;
    if (drmIsMaster(kms->fd))
        return 0;
    kms_close(kms);
    return -EACCES;
}

static int set_plain_gamma(int fd, const char *name) {
    CLEANUP(drmModeFreeCrtcp) drmModeCrtc *crtc = drmModeGetCrtc(fd, kms_find_crtc(fd, name));

    if (!crtc)
        return -ENOLINK;
    if (crtc->gamma_size < 2)
        return 0;

    uint32_t size = (uint32_t)crtc->gamma_size;
    CLEANUP_FREE uint16_t *ramp = xcalloc(size, sizeof(uint16_t));
    for (uint32_t i = 0; i < size; i++)
        ramp[i] = (uint16_t)((uint64_t)UINT16_MAX * i / (size - 1));
    return drmModeCrtcSetGamma(fd, crtc->crtc_id, size, ramp, ramp, ramp);
}

int kms_reset_gamma(Kms *kms, const Connector *connector) {
    bool was_held = kms->fd >= 0;

    int r = become_master(kms, connector);
    if (r < 0)
        return r;
    r = set_plain_gamma(kms->fd, connector->name);
    if (drmDropMaster(kms->fd) < 0 || !was_held)
        kms_close(kms);
    return r;
}

int kms_set_rate(Kms *kms, const Connector *connector, double hz, const Timing *derived,
                 double *before_hz, double *after_hz) {
    *before_hz = *after_hz = 0;

    int r = become_master(kms, connector);
    if (r < 0)
        return r;
    r = change_mode(kms, connector->name, hz, derived, before_hz);
    bool dropped = drmDropMaster(kms->fd) == 0;

    *after_hz = dropped ? read_rate(kms) : 0;
    if (*after_hz == 0 || rate_same(*after_hz, kms->console_hz))
        kms_close(kms);
    return r;
}

void kms_close(Kms *kms) {
    if (kms->fd >= 0)
        close(kms->fd);
    *kms = KMS_CLOSED;
}

const char *kms_strerror(int error) {
    switch (-error) {
    case EACCES:
        return "another program has the display; if it is a desktop, run paneld-agent in it";
    case EPERM:
        return "paneld has no permission to open the card";
    case EINVAL:
        return "the driver refuses it";
    case ENOLINK:
        return "the panel is off, or mirrors another monitor";
    default:
        return strerror(-error);
    }
}
