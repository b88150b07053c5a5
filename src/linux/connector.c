/* SPDX-License-Identifier: MIT */
#include "paneld/linux/connector.h"

#include "paneld/config/file.h"
#include "paneld/core/output-name.h"
#include "paneld/core/text.h"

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

Connector *connector_new(struct udev_device *device) {
    const char *sysname = udev_device_get_sysname(device);
    const char *dash = text_after(sysname, "card") ? strchr(sysname, '-') : NULL;

    if (!dash || !output_name_is_internal(dash + 1))
        return NULL;

    Connector *connector = xcalloc(1, sizeof(Connector));
    connector->syspath = xstrdup(udev_device_get_syspath(device));
    connector->sysname = text_escape(sysname);
    connector->name = strchr(connector->sysname, '-') + 1;
    connector->card_node = xasprintf("/dev/dri/%.*s", (int)(dash - sysname), sysname);
    connector->gpu_syspath = find_gpu(connector->syspath);
    /* "unknown" is the status until the first probe. */
    connector->connected = !sysfs_equals(connector->syspath, "status", "disconnected");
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

bool connector_is_off(const Connector *connector) {
    CLEANUP_FREE char *dpms = sysfs_read(connector->syspath, "dpms");

    return (dpms && !streq(dpms, "On")) || sysfs_equals(connector->syspath, "enabled", "disabled");
}
