/* SPDX-License-Identifier: MIT */
#include "paneld/linux/hardware.h"

#define STRIP_ASPECT 8

static void add_connector(struct udev_device *device, void *userdata) {
    Hardware *h = userdata;
    Connector *connector = connector_new(device);

    if (connector && connector_is_internal(connector)) {
        h->connectors = array_grow(h->connectors, h->connector_count, sizeof(Connector *));
        h->connectors[h->connector_count++] = connector;
        return;
    }
    if (connector && sysfs_equals(connector->syspath, "status", "connected"))
        strlist_add(&h->monitors, "%s", connector->name);
    connector_free(connector);
}

static void add_backlight(struct udev_device *device, void *userdata) {
    Hardware *h = userdata;

    h->backlights = array_grow(h->backlights, h->backlight_count, sizeof(Backlight *));
    h->backlights[h->backlight_count++] = backlight_new(device);
}

static int compare_connectors(const void *left, const void *right) {
    const Connector *a = *(Connector *const *)left, *b = *(Connector *const *)right;
    int order = connector_is_dsi(a) - connector_is_dsi(b);

    if (order == 0)
        order = connector_is_disabled(a) - connector_is_disabled(b);
    if (order == 0)
        order = strverscmp(a->name, b->name);
    return order != 0 ? order : strverscmp(a->sysname, b->sysname);
}

int hardware_scan(struct udev *udev, Hardware *ret) {
    *ret = (Hardware){0};

    int r = sysfs_for_each(udev, "drm", add_connector, ret);
    if (ret->connector_count > 1)
        qsort(ret->connectors, ret->connector_count, sizeof(Connector *), compare_connectors);
    return r < 0 ? r : sysfs_for_each(udev, "backlight", add_backlight, ret);
}

void hardware_clear(Hardware *h) {
    for (size_t i = 0; i < h->connector_count; i++)
        connector_free(h->connectors[i]);
    for (size_t i = 0; i < h->backlight_count; i++)
        backlight_free(h->backlights[i]);
    strlist_clear(&h->monitors);
    free(h->connectors);
    free(h->backlights);
    *h = (Hardware){0};
}

static bool is_strip(const Connector *connector) {
    CLEANUP_FREE char *modes = sysfs_read(connector->syspath, "modes");
    char *end = NULL;
    unsigned long width = modes ? strtoul(modes, &end, 10) : 0;
    unsigned long height = end && *end == 'x' ? strtoul(end + 1, NULL, 10) : 0;

    return MIN(width, height) > 0 && MAX(width, height) / MIN(width, height) >= STRIP_ASPECT;
}

static const char *why_second_to(const Connector *c, const Connector *other) {
    if (other->overrides.ignored || !sysfs_equals(other->syspath, "status", "connected"))
        return NULL;
    if (sysfs_equals(c->syspath, "status", "unknown"))
        return "not probed, while another internal connector is connected";
    if (c->declared_internal || streq(c->gpu_syspath, other->gpu_syspath))
        return NULL;
    if (connector_is_dsi(c) && !c->edid.valid && !connector_is_dsi(other))
        return "taken for a Touch Bar: it has no EDID, and the screen is on another device";
    if (connector_is_disabled(c) && !connector_is_disabled(other) &&
        (!c->edid.valid || connector_same_edid(c, other)))
        return "disabled, while another GPU drives the panel";
    if (connector_is_twin(c, other) && compare_connectors(&other, &c) < 0)
        return "another GPU's connector leads to the same panel";
    return NULL;
}

const char *hardware_why_no_panel(const Hardware *h, const Connector *connector) {
    const char *why = NULL;

    if (connector->overrides.ignored)
        return "hidden by PANELD_IGNORE";
    if (!connector->connected)
        return "disconnected";
    if (!connector->declared_internal && is_strip(connector))
        return "taken for a Touch Bar, by its shape";
    for (size_t i = 0; i < h->connector_count && !why; i++)
        why = why_second_to(connector, h->connectors[i]);
    return why;
}

void hardware_load_config(const char *root, const Edid *const *edids, size_t count, Config *ret) {
    CLEANUP_FREE char *vendor = sysfs_read(DMI_DIRECTORY, "sys_vendor");
    CLEANUP_FREE char *product = sysfs_read(DMI_DIRECTORY, "product_name");
    CLEANUP_FREE Identity *identities = xcalloc(count, sizeof(Identity));

    for (size_t i = 0; i < count; i++)
        identities[i] = (Identity){edids[i], vendor, product};
    config_load(root, identities, count, ret);
}
