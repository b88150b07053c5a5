/* SPDX-License-Identifier: MIT */
/* Any X11 desktop, through RandR 1.3. */
#include <errno.h>
#include <sys/epoll.h>
#include <xcb/randr.h>

#include "paneld/agent/desktop.h"
#include "paneld/core/text.h"

#define TRIES_MAX 3

typedef xcb_randr_get_screen_resources_current_reply_t Resources;

typedef struct Output {
    char *name;
    xcb_randr_get_output_info_reply_t *info;
    xcb_randr_get_crtc_info_reply_t *crtc;
    const xcb_randr_mode_info_t *mode; /* NULL while it is off */
} Output;

static xcb_connection_t *connection;
static xcb_window_t root;
static sd_event_source *source;
static const Listener *listener;

static Resources *get_resources(void) {
    return xcb_randr_get_screen_resources_current_reply(
        connection, xcb_randr_get_screen_resources_current(connection, root), NULL);
}

static const xcb_randr_mode_info_t *find_mode(const Resources *resources, xcb_randr_mode_t id) {
    const xcb_randr_mode_info_t *modes = xcb_randr_get_screen_resources_current_modes(resources);

    for (size_t i = 0; i < resources->num_modes; i++)
        if (modes[i].id == id)
            return &modes[i];
    return NULL;
}

static double mode_hz(const xcb_randr_mode_info_t *mode) {
    if (!mode || mode->htotal == 0 || mode->vtotal == 0)
        return 0;
    return mode->dot_clock / ((double)mode->htotal * mode->vtotal);
}

static void output_load(const Resources *resources, size_t index, Output *ret) {
    xcb_randr_output_t id = xcb_randr_get_screen_resources_current_outputs(resources)[index];
    xcb_timestamp_t time = resources->config_timestamp;

    ret->info = xcb_randr_get_output_info_reply(
        connection, xcb_randr_get_output_info(connection, id, time), NULL);
    if (!ret->info || ret->info->connection == XCB_RANDR_CONNECTION_DISCONNECTED)
        return;
    ret->name =
        xstrndup((const char *)xcb_randr_get_output_info_name(ret->info), ret->info->name_len);
    if (ret->info->crtc != XCB_NONE)
        ret->crtc = xcb_randr_get_crtc_info_reply(
            connection, xcb_randr_get_crtc_info(connection, ret->info->crtc, time), NULL);
    if (ret->crtc)
        ret->mode = find_mode(resources, ret->crtc->mode);
}

static void output_clear(Output *output) {
    free(output->name);
    free(output->info);
    free(output->crtc);
}

/* Only RandR's events are selected. Waiting for a reply may have queued some. */
static void drain_events(void) {
    for (xcb_generic_event_t *event = NULL; (event = xcb_poll_for_event(connection)); free(event))
        listener->changed();
    if (xcb_connection_has_error(connection))
        listener->gone();
}

static int x11_read(Outputs *ret) {
    CLEANUP_FREE Resources *resources = get_resources();

    for (size_t i = 0; resources && i < resources->num_outputs; i++) {
        CLEANUP(output_clear) Output output = {0};

        output_load(resources, i, &output);
        outputs_add(ret, output.name, mode_hz(output.mode));
    }
    drain_events();
    return resources ? 0 : -ECONNRESET;
}

