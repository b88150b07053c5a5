/* SPDX-License-Identifier: MIT */
#include "plasma/backlight.h"

#include <math.h>

#include "kwin-backlight.h"

#define STEPS 10000U /* above level 1, which is KWin's lowest for a panel */
#define SAME_WITHIN (2.0 / STEPS)
#define LIGHT_AT_ZERO 0.04 /* as KWin reckons */

/* KWin changes the headroom by 0.5 in a second's worth of frames. */
#define HEADROOM_STEP_MAX 0.1

double kwin_backlight_target(const KwinBacklight *b) {
    return fmin((LIGHT_AT_ZERO + b->wanted) * b->headroom - LIGHT_AT_ZERO, 1);
}

/* No event tells of KWin's headroom for HDR. It shows as a frame that is brighter than the slider
 * and the dim explain, and is not on the way to them. */
static void take_frame(KwinBacklight *b, double frame) {
    double target = kwin_backlight_target(b);
    double headroom = (LIGHT_AT_ZERO + frame) / (LIGHT_AT_ZERO + b->wanted);
    bool is_on_the_way = frame >= fmin(b->frame, target) - SAME_WITHIN &&
                         frame <= fmax(b->frame, target) + SAME_WITHIN;

    if (fabs(frame - b->wanted) <= SAME_WITHIN && b->wanted < 1)
        b->headroom = 1;
    else if (b->is_taken && !is_on_the_way && fabs(headroom - b->headroom) <= HEADROOM_STEP_MAX)
        b->headroom = fmax(headroom, 1);
    b->frame = frame;
    b->is_taken = true;
    b->is_settled = fabs(frame - kwin_backlight_target(b)) <= SAME_WITHIN;
}

DISPATCHER(on_frame) {
    KwinBacklight *b = wl_proxy_get_user_data(proxy);

    take_frame(b, (CLAMP(arguments[0].u, 1, STEPS + 1) - 1.0) / STEPS);
    hook_call(b->heard);
    return 0;
}

void kwin_backlight_offer(KwinBacklight *b, Wayland *w, double slider, Hook heard) {
    uint32_t position = (uint32_t)lround(slider * STEPS);

    if (b->manager)
        return;
    b->manager = wayland_bind(w, &kde_external_brightness_v1_interface, 2);
    if (!b->manager)
        return;
    b->heard = heard;
    b->headroom = 1;
    b->device = kde_external_brightness_v1_create_brightness_control(b->manager);
    dispatch_to(b->device, on_frame, b);
    kde_external_brightness_device_v1_set_internal(b->device, true);
    kde_external_brightness_device_v1_set_max_brightness(b->device, STEPS + 1);
    /* One step away from the slider, so that KWin has a frame to send if it takes this. */
    if (kde_external_brightness_device_v1_get_version(b->device) >= 2)
        kde_external_brightness_device_v1_set_observed_brightness(b->device,
                                                                  position > 0 ? position : 2);
    kde_external_brightness_device_v1_commit(b->device);
    wayland_roundtrip(w);
}

void kwin_backlight_withdraw(KwinBacklight *b) {
    if (b->device)
        kde_external_brightness_device_v1_destroy(b->device);
    if (b->manager)
        kde_external_brightness_v1_destroy(b->manager);
    *b = (KwinBacklight){.wanted = b->wanted};
}
