/* SPDX-License-Identifier: MIT */
/* niri, through its socket: a line of JSON each way. The wlroots protocol would erase the settings
 * of every monitor that is not plugged in. */
#include <errno.h>

#include "idle/idle-wayland.h"
#include "paneld/linux/json.h"
#include "paneld/util/output-name.h"
#include "picture/shade.h"
#include "tiling/compositor.h"

static bool is_whole(const Buffer *reply) {
    return memchr(reply->data, '\n', reply->size);
}

static int ask(Desktop *desktop, const char *line, json_object **ret) {
    CLEANUP(buffer_clear) Buffer reply = {0};
    int r = compositor_call(desktop, line, strlen(line), is_whole, &reply);

    if (r < 0)
        return r;
    *ret = json_tokener_parse(reply.data);
    return json_member(*ret, "Ok") || json_member(*ret, "Err") ? 0 : -EBADMSG;
}

/* Returns an object that has the outputs by name. */
static int read_outputs(Desktop *desktop, json_object **ret) {
    CLEANUP(json_object_putp) json_object *reply = NULL;
    int r = ask(desktop, "\"Outputs\"\n", &reply);

    if (r < 0)
        return r;
    *ret = json_object_get(json_member(json_member(reply, "Ok"), "Outputs"));
    return json_object_is_type(*ret, json_type_object) ? 0 : -EBADMSG;
}

static const json_object *current_mode(const json_object *output) {
    const json_object *index = json_member(output, "current_mode");

    return index ? json_element(json_member(output, "modes"), (size_t)json_object_get_int(index))
                 : NULL;
}

static double mode_hz(const json_object *mode) {
    return json_number(mode, "refresh_rate") / 1000;
}

static int niri_read(Desktop *desktop, View *ret) {
    CLEANUP(json_object_putp) json_object *outputs = NULL;
    int r = read_outputs(desktop, &outputs);
    bool is_variable = false;

    if (r < 0)
        return r;
    json_object_object_foreach(outputs, name, output) {
        view_add(ret, name, mode_hz(current_mode(output)), json_flag(output, "vrr_enabled"));
        if (json_flag(output, "is_custom_mode"))
            view_note_custom_mode(ret, name);
        is_variable |= output_name_is_internal(name) && json_flag(output, "vrr_enabled");
    }
    /* No event tells that a game's variable rate has ended, but one tells of its window. */
    reloads_hear_all(&((Compositor *)desktop)->reloads, is_variable);
    return 0;
}

static int niri_set_rate(Desktop *desktop, const char *name, double hz, sd_bus_error *error) {
    CLEANUP(json_object_putp) json_object *outputs = NULL;
    CLEANUP(json_object_putp) json_object *reply = NULL;
    Nearest nearest = {.wanted_hz = hz};

    int r = read_outputs(desktop, &outputs);
    if (r < 0)
        return r;

    const json_object *output = json_member(outputs, name);
    if (!current_mode(output))
        return error_output_off(error, name);

    double width = json_number(current_mode(output), "width");
    double height = json_number(current_mode(output), "height");
    JSON_FOREACH(mode, json_member(output, "modes"))
        if (json_number(mode, "width") == width && json_number(mode, "height") == height)
            nearest_consider(&nearest, mode_hz(mode));
    if (nearest.best_hz == 0)
        return error_not_listed(error, hz);

    CLEANUP_FREE char *request =
        xasprintf("{\"Output\":{\"output\":\"%s\",\"action\":{\"Mode\":{\"mode\":{\"Specific\":"
                  "{\"width\":%.0f,\"height\":%.0f,\"refresh\":%.3f}}}}}}\n",
                  name, width, height, nearest.best_hz);
    r = ask(desktop, request, &reply);
    if (r < 0 || streq(json_text(json_member(reply, "Ok"), "OutputConfigChanged"), "Applied"))
        return r;
    return error_refused(error, json_text(reply, "Err"));
}

static bool niri_open(Desktop *desktop) {
    static const char request[] = "\"EventStream\"\n";
    static const Stream stream = {.request = request,
                                  .request_size = sizeof(request) - 1,
                                  .mark = "{\"ConfigLoaded\":",
                                  .is_busy = true};

    return compositor_open(desktop, getenv("NIRI_SOCKET"), "niri.*.sock", &stream);
}

const BackEnd back_end_niri = {
    .name = "niri",
    .size = sizeof(Compositor),
    .shading = &shading_wayland,
    .open = niri_open,
    .close = compositor_close,
    .read = niri_read,
    .set_rate = niri_set_rate,
    .watch_idle = idle_watch_wayland,
    .sync = wayland_sync,
};
