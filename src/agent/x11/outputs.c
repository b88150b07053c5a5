/* SPDX-License-Identifier: MIT */
#include "x11/outputs.h"

#include "paneld/util/text.h"

Resources *randr_resources(XServer *server) {
    server->silent = false;
    return XSERVER_CALL(server, xcb_randr_get_screen_resources_current, server->root);
}

const xcb_randr_mode_info_t *randr_find_mode(const Resources *resources, xcb_randr_mode_t id) {
    const xcb_randr_mode_info_t *modes = xcb_randr_get_screen_resources_current_modes(resources);

    for (size_t i = 0; i < resources->num_modes; i++)
        if (modes[i].id == id)
            return &modes[i];
    return NULL;
}

void output_load(XServer *server, const Resources *resources, size_t index, Output *ret) {
    xcb_randr_output_t id = xcb_randr_get_screen_resources_current_outputs(resources)[index];
    xcb_timestamp_t time = resources->config_timestamp;

    ret->info = XSERVER_CALL(server, xcb_randr_get_output_info, id, time);
    if (!ret->info || ret->info->connection == XCB_RANDR_CONNECTION_DISCONNECTED)
        return;
    ret->name =
        xstrndup((const char *)xcb_randr_get_output_info_name(ret->info), ret->info->name_len);
    if (ret->info->crtc != XCB_NONE)
        ret->crtc = XSERVER_CALL(server, xcb_randr_get_crtc_info, ret->info->crtc, time);
    if (ret->crtc)
        ret->mode = randr_find_mode(resources, ret->crtc->mode);
}

void output_clear(Output *output) {
    free(output->name);
    free(output->info);
    free(output->crtc);
}

/* Xwayland's RandR only pretends. Before version 23 it is known by its outputs' names alone. */
static bool is_xwayland(XServer *server) {
    CLEANUP_FREE xcb_query_extension_reply_t *extension =
        XSERVER_CALL(server, xcb_query_extension, sizeof("XWAYLAND") - 1, "XWAYLAND");
    CLEANUP_FREE Resources *resources = randr_resources(server);
    CLEANUP(output_clear) Output first = {0};

    if (resources && resources->num_outputs > 0)
        output_load(server, resources, 0, &first);
    return (extension && extension->present) || text_after(first.name, "XWAYLAND");
}

static bool has_randr_1_3(XServer *server) {
    CLEANUP_FREE xcb_randr_query_version_reply_t *version =
        XSERVER_CALL(server, xcb_randr_query_version, 1, 3);

    return version && (version->major_version > 1 || version->minor_version >= 3);
}

bool randr_open(XServer *server, Listener *listener,
                void (*handle)(XServer *server, const xcb_generic_event_t *event)) {
    return xserver_open(server, listener, &xcb_randr_id, handle) && has_randr_1_3(server) &&
           !is_xwayland(server);
}