/* Returns EAGAIN if the configuration changed meanwhile. The CRTC keeps its transform by itself. */
static int set_mode(const Resources *resources, const Output *output, double hz,
                    sd_bus_error *error) {
    const xcb_randr_mode_t *ids = xcb_randr_get_output_info_modes(output->info);
    const xcb_randr_get_crtc_info_reply_t *crtc = output->crtc;
    Nearest nearest = {.wanted_hz = hz};
    xcb_randr_mode_t best = XCB_NONE;

    if (crtc->num_outputs != 1)
        return sd_bus_error_set(error, SD_BUS_ERROR_FAILED,
                                "the panel shares its CRTC with another monitor");
    for (size_t i = 0; i < output->info->num_modes; i++) {
        const xcb_randr_mode_info_t *mode = find_mode(resources, ids[i]);

        if (mode && mode->width == output->mode->width && mode->height == output->mode->height &&
            !(mode->mode_flags &
              (XCB_RANDR_MODE_FLAG_INTERLACE | XCB_RANDR_MODE_FLAG_DOUBLE_SCAN)) &&
            nearest_consider(&nearest, mode_hz(mode)))
            best = mode->id;
    }
    if (best == XCB_NONE)
        return error_not_listed(error, hz);

    CLEANUP_FREE xcb_randr_set_crtc_config_reply_t *reply = xcb_randr_set_crtc_config_reply(
        connection,
        xcb_randr_set_crtc_config(connection, output->info->crtc, XCB_CURRENT_TIME,
                                  resources->config_timestamp, crtc->x, crtc->y, best,
                                  crtc->rotation, 1, xcb_randr_get_crtc_info_outputs(crtc)),
        NULL);
    if (!reply || reply->status == XCB_RANDR_SET_CONFIG_FAILED)
        return sd_bus_error_set(error, SD_BUS_ERROR_FAILED, "the X server refused the mode");
    return reply->status == XCB_RANDR_SET_CONFIG_SUCCESS ? 0 : -EAGAIN;
}

static int try_rate(const char *name, double hz, sd_bus_error *error) {
    CLEANUP_FREE Resources *resources = get_resources();

    for (size_t i = 0; resources && i < resources->num_outputs; i++) {
        CLEANUP(output_clear) Output output = {0};

        output_load(resources, i, &output);
        if (streq(output.name, name) && output.mode)
            return set_mode(resources, &output, hz, error);
    }
    return error_output_off(error, name);
}

static int x11_set_rate(const char *output, double hz, sd_bus_error *error) {
    int r = -EAGAIN;

    for (int tries = 0; tries < TRIES_MAX && r == -EAGAIN; tries++)
        r = try_rate(output, hz, error);
    return r;
}

static int on_readable(UNUSED sd_event_source *event_source, UNUSED int fd, UNUSED uint32_t events,
                       UNUSED void *userdata) {
    drain_events();
    return 0;
}

/* Xwayland's RandR only pretends. Before version 23 it is known by its outputs' names alone. */
static bool is_xwayland(void) {
    CLEANUP_FREE xcb_query_extension_reply_t *extension = xcb_query_extension_reply(
        connection, xcb_query_extension(connection, sizeof("XWAYLAND") - 1, "XWAYLAND"), NULL);
    CLEANUP_FREE Resources *resources = get_resources();
    CLEANUP(output_clear) Output first = {0};

    if (resources && resources->num_outputs > 0)
        output_load(resources, 0, &first);
    return (extension && extension->present) || text_after(first.name, "XWAYLAND");
}

static bool has_randr(void) {
    const xcb_query_extension_reply_t *extension =
        xcb_get_extension_data(connection, &xcb_randr_id);

    if (!extension || !extension->present)
        return false;

    CLEANUP_FREE xcb_randr_query_version_reply_t *version =
        xcb_randr_query_version_reply(connection, xcb_randr_query_version(connection, 1, 3), NULL);
    return version && (version->major_version > 1 || version->minor_version >= 3);
}

static void x11_close(void) {
    source = sd_event_source_disable_unref(source);
    xcb_disconnect(connection);
    connection = NULL;
}

static bool x11_open(const Listener *events) {
    int screen = 0;

    listener = events;
    connection = xcb_connect(NULL, &screen);
    if (!xcb_connection_has_error(connection) && has_randr()) {
        xcb_screen_iterator_t screens = xcb_setup_roots_iterator(xcb_get_setup(connection));

        for (; screen > 0; screen--)
            xcb_screen_next(&screens);
        root = screens.data->root;
        xcb_randr_select_input(connection, root,
                               XCB_RANDR_NOTIFY_MASK_CRTC_CHANGE |
                                   XCB_RANDR_NOTIFY_MASK_OUTPUT_CHANGE);
        if (!is_xwayland() &&
            sd_event_add_io(listener->event, &source, xcb_get_file_descriptor(connection), EPOLLIN,
                            on_readable, NULL) >= 0)
            return true;
    }
    x11_close();
    return false;
}

const Desktop desktop_x11 = {"x11", x11_open, x11_read, x11_set_rate, x11_close};
