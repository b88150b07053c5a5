/* SPDX-License-Identifier: MIT */
/* refresh. */
#include "paneld/core/settings.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/loop.h"
#include "paneld/panelctl/client.h"
#include "paneld/panelctl/commands.h"
#include "paneld/panelctl/output.h"

#define OUTCOME_WITHIN (20 * USEC_PER_SEC)

static void print_refresh(const Options *options, const json_object *panel) {
    static const char *const keys[] = {"connector",     "refresh_mode",   "refresh_hz",
                                       "refresh_rates", "refresh_status", "refresh_pending",
                                       "on_battery",    "desktop",        NULL};
    CLEANUP(json_object_putp) json_object *result = json_pick(panel, keys);
    double hz = json_number(panel, "refresh_hz");

    if (options->json)
        print_json(result);
    else if (hz > 0)
        print_line("%s, %.2f Hz (%s)", json_text(panel, "refresh_mode"), hz,
                   json_text(panel, "refresh_status"));
    else
        print_line("%s (%s)", json_text(panel, "refresh_mode"), json_text(panel, "refresh_status"));
}

static bool is_pending(const json_object *panels) {
    JSON_FOREACH(panel, panels)
        if (json_flag(panel, "refresh_pending"))
            return true;
    return false;
}

/* After a change, what came of it is of more use than that it is under way. */
static void wait_for_outcome(sd_bus *bus) {
    usec_t deadline = client_subscribe(bus) >= 0 ? now_us() + OUTCOME_WITHIN : 0;

    for (;;) {
        CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
        CLEANUP(json_object_putp) json_object *panels = client_list(bus, &error);
        usec_t now = now_us();

        if (!is_pending(panels) || now >= deadline || client_wait(bus, deadline - now) <= 0)
            return;
    }
}

static int release(sd_bus *bus) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    int r = sd_bus_call_method(bus, BUS_NAME, MANAGER_PATH, MANAGER_INTERFACE, "ReleaseRates",
                               &error, NULL, NULL);

    return r < 0 ? client_fail(&error, r) : EXIT_SUCCESS;
}

int command_refresh(const Options *options) {
    const char *name = options->argument_count > 0 ? options->arguments[0] : NULL;
    CLEANUP(json_object_putp) json_object *panel = NULL;
    CLEANUP_BUS sd_bus *bus = NULL;
    RefreshMode mode = REFRESH_UNMANAGED;

    if (name && !streq(name, "release") && !refresh_mode_parse(name, &mode))
        return fail(EXIT_USAGE, "bad refresh mode '%s': expected " REFRESH_MODE_CHOICES, name);

    int status = client_connect(&bus);
    if (status == EXIT_SUCCESS && name)
        status = streq(name, "release") ? release(bus)
                                        : client_call(bus, options->panel, "SetRefreshMode", "s",
                                                      refresh_mode_name(mode));
    if (status == EXIT_SUCCESS && name)
        wait_for_outcome(bus);
    if (status == EXIT_SUCCESS)
        status = client_get_panel(bus, options->panel, &panel);
    if (status == EXIT_SUCCESS)
        print_refresh(options, panel);
    return status;
}
