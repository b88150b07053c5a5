/* SPDX-License-Identifier: MIT */
#include "paneld/linux/blanking.h"

/* i915 needs Broadwell or later. Cherryview, which it cannot switch, has tables of version 195. */
#define VBT_VERSION_SEAMLESS 196

Blanking blanking_of(const Connector *connector, const Vbt *vbt, const Rates *rates) {
    if (rates->low_hz == 0)
        return BLANKING_UNKNOWN;
    if (streq(connector->driver, "amdgpu"))
        return sysfs_equals("/sys/module/amdgpu/parameters", "freesync_video", "1")
                   ? BLANKING_UNKNOWN
                   : BLANKING_BLANKS;
    if (vbt->version == 0)
        return BLANKING_UNKNOWN;
    /* Recent chips can also use a panel's range of rates, and nothing tells whether this one does.
     */
    if (!vbt->seamless || !rates->low_differs_in_clock_alone)
        return connector->edid.facts.range_min_hz > 0 ? BLANKING_UNKNOWN : BLANKING_BLANKS;
    return vbt->version >= VBT_VERSION_SEAMLESS ? BLANKING_SEAMLESS : BLANKING_UNKNOWN;
}

const char *blanking_name(Blanking blanking) {
    return blanking == BLANKING_BLANKS ? "blanks" : blanking == BLANKING_SEAMLESS ? "seamless" : "";
}
