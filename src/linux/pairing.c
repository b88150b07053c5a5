/* SPDX-License-Identifier: MIT */
#include "paneld/linux/pairing.h"

#include <fnmatch.h>

#include "paneld/config/keys.h"
#include "paneld/util/text.h"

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

/* A DSI panel is a device of its own, named after its host: "228600000.dsi.0". */
static bool is_on_dsi_device(const Backlight *backlight) {
    return fnmatch("*dsi*.[0-9]/backlight/*", backlight->syspath, 0) == 0;
}

static bool lights_something_else(const Backlight *backlight) {
    static const char *const names[] = {"*kbd*", "*keyboard*", "appletb*", "asus_screenpad"};

    for (size_t i = 0; i < ARRAY_SIZE(names); i++)
        if (fnmatch(names[i], backlight->name, 0) == 0)
            return true;
    return fnmatch("*/usb[0-9]*/*", backlight->syspath, 0) == 0;
}

BacklightFit pairing_fit(const Hardware *h, const Connector *connector, const char *wanted,
                         const Backlight *backlight) {
    bool on_gpu = sysfs_is_under(backlight->syspath, connector->gpu_syspath);
    int own_rank = count_panels(h) > 1 ? RANK_CONNECTOR_OF_MANY : RANK_CONNECTOR;

    if (backlight->max_brightness == 0)
        return (BacklightFit){0, "its max_brightness is 0 or unreadable"};
    if (backlight->awaits_udev)
        return (BacklightFit){0, "udev has not set it up yet"};
    if (backlight->external)
        return (BacklightFit){0, "it is an external monitor's"};
    if (backlight->overrides.ignored)
        return (BacklightFit){0, "it is hidden by PANELD_IGNORE"};
    if (fnmatch(wanted, backlight->name, 0) == 0)
        return (BacklightFit){RANK_CONFIGURED, "the Backlight setting names it"};
    if (sysfs_is_under(backlight->syspath, connector->syspath))
        return (BacklightFit){own_rank, "it is on the panel's connector"};
    if (is_on_dsi_device(backlight))
        return connector_is_dsi(connector)
                   ? (BacklightFit){own_rank, "it is on the panel's DSI device"}
                   : (BacklightFit){0, "it is on another display's DSI device"};
    if (lights_something_else(backlight))
        return (BacklightFit){0, "it lights a keyboard, a second display or a USB device"};
    if (fnmatch("*/card[0-9]*/card[0-9]*-*/*", backlight->syspath, 0) == 0)
        return (BacklightFit){0, "it is on another connector"};
    if (!on_gpu && is_on_other_gpu(h, backlight))
        return (BacklightFit){0, "it is on another GPU than the panel"};
    if (streq(backlight->type, "firmware"))
        return (BacklightFit){RANK_FIRMWARE, "firmware devices come first"};
    if (streq(backlight->type, "platform"))
        return (BacklightFit){RANK_PLATFORM, "platform devices come before raw ones"};
    return on_gpu ? (BacklightFit){RANK_GPU, "it is on the panel's GPU"}
                  : (BacklightFit){RANK_NO_GPU, "it is on no GPU, and nothing fits better"};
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
                 pairing_fit(h, pairing->connector, "", backlight).rank > 0))
                config_apply_udev(&pairing->config, backlight->name,
                                  &(StrList){&properties->items[i], 1});
    }
}

/* Higher is better; 0 is no fit. Ties go by the tree, then to the present pair, then to a panel
 * that is enabled. */
static int score(const Hardware *h, const Pairing *p, const Backlight *backlight) {
    int rank = pairing_fit(h, p->connector, p->config.settings.backlight, backlight).rank;
    int unaided = pairing_fit(h, p->connector, "", backlight).rank;
    bool on_gpu = sysfs_is_under(backlight->syspath, p->connector->gpu_syspath);
    bool is_present = p->present && streq(p->present->syspath, backlight->syspath);

    return rank == 0 ? 0
                     : rank << 8 | unaided << 3 | on_gpu << 2 | is_present << 1 |
                           !connector_is_disabled(p->connector);
}

/* Of two devices that suit a panel equally, the lower number was registered first. */
static bool pair_best(const Hardware *h, Pairing *pairings, size_t count) {
    const Backlight *best = NULL;
    Pairing *winner = NULL;
    int best_score = 0;

    for (Pairing *p = pairings; p < pairings + count; p++) {
        for (size_t b = 0; b < h->backlight_count && !p->backlight; b++) {
            const Backlight *backlight = h->backlights[b];
            int value = is_taken(pairings, count, backlight) ? 0 : score(h, p, backlight);

            if (value > best_score || (value == best_score && p == winner &&
                                       strverscmp(backlight->name, best->name) < 0)) {
                best = backlight;
                winner = p;
                best_score = value;
            }
        }
    }
    if (winner) {
        winner->backlight = best;
        winner->reason =
            pairing_fit(h, winner->connector, winner->config.settings.backlight, best).reason;
    }
    return winner;
}

/* paneld-probe runs for the connector and for the backlight, and may find the table only the second
 * time. */
static void read_machine(Pairing *p) {
    const Overrides *sources[] = {p->backlight ? &p->backlight->overrides : NULL,
                                  &p->connector->overrides};

    p->machine = backlight_machine(p->backlight);
    for (size_t i = !p->backlight; i < ARRAY_SIZE(sources); i++) {
        const char *vbt = overrides_get(sources[i], PROPERTY_VBT);
        const char *fault = overrides_get(sources[i], PROPERTY_VBT_FAULT);

        if (vbt && !vbt_scan(vbt, &p->machine.vbt))
            fault = "its udev property is malformed";
        if (fault)
            strlist_add(&p->config.warnings, "the firmware's VBT is not used: %s", fault);
        if (vbt || fault)
            return;
    }
}

void pairing_match(const Hardware *h, Pairing *pairings, size_t count) {
    for (Pairing *p = pairings; p < pairings + count; p++) {
        config_copy(p->files, &p->config);
        config_apply_udev(&p->config, p->connector->sysname, &p->connector->overrides.properties);
        apply_backlight_choice(h, p);
    }
    while (pair_best(h, pairings, count))
        continue;

    for (Pairing *p = pairings; p < pairings + count; p++) {
        const char *wanted = p->config.settings.backlight;

        if (*wanted && (!p->backlight || fnmatch(wanted, p->backlight->name, 0) != 0))
            strlist_add(&p->config.warnings, "%s: Backlight=%s names no device that %s can use",
                        p->config.origins[KEY_BACKLIGHT], wanted, p->connector->name);
        if (p->backlight)
            config_apply_udev(&p->config, p->backlight->name, &p->backlight->overrides.properties);
        read_machine(p);
    }
}
