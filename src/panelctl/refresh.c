/* SPDX-License-Identifier: MIT */
/* refresh. */
#include "paneld/core/settings.h"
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

int command_refresh(const Options *options) {
    const char *name = options->argument_count > 0 ? options->arguments[0] : NULL;
    CLEANUP_BUS sd_bus *bus = NULL;
    RefreshMode mode = REFRESH_UNMANAGED;

    if (name && !refresh_mode_parse(name, &mode))
        return fail(EXIT_USAGE, "bad refresh mode '%s': expected " REFRESH_MODE_CHOICES, name);
    if (client_connect(&bus) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    if (name && client_call(bus, options->panel, "SetRefreshMode", "s", refresh_mode_name(mode)) !=
                    EXIT_SUCCESS)
        return EXIT_FAILURE;

    /* After a change, print what came of it, not that it is under way. */
    usec_t deadline = name && client_subscribe(bus) >= 0 ? now_us() + OUTCOME_WITHIN : 0;
    for (;;) {
        CLEANUP(json_object_putp) json_object *panel = NULL;

        if (client_get_panel(bus, options->panel, &panel) != EXIT_SUCCESS)
            return EXIT_FAILURE;

        usec_t now = now_us();
        if (!json_flag(panel, "refresh_pending") || now >= deadline ||
            client_wait(bus, deadline - now) <= 0) {
            print_refresh(options, panel);
            return EXIT_SUCCESS;
        }
    }
}
