/* SPDX-License-Identifier: MIT */
/* KDE Plasma on Wayland. Its protocol is private, so kscreen-doctor does the talking; plain
 * wl_output tells when to look. */
#include <errno.h>
#include <math.h>

#include "paneld/agent/ipc.h"
#include "paneld/agent/kwin-settings.h"
#include "paneld/agent/powerdevil.h"
#include "paneld/agent/sensor.h"
#include "paneld/agent/wayland.h"
#include "paneld/linux/json.h"

#define VRR_POLICY_ALWAYS 1
#define TYPE_PANEL 7

static Listener *listener;
static sd_bus_slot *sensor_slot;

static int run_doctor(const char *argument, Buffer *ret) {
    return ipc_run((const char *const[]){"kscreen-doctor", argument, NULL}, ret);
}

static int read_state(json_object **ret) {
    CLEANUP(buffer_clear) Buffer buffer = {0};
    int r = run_doctor("-j", &buffer);

    if (r < 0)
        return r;
    *ret = json_tokener_parse(buffer.data);
    return json_member(*ret, "outputs") ? 0 : -EBADMSG;
}

static const json_object *current_mode(const json_object *output) {
    JSON_FOREACH(mode, json_member(output, "modes"))
        if (json_flag(output, "enabled") &&
            streq(json_text(mode, "id"), json_text(output, "currentModeId")))
            return mode;
    return NULL;
}

/* Only the listing for people has this. It is not translated. */
static bool is_auto_brightness_on(void) {
    CLEANUP(buffer_clear) Buffer listing = {0};

    if (run_doctor("-o", &listing) < 0)
        return false;
    for (char *rest = listing.data, *line = NULL; (line = strsep(&rest, "\n"));)
        if (strstr(line, "Automatic brightness:") && strstr(line, "supported, enabled"))
            return true;
    return false;
}

static int kde_read(UNUSED Desktop *desktop, View *ret) {
    CLEANUP(json_object_putp) json_object *state = NULL;
    bool hdr = false;

    int r = read_state(&state);
    if (r < 0)
        return r;
    JSON_FOREACH(output, json_member(state, "outputs")) {
        view_add(ret, json_text(output, "name"), json_number(current_mode(output), "refreshRate"),
                 json_number(output, "vrrPolicy") == VRR_POLICY_ALWAYS);
        hdr |= json_number(output, "type") == TYPE_PANEL && json_flag(output, "hdr");
    }
    ret->auto_brightness = sensor_exists(listener) && is_auto_brightness_on();
    /* In HDR, the slider scales the picture and leaves the backlight alone. */
    ret->carries_level = !hdr && powerdevil_find();
    return 0;
}

/* A mode's id holds for one process, and a hotplug may come between two. Size and rate hold. */
static int set_mode(const json_object *output, double hz, sd_bus_error *error) {
    json_object *size = json_member(current_mode(output), "size");
    CLEANUP(buffer_clear) Buffer ignored = {0};
    Nearest nearest = {.wanted_hz = hz};

    JSON_FOREACH(mode, json_member(output, "modes"))
        if (json_object_equal(json_member(mode, "size"), size))
            nearest_consider(&nearest, json_number(mode, "refreshRate"));
    if (nearest.best_hz == 0)
        return error_not_listed(error, hz);

    CLEANUP_FREE char *argument =
        xasprintf("output.%s.mode.%.0fx%.0f@%.0f", json_text(output, "name"),
                  json_number(size, "width"), json_number(size, "height"), round(nearest.best_hz));
    return run_doctor(argument, &ignored);
}

static int kde_set_rate(UNUSED Desktop *desktop, const char *name, double hz, sd_bus_error *error) {
    CLEANUP(json_object_putp) json_object *state = NULL;
    int r = read_state(&state);

    JSON_FOREACH(output, json_member(state, "outputs"))
        if (streq(json_text(output, "name"), name) && current_mode(output))
            return set_mode(output, hz, error);
    return r < 0 ? r : error_output_off(error, name);
}

static void kde_close(Desktop *desktop) {
    sensor_slot = sd_bus_slot_unref(sensor_slot);
    kwin_settings_unwatch();
    powerdevil_close();
    wayland_close((Wayland *)desktop);
}

static bool kde_open(Desktop *desktop) {
    listener = desktop->listener;
    if (!wayland_open((Wayland *)desktop) ||
        !(wayland_offers((Wayland *)desktop, "kde_output_management") ||
          wayland_offers((Wayland *)desktop, "org_kde_kwin_outputmanagement")) ||
        setenv("QT_QPA_PLATFORM", "wayland", true) < 0 ||
        sensor_watch(listener, &sensor_slot) < 0) {
        return false;
    }
    kwin_settings_watch(listener);
    powerdevil_open(listener);
    return true;
}

const BackEnd back_end_kde = {
    .name = "kde",
    .size = sizeof(Wayland),
    .open = kde_open,
    .close = kde_close,
    .read = kde_read,
    .set_rate = kde_set_rate,
    .set_level = powerdevil_set_level,
};
