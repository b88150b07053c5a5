/* SPDX-License-Identifier: MIT */
#include "paneld/linux/connector.h"

#include <glob.h>
#include <stdio.h>

#include "paneld/config/file.h"
#include "paneld/config/keys.h"
#include "paneld/util/output-name.h"
#include "paneld/util/text.h"

static void read_edid(Connector *connector) {
    CLEANUP_FREE char *path = xasprintf("%s/edid", connector->syspath);
    CLEANUP(buffer_clear) Buffer buffer = {0};

    if (file_read(path, &buffer) < 0)
        connector->edid_fault = "the EDID cannot be read";
    else
        connector->edid_fault = edid_parse((uint8_t *)buffer.data, buffer.size, &connector->edid);
}

/* A connector's path is GPU/drm/cardN/cardN-NAME. */
static char *find_gpu(const char *syspath) {
    const char *end = strstr(syspath, "/drm/card");

    return xstrndup(syspath, (size_t)((end ? end : strrchr(syspath, '/')) - syspath));
}

static void read_driver(Connector *connector, struct udev *udev) {
    CLEANUP(udev_device_unrefp)
    struct udev_device *gpu = udev_device_new_from_syspath(udev, connector->gpu_syspath);
    const char *driver = gpu ? udev_device_get_driver(gpu) : NULL;

    if (gpu && !driver)
        driver = udev_device_get_property_value(gpu, "DRIVER");
    snprintf(connector->driver, sizeof(connector->driver), "%s", driver ? driver : "");
}

Connector *connector_new(struct udev_device *device) {
    const char *sysname = udev_device_get_sysname(device);
    const char *dash = text_after(sysname, "card") ? strchr(sysname, '-') : NULL;

    if (!dash)
        return NULL;

    Connector *connector = xcalloc(1, sizeof(Connector));
    connector->syspath = xstrdup(udev_device_get_syspath(device));
    connector->sysname = text_escape(sysname);
    connector->name = strchr(connector->sysname, '-') + 1;
    connector->card_node = xasprintf("/dev/dri/%.*s", (int)(dash - sysname), sysname);
    connector->gpu_syspath = find_gpu(connector->syspath);
    /* "unknown" is the status until the first probe. */
    connector->connected = !sysfs_equals(connector->syspath, "status", "disconnected");
    connector->declared_internal = device_has_flag(device, PROPERTY_INTERNAL);
    if (!connector_is_internal(connector))
        return connector;
    read_driver(connector, udev_device_get_udev(device));
    read_edid(connector);
    overrides_read(device, &connector->overrides);
    return connector;
}

Connector *connector_copy(const Connector *connector) {
    Connector *copy = xcalloc(1, sizeof(Connector));

    *copy = *connector;
    copy->syspath = xstrdup(connector->syspath);
    copy->sysname = xstrdup(connector->sysname);
    copy->name = strchr(copy->sysname, '-') + 1;
    copy->card_node = xstrdup(connector->card_node);
    copy->gpu_syspath = xstrdup(connector->gpu_syspath);
    copy->edid.names = copy->edid.warnings = copy->overrides.properties = (StrList){0};
    strlist_extend(&copy->edid.names, &connector->edid.names);
    strlist_extend(&copy->edid.warnings, &connector->edid.warnings);
    return copy;
}

Connector *connector_free(Connector *connector) {
    if (!connector)
        return NULL;
    free(connector->syspath);
    free(connector->sysname);
    free(connector->card_node);
    free(connector->gpu_syspath);
    edid_clear(&connector->edid);
    strlist_clear(&connector->overrides.properties);
    free(connector);
    return NULL;
}

bool connector_same_edid(const Connector *a, const Connector *b) {
    CLEANUP_FREE char *a_names = strlist_join(&a->edid.names, "\n");
    CLEANUP_FREE char *b_names = strlist_join(&b->edid.names, "\n");

    return streq(a->edid.vendor, b->edid.vendor) && a->edid.product == b->edid.product &&
           streq(a_names, b_names);
}

bool connector_is_twin(const Connector *a, const Connector *b) {
    return !a->declared_internal && !b->declared_internal && a->edid.valid &&
           !streq(a->gpu_syspath, b->gpu_syspath) && connector_same_edid(a, b);
}

bool connector_is_internal(const Connector *connector) {
    return connector->declared_internal || output_name_is_internal(connector->name);
}

bool connector_is_dsi(const Connector *connector) {
    return text_after(connector->name, "DSI");
}

/* NVIDIA's driver before 580.82 says "disabled" for ever. */
bool connector_is_disabled(const Connector *connector) {
    return !streq(connector->driver, "nvidia") &&
           sysfs_equals(connector->syspath, "enabled", "disabled");
}

static bool dpms_is_off(const char *syspath) {
    CLEANUP_FREE char *dpms = sysfs_read(syspath, "dpms");

    return dpms && !streq(dpms, "On");
}

bool connector_dpms_is_off(const Connector *connector) {
    return dpms_is_off(connector->syspath);
}

/* Two cards may each have a connector of this name, and then one of them is in use. */
bool connector_is_dark(const char *name) {
    CLEANUP(globfree) glob_t paths = {0};
    bool is_dark = false;

    glob("/sys/class/drm/card*-*", 0, NULL, &paths);
    for (size_t i = 0; i < paths.gl_pathc; i++) {
        if (!streq(strchr(paths.gl_pathv[i], '-') + 1, name))
            continue;
        if (!dpms_is_off(paths.gl_pathv[i]) &&
            sysfs_equals(paths.gl_pathv[i], "status", "connected"))
            return false;
        is_dark = true;
    }
    return is_dark;
}

uint32_t connector_power_savings(const Connector *connector) {
    uint32_t level = 0;

    return sysfs_read_u32(connector->syspath, "amdgpu/panel_power_savings", &level) < 0 ? 0 : level;
}
