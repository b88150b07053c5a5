/* SPDX-License-Identifier: MIT */
/*
 * While the agent is KWin's backlight, the slider shows paneld's brightness, and nothing but paneld
 * writes. If PowerDevil came first, the slider is linear in the level, and PowerDevil writes that.
 */
#include <errno.h>
#include <math.h>

#include "desktop/level.h"
#include "kwin-outputs.h"
#include "paneld/util/output-name.h"
#include "plasma/kde.h"

#define SETTLE_WITHIN USEC_PER_SEC /* a KWin that draws nothing does not animate either */

static Desktop *desktop_of(Kde *k) {
    return &k->wayland.desktop;
}

/* The panel, if there is just one in use. */
static Device *find_panel(const Kde *k) {
    Device *device = NULL, *found = NULL;
    unsigned count = 0;

    wl_list_for_each(device, &k->devices, head.link) {
        if (device->head.enabled && output_name_is_internal(device->head.name)) {
            found = device;
            count++;
        }
    }
    return count == 1 ? found : NULL;
}

/* In HDR the slider scales the picture, and not the backlight. */
static Device *find_slider(const Kde *k) {
    Device *panel = find_panel(k);

    if (!panel || !k->management || panel->hdr || !panel->has_slider ||
        !(panel->capabilities & CAN_SET_BRIGHTNESS) ||
        kde_output_management_v2_get_version(k->management) <
            KDE_OUTPUT_CONFIGURATION_V2_SET_BRIGHTNESS_SINCE_VERSION)
        return NULL;
    return panel;
}

void slider_update(Kde *k) {
    const Device *panel = find_panel(k), *slider = find_slider(k);
    bool powerdevil_writes = k->has_powerdevil && !k->backlight.is_taken;
    Levels levels = {
        .asks = slider && k->backlight.is_taken && desktop_of(k)->served.daemon_runs,
        .carries_level = slider && powerdevil_writes,
        .forces = panel && panel->hdr && powerdevil_writes,
    };

    if (slider)
        k->backlight.wanted = (double)slider->slider / SLIDER_MAX * slider->dimming / SLIDER_MAX;
    if (slider && (levels.asks || levels.carries_level)) {
        levels.has_slider = true;
        levels.slider = 100.0 * slider->slider / SLIDER_MAX;
        levels.moves_slider = slider->follows_light && slider->capabilities & CAN_FOLLOW_LIGHT;
        levels.dims = slider->dimming < SLIDER_MAX;
        levels.boost = levels.asks ? round(100 * (k->backlight.headroom - 1)) / 100 : 0;
    }
    desktop_set_levels(desktop_of(k), levels);
}

void slider_hear(Device *device, uint32_t position) {
    Kde *k = (Kde *)device->head.desktop;
    Listener *listener = desktop_of(k)->listener;
    bool is_own = k->is_offering || (k->move && position == k->moves_to);
    bool is_news = device->has_slider && position != device->slider && !is_own;

    device->has_slider = true;
    device->slider = MIN(position, SLIDER_MAX);
    slider_update(k);
    if (!is_news || device != find_slider(k) || !desktop_of(k)->levels.has_slider)
        return;
    k->has_next_position = false;
    listener->asked(listener, "slider", desktop_of(k)->levels.slider);
}

static void send_next_move(Kde *k);

DISPATCHER(on_moved) {
    Kde *k = wl_proxy_get_user_data(proxy);

    kde_output_configuration_v2_destroy(k->move);
    k->move = NULL;
    send_next_move(k);
    k->is_still = !k->move;
    return 0;
}

static void send_next_move(Kde *k) {
    Device *device = find_slider(k);

    if (k->move || !k->has_next_position || !device)
        return;
    k->has_next_position = k->is_still = false;
    k->moves_to = k->next_position;
    k->move = kde_output_management_v2_create_configuration(k->management);
    dispatch_to(k->move, on_moved, k);
    kde_output_configuration_v2_set_brightness(k->move, device->head.proxy, k->moves_to);
    kde_output_configuration_v2_apply(k->move);
    wl_display_flush(k->wayland.display);
}

static int move_slider(Kde *k, double position) {
    if (!find_slider(k))
        return -ENODEV;
    k->next_position = (uint32_t)position;
    k->has_next_position = true;
    send_next_move(k);
    return 0;
}

int slider_set_slider(Desktop *desktop, double percent) {
    return move_slider((Kde *)desktop, round(percent / 100 * SLIDER_MAX));
}

/* The slider's bottom is level 1. Rounding up keeps KWin's write from dipping under a floor. */
int slider_set_level(Desktop *desktop, uint32_t level, uint32_t max_brightness) {
    if (max_brightness < 2)
        return -ENODEV;

    double share = (CLAMP(level, 1, max_brightness) - 1.0) / (max_brightness - 1.0);
    return move_slider((Kde *)desktop, ceil(share * SLIDER_MAX));
}

void slider_sync(Desktop *desktop, sd_bus_message *call) {
    Kde *k = (Kde *)desktop;

    if (k->move)
        wayland_wait(&k->wayland, &k->is_still);
    wayland_sync(desktop, call);
}

/* If the agent stopped being KWin's backlight, PowerDevil would take its place for good. So while
 * the daemon is away, as in an upgrade, the agent writes the level itself. */
static void on_frame(void *userdata) {
    Kde *k = userdata;
    const Served *served = &desktop_of(k)->served;
    double level = 1 + kwin_backlight_target(&k->backlight) * (served->max_brightness - 1.0);
    uint32_t found = 0;

    slider_update(k);
    if (!served->daemon_runs && !k->move && find_slider(k) &&
        level_read(served->backlight, &found) >= 0 && found != lround(level))
        level_write(desktop_of(k)->listener->system_bus, served->backlight,
                    (uint32_t)lround(level));
}

static void return_to_kwins_scale(Kde *k) {
    const Served *served = &desktop_of(k)->served;
    uint32_t level = 0;

    if (desktop_of(k)->levels.asks && !desktop_of(k)->levels.moves_slider &&
        level_read(served->backlight, &level) >= 0)
        slider_set_level(desktop_of(k), level, served->max_brightness);
}

void slider_follow_daemon(Desktop *desktop) {
    Kde *k = (Kde *)desktop;
    const Device *panel = find_panel(k);

    if (!desktop->served.daemon_runs)
        return_to_kwins_scale(k);
    /* A KWin that has never had a backlight moves its slider to the first one's level. */
    k->is_offering = !k->backlight.device;
    if (*desktop->served.backlight)
        kwin_backlight_offer(&k->backlight, &k->wayland,
                             panel ? (double)panel->slider / SLIDER_MAX : 1, (Hook){on_frame, k});
    else
        kwin_backlight_withdraw(&k->backlight);
    k->is_offering = false;
    wl_display_flush(k->wayland.display);
    slider_update(k);
}

void slider_give_back(Kde *k) {
    return_to_kwins_scale(k);
    if (k->move && k->backlight.is_taken && wayland_wait(&k->wayland, &k->is_still) >= 0) {
        k->backlight.is_settled = false;
        wayland_wait_until(&k->wayland, &k->backlight.is_settled, now_us() + SETTLE_WITHIN);
    }
    kwin_backlight_withdraw(&k->backlight);
    if (k->move)
        kde_output_configuration_v2_destroy(k->move);
}
