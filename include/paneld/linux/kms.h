/* SPDX-License-Identifier: MIT */
/*
 * Changes the rate or the gamma ramp of a bare console.
 *
 * Opening a card that has no master makes the opener master, and a compositor that starts in
 * that moment fails. So the caller must know that none is about to, and master is dropped at once.
 */
#pragma once

#include "paneld/limits/rates.h"
#include "paneld/linux/connector.h"

/* The kernel restores the console's mode on the last close, so the card stays open, without
 * master, for as long as the mode differs from that one. */
typedef struct Kms {
    int fd;
    uint32_t crtc_id;
    double console_hz;
} Kms;

#define KMS_CLOSED ((Kms){.fd = -1})

/* Sets a rate that the driver lists, or else derived, which may be NULL. *before_hz and *after_hz
 * are read back, or 0. Fails with EACCES if another program is master, EINVAL if the driver refuses
 * the timing, and ENOLINK if the panel is off or mirrored. */
int kms_set_rate(Kms *kms, const Connector *connector, double hz, const Timing *derived,
                 double *before_hz, double *after_hz);

/* Gives the panel a ramp that changes nothing. Fails as kms_set_rate() does. */
int kms_reset_gamma(Kms *kms, const Connector *connector);

/* The CRTC that drives the connector of this name, or 0. */
uint32_t kms_find_crtc(int fd, const char *name);

void kms_close(Kms *kms);
const char *kms_strerror(int error);
