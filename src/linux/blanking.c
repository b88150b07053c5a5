/* SPDX-License-Identifier: MIT */
#include "paneld/linux/blanking.h"

/* i915 needs Broadwell or later, and no older chip is known to have so new a table. */
#define VBT_VERSION_SEAMLESS 195

Blanking blanking_of(const Connector *connector, const Vbt *vbt, const Rates *rates) {
    if (rates->low_hz == 0)
        return BLANKING_UNKNOWN;
    if (streq(connector->driver, "amdgpu"))
        return sysfs_equals("/sys/module/amdgpu/parameters", "freesync_video", "1")
                   ? BLANKING_UNKNOWN
                   : BLANKING_BLANKS;
    if (vbt->version == 0)
        return BLANKING_UNKNOWN;
    if (!vbt->seamless || !rates->low_differs_in_clock_alone)
        return BLANKING_BLANKS;
    return vbt->version >= VBT_VERSION_SEAMLESS ? BLANKING_SEAMLESS : BLANKING_UNKNOWN;
}

const char *blanking_name(Blanking blanking) {
    return blanking == BLANKING_BLANKS ? "blanks" : blanking == BLANKING_SEAMLESS ? "seamless" : "";
}
