/* SPDX-License-Identifier: MIT */
/*
 * KDE Plasma on Wayland, through KWin's output protocols.
 *
 * KWin never reads the backlight again. Told of a level, it animates there from its own last one,
 * so to tell it afterwards is a flash. Instead the daemon hands over each step of a ramp, and KWin
 * has PowerDevil write it. PowerDevil's own SetBrightness would not do: in 6.3 it drops a value
 * that comes while it is passing on the last.
 */
#include <errno.h>
#include <math.h>

#include "desktop/peer.h"
#include "desktop/turn.h"
#include "kwin-outputs.h"
#include "paneld/util/output-name.h"
#include "wayland/heads.h"

#define POWERDEVIL "org.kde.ScreenBrightness"
#define POWERDEVIL_PATH "/org/kde/ScreenBrightness"
#define DEVICE_VERSION 21
#define MANAGEMENT_VERSION KDE_OUTPUT_CONFIGURATION_V2_SET_BRIGHTNESS_SINCE_VERSION

#define VRR_POLICY_ALWAYS 1
#define CAN_VARY_RATE 0x2U
#define CAN_SET_BRIGHTNESS 0x80U
#define CAN_FOLLOW_LIGHT 0x4000U /* there is a sensor */
#define SLIDER_MAX 10000.0

typedef struct Device {
    Head head;
    uint32_t global_id; /* before Plasma 6.7, each device is a global */
    uint32_t capabilities;
    bool hdr, follows_light;
    bool has_slider;
    uint32_t slider; /* as last heard or sent */
} Device;

typedef struct Kde {
    Wayland wayland;
    struct kde_output_management_v2 *management;
    struct kde_output_device_registry_v2 *registry;
    struct wl_list devices;
    sd_bus *bus; /* the session's */

    /* One step is on its way at a time, so that a slow KWin skips steps and does not queue them. */
    struct kde_output_configuration_v2 *step;
    bool has_next_step;
    uint32_t next_step;
    sd_bus_message *sync_call; /* which waits for the last of them */
} Kde;

/* The panel, if there is just one and its slider reaches the backlight. In HDR the slider scales
 * the picture instead. */
static Device *find_slider(const Kde *k) {
    Device *device = NULL, *found = NULL;
    unsigned count = 0;

    wl_list_for_each(device, &k->devices, head.link) {
        if (device->head.enabled && output_name_is_internal(device->head.name)) {
            found = device;
            count++;
        }
    }
    if (count != 1 || found->hdr || !(found->capabilities & CAN_SET_BRIGHTNESS) ||
        kde_output_management_v2_get_version(k->management) < MANAGEMENT_VERSION)
        return NULL;
    return found;
}

static void hear_slider(Device *device, uint32_t value) {
    Kde *k = (Kde *)device->head.desktop;
    Listener *listener = k->wayland.desktop.listener;
    bool is_news = device->has_slider && value != device->slider;

    device->has_slider = true;
    device->slider = value;
    if (!is_news || device != find_slider(k))
        return;
    k->has_next_step = false;
    listener->level_chosen(listener, value / SLIDER_MAX);
}

DISPATCHER(on_device_event) {
    Device *device = wl_proxy_get_user_data(proxy);
    Listener *listener = device->head.desktop->listener;

    if (streq(event->name, "brightness")) {
        hear_slider(device, arguments[0].u);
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
    listener->changed(listener);
    return 0;
}

static void add_device(Kde *k, void *proxy, uint32_t global_id) {
    Device *device = xcalloc(1, sizeof(Device));

    device->head = (Head){.proxy = proxy,
                          .interface = &kde_output_device_v2_interface,
                          .desktop = &k->wayland.desktop};
    device->global_id = global_id;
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
    /* Without PowerDevil too, the slider scales the picture. */
    ret->carries_level = find_slider(k) && k->bus && bus_name_has_owner(k->bus, POWERDEVIL);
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

/* A step goes from KWin to PowerDevil, and either may be the one that is late. */
static void pass_sync_on(Kde *k) {
    Peer powerdevil = {k->bus, POWERDEVIL, POWERDEVIL_PATH, POWERDEVIL};

    if (k->sync_call)
        turn_await((Desktop *)k, powerdevil, turn_reply, k->sync_call);
    k->sync_call = sd_bus_message_unref(k->sync_call);
}

static void kde_sync(Desktop *desktop, sd_bus_message *call) {
    Kde *k = (Kde *)desktop;

    pass_sync_on(k); /* that of a daemon which has gone */
    k->sync_call = sd_bus_message_ref(call);
    if (!k->step)
        pass_sync_on(k);
}

static void send_next_step(Kde *k);

DISPATCHER(on_step_taken) {
    Kde *k = wl_proxy_get_user_data(proxy);

    kde_output_configuration_v2_destroy(k->step);
    k->step = NULL;
    send_next_step(k);
    if (!k->step)
        pass_sync_on(k);
    return 0;
}

static void send_next_step(Kde *k) {
    Device *device = find_slider(k);

    if (k->step || !k->has_next_step || !device)
        return;
    k->has_next_step = false;
    device->slider = k->next_step;
    k->step = kde_output_management_v2_create_configuration(k->management);
    dispatch_to(k->step, on_step_taken, k);
    kde_output_configuration_v2_set_brightness(k->step, device->head.proxy, device->slider);
    kde_output_configuration_v2_apply(k->step);
    wl_display_flush(k->wayland.display);
}

static int kde_set_level(Desktop *desktop, uint32_t level, uint32_t max_brightness) {
    Kde *k = (Kde *)desktop;

    if (!find_slider(k) || max_brightness < 2)
        return -ENODEV;

    /* The slider's bottom is level 1. Rounding up keeps KWin's write from dipping under a floor. */
    double share = (CLAMP(level, 1, max_brightness) - 1.0) / (max_brightness - 1.0);
    k->next_step = (uint32_t)ceil(share * SLIDER_MAX);
    k->has_next_step = true;
    send_next_step(k);
    return 0;
}

static void kde_close(Desktop *desktop) {
    Kde *k = (Kde *)desktop;
    Head *head = NULL, *next = NULL;

    wl_list_for_each_safe(head, next, &k->devices, link)
        head_free(head);
    if (k->step)
        kde_output_configuration_v2_destroy(k->step);
    if (k->registry)
        kde_output_device_registry_v2_destroy(k->registry);
    if (k->management)
        kde_output_management_v2_destroy(k->management);
    sd_bus_message_unref(k->sync_call);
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
    return true;
}

const BackEnd back_end_kde = {
    .name = "kde",
    .size = sizeof(Kde),
    .open = kde_open,
    .close = kde_close,
    .read = kde_read,
    .set_rate = kde_set_rate,
    .set_level = kde_set_level,
    .sync = kde_sync,
};
