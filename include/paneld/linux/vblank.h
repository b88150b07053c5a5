/* SPDX-License-Identifier: MIT */
/* The rate at which a panel is really scanned out, whatever its mode says. */
#pragma once

#include "paneld/linux/connector.h"

/* Times the vertical blanks for about a second. It opens the card, so the warning in kms.h applies.
 * Fails with EOPNOTSUPP if the driver tells of none. */
int vblank_count(const Connector *connector, double *ret_hz);
