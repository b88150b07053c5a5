/* SPDX-License-Identifier: MIT */
/* sway, through sway-ipc(7). The wlroots protocol would pin the settings of every monitor. */
#include <errno.h>

#include "idle/idle-wayland.h"
#include "paneld/linux/json.h"
#include "picture/shade.h"
#include "tiling/compositor.h"

#define MAGIC \
    { 'i', '3', '-', 'i', 'p', 'c' }
#define EVENTS "[\"workspace\"]" /* a reload is one of those */

enum {
    RUN_COMMAND = 0,
    SUBSCRIBE = 2,
    GET_OUTPUTS = 3
};

typedef struct __attribute__((packed)) Header {
    char magic[6];
    uint32_t size, type;
} Header;

static bool is_whole(const Buffer *reply) {
    return reply->size >= sizeof(Header) &&
           reply->size - sizeof(Header) >= ((const Header *)reply->data)->size;
}

/* Both of the answers that are asked for are arrays. */
static int ask(Desktop *desktop, uint32_t type, const char *text, json_object **ret) {
    const Header header = {MAGIC, (uint32_t)strlen(text), type};
    CLEANUP_FREE char *request = xasprintf("%*s%s", (int)sizeof(header), "", text);
    CLEANUP(buffer_clear) Buffer reply = {0};

    memcpy(request, &header, sizeof(header));
    int r = compositor_call(desktop, request, sizeof(header) + header.size, is_whole, &reply);
    if (r < 0)
        return r;
    *ret = json_tokener_parse(reply.data + sizeof(header));
    return json_object_is_type(*ret, json_type_array) ? 0 : -EBADMSG;
}

static const json_object *current_mode(const json_object *output) {
    return json_flag(output, "active") ? json_member(output, "current_mode") : NULL;
}

static double mode_hz(const json_object *mode) {
    return json_number(mode, "refresh") / 1000;
}

/* 0 if no mode of the present size is near this rate. */
static double listed_hz(const json_object *output, double hz) {
    const json_object *current = current_mode(output);
    Nearest nearest = {.wanted_hz = hz};

    JSON_FOREACH(mode, json_member(output, "modes"))
        if (json_number(mode, "width") == json_number(current, "width") &&
            json_number(mode, "height") == json_number(current, "height"))
            nearest_consider(&nearest, mode_hz(mode));
    return nearest.best_hz;
}

static int sway_read(Desktop *desktop, View *ret) {
    CLEANUP(json_object_putp) json_object *outputs = NULL;
    int r = ask(desktop, GET_OUTPUTS, "", &outputs);

    JSON_FOREACH(output, outputs) {
        double hz = mode_hz(current_mode(output));

        view_add(ret, json_text(output, "name"), hz,
                 streq(json_text(output, "adaptive_sync_status"), "enabled"));
        if (hz > 0 && listed_hz(output, hz) == 0)
            view_note_custom_mode(ret, json_text(output, "name"));
    }
    return r;
}

static int set_mode(Desktop *desktop, const json_object *output, double hz, sd_bus_error *error) {
    double width = json_number(current_mode(output), "width");
    double height = json_number(current_mode(output), "height");
    CLEANUP(json_object_putp) json_object *results = NULL;
    double listed = listed_hz(output, hz);

    if (listed == 0)
        return error_not_listed(error, hz);

    CLEANUP_FREE char *command = xasprintf("output %s mode %.0fx%.0f@%.3fHz",
                                           json_text(output, "name"), width, height, listed);
    int r = ask(desktop, RUN_COMMAND, command, &results);
    if (r < 0 || json_flag(json_element(results, 0), "success"))
        return r;
    return error_refused(error, json_text(json_element(results, 0), "error"));
}

static int sway_set_rate(Desktop *desktop, const char *name, double hz, sd_bus_error *error) {
    CLEANUP(json_object_putp) json_object *outputs = NULL;
    int r = ask(desktop, GET_OUTPUTS, "", &outputs);

    JSON_FOREACH(output, outputs)
        if (streq(json_text(output, "name"), name) && current_mode(output))
            return set_mode(desktop, output, hz, error);
    return r < 0 ? r : error_output_off(error, name);
}

static bool sway_open(Desktop *desktop) {
    static const struct __attribute__((packed)) {
        Header header;
        char events[sizeof(EVENTS)];
    } request = {{MAGIC, sizeof(EVENTS) - 1, SUBSCRIBE}, EVENTS};
    static const Stream stream = {.request = (const char *)&request,
                                  .request_size = sizeof(request) - 1,
                                  .mark = "\"change\": \"reload\""};

    return compositor_open(desktop, getenv("SWAYSOCK"), "sway-ipc.*.sock", &stream);
}

const BackEnd back_end_sway = {
    .name = "sway",
    .size = sizeof(Compositor),
    .shading = &shading_wayland,
    .open = sway_open,
    .close = compositor_close,
    .read = sway_read,
    .set_rate = sway_set_rate,
    .watch_idle = idle_watch_wayland,
    .sync = wayland_sync,
};
