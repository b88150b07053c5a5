/* SPDX-License-Identifier: MIT */
#include <errno.h>

#include "paneld/linux/log.h"
#include "relay/parts.h"

static bool is_variable(Relay *relay, const char *output) {
    const ViewOutput *found = view_find(&relay->view, output);

    return found && found->variable;
}

/* The daemon decided by the last report, which may no longer be true. */
static int set_rate(Relay *relay, const char *output, double hz, sd_bus_error *error) {
    bool was_variable = is_variable(relay, output);

    reading_take(relay);
    if (reading_obstacle(relay))
        return sd_bus_error_set(error, SD_BUS_ERROR_FAILED, reading_obstacle(relay));
    if (is_variable(relay, output) && !was_variable)
        return sd_bus_error_set(error, SD_BUS_ERROR_FAILED, "the panel runs at a variable rate");

    int r = desktop_switch_rate(relay->desktop, output, hz, error);

    /* This reports the new rate, so that the daemon has it before the reply. */
    reading_take(relay);
    return r;
}

static int method_set_rate(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Relay *relay = userdata;
    const char *output = NULL;
    double hz = 0;

    int r = sd_bus_message_read(call, "sd", &output, &hz);
    if (r < 0)
        return r;
    /* The name is checked, since the back ends put it into commands. */
    if (!panels_include(&relay->panels, output) || !is_plain_word(output))
        return sd_bus_error_set(error, SD_BUS_ERROR_INVALID_ARGS, "that is no panel's name");

    log_debug("Setting %s to %.2f Hz.", output, hz);
    r = set_rate(relay, output, hz, error);
    if (r < 0) {
        log_warning("Cannot set %s to %.2f Hz: %s", output, hz, bus_strerror(error, r));
        return r;
    }
    return sd_bus_reply_method_return(call, NULL);
}

static int method_set_level(sd_bus_message *call, void *userdata, UNUSED sd_bus_error *error) {
    Relay *relay = userdata;
    uint32_t level = 0, max_brightness = 0;

    int r = sd_bus_message_read(call, "uu", &level, &max_brightness);
    if (r >= 0)
        r = relay->desktop->back_end->set_level
                ? relay->desktop->back_end->set_level(relay->desktop, level, max_brightness)
                : -EOPNOTSUPP;
    return r < 0 ? r : sd_bus_reply_method_return(call, NULL);
}

static int method_set_slider(sd_bus_message *call, void *userdata, UNUSED sd_bus_error *error) {
    Desktop *desktop = ((Relay *)userdata)->desktop;
    double percent = 0;

    int r = sd_bus_message_read(call, "d", &percent);
    if (r >= 0 && !(percent >= 0 && percent <= 100))
        r = -EINVAL;
    if (r >= 0)
        r = desktop->levels.asks ? desktop->back_end->set_slider(desktop, percent) : -EOPNOTSUPP;
    return r < 0 ? r : sd_bus_reply_method_return(call, NULL);
}

static int method_set_picture(sd_bus_message *call, void *userdata, UNUSED sd_bus_error *error) {
    const char *output = NULL;
    double percent = 0;

    int r = sd_bus_message_read(call, "sd", &output, &percent);
    if (r >= 0)
        r = percent >= 1 && percent <= 100 ? shades_set(userdata, output, percent) : -EINVAL;
    if (r > 0) {
        report_send(userdata);
        reading_schedule(userdata);
    }
    return r < 0 ? r : sd_bus_reply_method_return(call, NULL);
}

static int method_sync(sd_bus_message *call, void *userdata, UNUSED sd_bus_error *error) {
    Desktop *desktop = ((Relay *)userdata)->desktop;

    desktop->back_end->sync(desktop, call);
    return 1;
}

/* The bus policy lets only the daemon and root call these. */
static const sd_bus_vtable agent_vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_METHOD_WITH_ARGS("SetRate", SD_BUS_ARGS("s", output, "d", hz), SD_BUS_NO_RESULT,
                            method_set_rate, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("SetLevel", SD_BUS_ARGS("u", level, "u", max_brightness),
                            SD_BUS_NO_RESULT, method_set_level, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("SetSlider", SD_BUS_ARGS("d", percent), SD_BUS_NO_RESULT,
                            method_set_slider, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("SetPicture", SD_BUS_ARGS("s", output, "d", percent), SD_BUS_NO_RESULT,
                            method_set_picture, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD("Sync", NULL, NULL, method_sync, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_VTABLE_END,
};

int requests_publish(Relay *relay) {
    return sd_bus_add_object_vtable(relay->listener.system_bus, NULL, AGENT_PATH, AGENT_INTERFACE,
                                    agent_vtable, relay);
}
