/* SPDX-License-Identifier: MIT */
/* KDE Plasma on Wayland, through KWin's output protocols. */
#include "plasma/kde.h"

#include <errno.h>

#include "desktop/peer.h"
#include "idle/idle-wayland.h"
#include "kwin-outputs.h"
#include "paneld/util/output-name.h"
#include "picture/shade.h"

#define DEVICE_VERSION 21
#define MANAGEMENT_VERSION KDE_OUTPUT_CONFIGURATION_V2_SET_BRIGHTNESS_SINCE_VERSION
#define VRR_POLICY_ALWAYS 1

DISPATCHER(on_device_event) {
    Device *device = wl_proxy_get_user_data(proxy);
    Listener *listener = device->head.desktop->listener;
    Kde *k = (Kde *)device->head.desktop;

    if (streq(event->name, "brightness")) {
        slider_hear(device, arguments[0].u);
        return 0;
    }
    if (streq(event->name, "dimming")) {
        device->dimming = MIN(arguments[0].u, SLIDER_MAX);
        slider_update(k);
        return 0;
    }
    if (streq(event->name, "capabilities"))
        device->capabilities = arguments[0].u;
    else if (streq(event->name, "vrr_policy"))
        device->head.variable = arguments[0].u == VRR_POLICY_ALWAYS;
    else if (streq(event->name, "high_dynamic_range"))
        device->hdr = arguments[0].u;
    else if (streq(event->name, "auto_brightness"))
        device->follows_light = arguments[0].u;
    else if (streq(event->name, "removed"))
        head_free(&device->head);
    else if (!head_take_event(&device->head, event, arguments))
        return 0;
    slider_update(k);
    listener->changed(listener);
    return 0;
}

static void add_device(Kde *k, void *proxy, uint32_t global_id) {
    Device *device = xcalloc(1, sizeof(Device));

    device->head = (Head){.proxy = proxy,
                          .interface = &kde_output_device_v2_interface,
                          .desktop = &k->wayland.desktop};
    device->global_id = global_id;
    device->dimming = SLIDER_MAX;
    head_add(&device->head, &k->devices, on_device_event);
}

DISPATCHER(on_registry_event) {
    if (streq(event->name, "output"))
        add_device(wl_proxy_get_user_data(proxy), arguments[0].o, 0);
    return 0;
}

static void on_global(Wayland *w, uint32_t id, const char *interface, uint32_t version) {
    Kde *k = (Kde *)w;
    Device *device = NULL, *next = NULL;

    if (streq(interface, kde_output_device_v2_interface.name))
        add_device(k,
                   wl_registry_bind(w->registry, id, &kde_output_device_v2_interface,
                                    MIN(version, DEVICE_VERSION)),
                   id);
    wl_list_for_each_safe(device, next, &k->devices, head.link)
        if (!interface && !k->registry && device->global_id == id)
            head_free(&device->head);
}

static int kde_read(Desktop *desktop, View *ret) {
    Kde *k = (Kde *)desktop;
    const Device *device = NULL;

    int r = wayland_roundtrip(&k->wayland);
    if (r < 0)
        return r;
    wl_list_for_each(device, &k->devices, head.link) {
        const Head *head = &device->head;

        view_add(ret, head->name, head->enabled && head->current ? head->current->shape.hz : 0,
                 head->variable && device->capabilities & CAN_VARY_RATE);
        ret->auto_brightness |= output_name_is_internal(head->name) && device->follows_light &&
                                device->capabilities & CAN_FOLLOW_LIGHT;
    }
    k->has_powerdevil = k->bus && bus_name_has_owner(k->bus, POWERDEVIL);
    slider_update(k);
    return 0;
}

static int kde_set_rate(Desktop *desktop, const char *output, double hz, sd_bus_error *error) {
    Kde *k = (Kde *)desktop;
    const Head *head = head_find(&k->devices, output);

    if (!head || !head->enabled || !head->current)
        return error_output_off(error, output);

    const Mode *mode = head_find_mode(head, &head->current->shape, hz);
    if (!mode)
        return error_not_listed(error, hz);

    struct kde_output_configuration_v2 *configuration =
        kde_output_management_v2_create_configuration(k->management);
    kde_output_configuration_v2_mode(configuration, head->proxy, mode->proxy);
    kde_output_configuration_v2_apply(configuration);

    int r = heads_await_outcome(&k->wayland, configuration);
    kde_output_configuration_v2_destroy(configuration);
    return r == -EINVAL ? error_refused(error, NULL) : r;
}

static void kde_close(Desktop *desktop) {
    Kde *k = (Kde *)desktop;
    Head *head = NULL, *next = NULL;

    slider_give_back(k);
    wl_list_for_each_safe(head, next, &k->devices, link)
        head_free(head);
    if (k->registry)
        kde_output_device_registry_v2_destroy(k->registry);
    if (k->management)
        kde_output_management_v2_destroy(k->management);
    sd_bus_flush_close_unref(k->bus);
    wayland_close(&k->wayland);
}

static bool kde_open(Desktop *desktop) {
    Kde *k = (Kde *)desktop;

    wl_list_init(&k->devices);
    k->wayland.on_global = on_global;
    if (wayland_open(&k->wayland))
        k->management =
            wayland_bind(&k->wayland, &kde_output_management_v2_interface, MANAGEMENT_VERSION);
    if (!k->management)
        return false;

    k->registry =
        wayland_bind(&k->wayland, &kde_output_device_registry_v2_interface, DEVICE_VERSION);
    if (k->registry)
        dispatch_to(k->registry, on_registry_event, k);
    if (peer_open_session_bus(desktop->listener, &k->bus) < 0 ||
        sd_bus_add_match(k->bus, NULL, BUS_MATCH_OWNER(POWERDEVIL), peer_on_change,
                         desktop->listener) < 0)
        k->bus = sd_bus_flush_close_unref(k->bus);
    wayland_roundtrip(&k->wayland); /* for the devices */
    wayland_roundtrip(&k->wayland); /* for their sliders */
    return true;
}

const BackEnd back_end_kde = {
    .name = "kde",
    .size = sizeof(Kde),
    .dims_by_itself = true,
    .shading = &shading_wayland,
    .open = kde_open,
    .close = kde_close,
    .read = kde_read,
    .set_rate = kde_set_rate,
    .watch_idle = idle_watch_wayland,
    .sync = slider_sync,
    .follow_daemon = slider_follow_daemon,
    .set_slider = slider_set_slider,
    .set_level = slider_set_level,
};
