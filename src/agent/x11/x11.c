/* SPDX-License-Identifier: MIT */
/* Any X11 desktop, through RandR 1.3. */
#include <errno.h>

#include "idle/idle-x11.h"
#include "picture/shade.h"
#include "x11/outputs.h"

#define TRIES_MAX 3

typedef struct X11 {
    Desktop desktop;
    XServer server;
    IdleAlarm alarms[WATCH_COUNT];
} X11;

static double mode_hz(const xcb_randr_mode_info_t *mode) {
    if (!mode || mode->htotal == 0 || mode->vtotal == 0)
        return 0;
    return mode->dot_clock / ((double)mode->htotal * mode->vtotal);
}

static int x11_read(Desktop *desktop, View *ret) {
    XServer *server = &((X11 *)desktop)->server;
    CLEANUP_FREE Resources *resources = randr_resources(server);

    for (size_t i = 0; resources && i < resources->num_outputs; i++) {
        CLEANUP(output_clear) Output output = {0};

        output_load(server, resources, i, &output);
        view_add(ret, output.name, mode_hz(output.mode), false);
    }
    return server->silent ? -ETIMEDOUT : resources ? 0 : -ECONNRESET;
}

/* Returns EAGAIN if the configuration changed meanwhile. The CRTC keeps its transform by itself. */
static int set_mode(XServer *server, const Resources *resources, const Output *output, double hz,
                    sd_bus_error *error) {
    const xcb_randr_mode_t *ids = xcb_randr_get_output_info_modes(output->info);
    const xcb_randr_get_crtc_info_reply_t *crtc = output->crtc;
    Nearest nearest = {.wanted_hz = hz};
    xcb_randr_mode_t best = XCB_NONE;

    if (crtc->num_outputs != 1)
        return sd_bus_error_set(error, SD_BUS_ERROR_FAILED,
                                "the panel shares its CRTC with another monitor");
    for (size_t i = 0; i < output->info->num_modes; i++) {
        const xcb_randr_mode_info_t *mode = randr_find_mode(resources, ids[i]);

        if (mode && mode->width == output->mode->width && mode->height == output->mode->height &&
            !(mode->mode_flags &
              (XCB_RANDR_MODE_FLAG_INTERLACE | XCB_RANDR_MODE_FLAG_DOUBLE_SCAN)) &&
            nearest_consider(&nearest, mode_hz(mode)))
            best = mode->id;
    }
    if (best == XCB_NONE)
        return error_not_listed(error, hz);

    CLEANUP_FREE xcb_randr_set_crtc_config_reply_t *reply =
        XSERVER_CALL(server, xcb_randr_set_crtc_config, output->info->crtc, XCB_CURRENT_TIME,
                     resources->config_timestamp, crtc->x, crtc->y, best, crtc->rotation, 1,
                     xcb_randr_get_crtc_info_outputs(crtc));
    if (server->silent)
        return -ETIMEDOUT;
    if (!reply || reply->status == XCB_RANDR_SET_CONFIG_FAILED)
        return error_refused(error, NULL);
    return reply->status == XCB_RANDR_SET_CONFIG_SUCCESS ? 0 : -EAGAIN;
}

static int try_rate(XServer *server, const char *name, double hz, sd_bus_error *error) {
    CLEANUP_FREE Resources *resources = randr_resources(server);

    for (size_t i = 0; resources && i < resources->num_outputs; i++) {
        CLEANUP(output_clear) Output output = {0};

        output_load(server, resources, i, &output);
        if (streq(output.name, name) && output.mode)
            return set_mode(server, resources, &output, hz, error);
    }
    return server->silent ? -ETIMEDOUT : error_output_off(error, name);
}

static int x11_set_rate(Desktop *desktop, const char *output, double hz, sd_bus_error *error) {
    XServer *server = &((X11 *)desktop)->server;
    int r = -EAGAIN;

    for (int tries = 0; tries < TRIES_MAX && r == -EAGAIN; tries++)
        r = try_rate(server, output, hz, error);
    return r;
}

/* Only RandR's events are selected. */
static void on_event(XServer *server, UNUSED const xcb_generic_event_t *event) {
    server->listener->reapplied(server->listener);
}

static void x11_close(Desktop *desktop) {
    xserver_close(&((X11 *)desktop)->server);
}

static bool x11_open(Desktop *desktop) {
    XServer *server = &((X11 *)desktop)->server;

    if (!randr_open(server, desktop->listener, on_event))
        return false;
    xcb_randr_select_input(server->connection, server->root,
                           XCB_RANDR_NOTIFY_MASK_CRTC_CHANGE | XCB_RANDR_NOTIFY_MASK_OUTPUT_CHANGE);
    return true;
}

static const char *x11_watch_idle(Desktop *desktop, Watch watch, uint32_t ms) {
    return idle_watch_x11(&((X11 *)desktop)->alarms[watch], desktop->listener, watch, ms);
}

static void x11_sync(Desktop *desktop, sd_bus_message *call) {
    idle_alarm_catch_up(&((X11 *)desktop)->alarms[WATCH_INPUT]);
    sd_bus_reply_method_return(call, NULL);
}

const BackEnd back_end_x11 = {
    .name = "x11",
    .size = sizeof(X11),
    .shading = &shading_randr,
    .open = x11_open,
    .close = x11_close,
    .read = x11_read,
    .set_rate = x11_set_rate,
    .watch_idle = x11_watch_idle,
    .sync = x11_sync,
};
