/* SPDX-License-Identifier: MIT */
#include "paneld/linux/hardware.h"

#include <fnmatch.h>

#include "paneld/config/keys.h"
#include "paneld/core/text.h"

/* The order of types is systemd's and GNOME's, so that all drive the same device. */
enum {
    RANK_NO_GPU = 1,
    RANK_GPU,
    RANK_CONNECTOR,
    RANK_PLATFORM,
    RANK_FIRMWARE,
    RANK_CONNECTOR_OF_MANY,
    RANK_CONFIGURED,
};

static void add_connector(struct udev_device *device, void *userdata) {
    Hardware *h = userdata;
    Connector *connector = connector_new(device);

    if (connector) {
        h->connectors = array_grow(h->connectors, h->connector_count, sizeof(Connector *));
        h->connectors[h->connector_count++] = connector;
    }
}

static void add_backlight(struct udev_device *device, void *userdata) {
    Hardware *h = userdata;

    h->backlights = array_grow(h->backlights, h->backlight_count, sizeof(Backlight *));
    h->backlights[h->backlight_count++] = backlight_new(device);
}

int hardware_scan(struct udev *udev, Hardware *ret) {
    *ret = (Hardware){0};

    int r = sysfs_for_each(udev, "drm", add_connector, ret);
    return r < 0 ? r : sysfs_for_each(udev, "backlight", add_backlight, ret);
}

void hardware_clear(Hardware *h) {
    for (size_t i = 0; i < h->connector_count; i++)
        connector_free(h->connectors[i]);
    for (size_t i = 0; i < h->backlight_count; i++)
        backlight_free(h->backlights[i]);
    free(h->connectors);
    free(h->backlights);
    *h = (Hardware){0};
}

const char *hardware_why_no_panel(const Hardware *h, const Connector *connector) {
    if (connector->overrides.ignored)
        return "hidden by PANELD_IGNORE";
    if (!connector->connected)
        return "disconnected";
    if (!sysfs_equals(connector->syspath, "status", "unknown"))
        return NULL;
    for (size_t i = 0; i < h->connector_count; i++)
        if (sysfs_equals(h->connectors[i]->syspath, "status", "connected"))
            return "not probed, while another internal connector is connected";
    return NULL;
}

void hardware_load_config(const char *root, const Edid *const *edids, size_t count, Config *ret) {
    CLEANUP_FREE char *vendor = sysfs_read("/sys/class/dmi/id", "sys_vendor");
    CLEANUP_FREE char *product = sysfs_read("/sys/class/dmi/id", "product_name");
    CLEANUP_FREE Identity *identities = xcalloc(count, sizeof(Identity));

    for (size_t i = 0; i < count; i++)
        identities[i] = (Identity){edids[i], vendor, product};
    config_load(root, identities, count, ret);
}

static size_t count_panels(const Hardware *h) {
    size_t count = 0;

    for (size_t i = 0; i < h->connector_count; i++)
        count += !hardware_why_no_panel(h, h->connectors[i]);
    return count;
}

/* A raw device on a PCI function is a GPU's, even if that GPU shows no connector. */
static bool is_on_other_gpu(const Hardware *h, const Backlight *backlight) {
    for (size_t i = 0; i < h->connector_count; i++)
        if (sysfs_is_under(backlight->syspath, h->connectors[i]->gpu_syspath))
            return true;
    return fnmatch("*/[0-9a-f][0-9a-f][0-9a-f][0-9a-f]:??:??.?/backlight/*", backlight->syspath,
                   0) == 0;
}

Fit hardware_fit(const Hardware *h, const Connector *connector, const char *wanted,
                 const Backlight *backlight) {
    bool on_gpu = sysfs_is_under(backlight->syspath, connector->gpu_syspath);

    if (backlight->max_brightness == 0)
        return (Fit){0, "its max_brightness is 0 or unreadable"};
    if (backlight->external)
        return (Fit){0, "it is an external monitor's"};
    if (backlight->overrides.ignored)
        return (Fit){0, "it is hidden by PANELD_IGNORE"};
    if (fnmatch(wanted, backlight->name, 0) == 0)
        return (Fit){RANK_CONFIGURED, "the Backlight setting names it"};
    if (sysfs_is_under(backlight->syspath, connector->syspath))
        return (Fit){count_panels(h) > 1 ? RANK_CONNECTOR_OF_MANY : RANK_CONNECTOR,
                     "it is on the panel's connector"};
    if (fnmatch("*/card[0-9]*/card[0-9]*-*/*", backlight->syspath, 0) == 0)
        return (Fit){0, "it is on another connector"};
    if (!on_gpu && is_on_other_gpu(h, backlight))
        return (Fit){0, "it is on another GPU than the panel"};
    if (streq(backlight->type, "firmware"))
        return (Fit){RANK_FIRMWARE, "firmware devices come first"};
    if (streq(backlight->type, "platform"))
        return (Fit){RANK_PLATFORM, "platform devices come before raw ones"};
    return on_gpu ? (Fit){RANK_GPU, "it is on the panel's GPU"}
                  : (Fit){RANK_NO_GPU, "it is on no GPU, and nothing fits better"};
}

static bool is_taken(const Pairing *pairings, size_t count, const Backlight *backlight) {
    for (size_t i = 0; i < count; i++)
        if (pairings[i].backlight == backlight)
            return true;
    return false;
}

/* A Backlight property on any of the panel's candidates counts, so that a rule can sit on the
 * device that works or on the one that was wrongly chosen. */
static void apply_backlight_choice(const Hardware *h, Pairing *pairing) {
    for (size_t b = 0; b < h->backlight_count; b++) {
        const Backlight *backlight = h->backlights[b];
        const StrList *properties = &backlight->overrides.properties;

        for (size_t i = 0; i < properties->count; i++)
            if (text_after(text_after(properties->items[i], key_table[KEY_BACKLIGHT].udev_name),
                           "=") &&
                (count_panels(h) == 1 ||
                 hardware_fit(h, pairing->connector, "", backlight).rank > 0))
                config_apply_udev(&pairing->config, backlight->name,
                                  &(StrList){&properties->items[i], 1});
    }
}

static void pair_at_rank(const Hardware *h, Pairing *pairings, size_t count, int rank) {
    for (Pairing *p = pairings; p < pairings + count; p++) {
        for (size_t b = 0; b < h->backlight_count && !p->backlight; b++) {
            Fit fit = hardware_fit(h, p->connector, p->config.settings.backlight, h->backlights[b]);

            if (fit.rank == rank && !is_taken(pairings, count, h->backlights[b])) {
                p->backlight = h->backlights[b];
                p->reason = fit.reason;
            }
        }
    }
}

void hardware_pair(const Hardware *h, Pairing *pairings, size_t count) {
    for (Pairing *p = pairings; p < pairings + count; p++) {
        config_copy(p->files, &p->config);
        config_apply_udev(&p->config, p->connector->sysname, &p->connector->overrides.properties);
        apply_backlight_choice(h, p);
    }
    for (int rank = RANK_CONFIGURED; rank > 0; rank--)
        pair_at_rank(h, pairings, count, rank);

    for (Pairing *p = pairings; p < pairings + count; p++) {
        const char *wanted = p->config.settings.backlight;

        if (*wanted && (!p->backlight || fnmatch(wanted, p->backlight->name, 0) != 0))
            strlist_add(&p->config.warnings, "%s: Backlight=%s names no device that %s can use",
                        p->config.origins[KEY_BACKLIGHT], wanted, p->connector->name);
        if (p->backlight)
            config_apply_udev(&p->config, p->backlight->name, &p->backlight->overrides.properties);
    }
}
