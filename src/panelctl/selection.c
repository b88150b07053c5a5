/* SPDX-License-Identifier: MIT */
/* Which panels --panel names. */
#include "client.h"
#include "commands.h"

static bool names_all(const Options *options) {
    for (size_t i = 0; i < options->panel_count; i++)
        if (strcaseeq(options->panels[i], "all"))
            return true;
    return false;
}

bool options_select(const Options *options, const char *connector) {
    for (size_t i = 0; i < options->panel_count; i++)
        if (client_names(options->panels[i], connector))
            return true;
    return options->panel_count == 0 || names_all(options);
}

int options_check_panels(const Options *options) {
    CLEANUP_BUS sd_bus *bus = NULL;
    int status = options->panel_count > 0 ? client_connect(&bus) : EXIT_SUCCESS;

    for (size_t i = 0; i < options->panel_count && status == EXIT_SUCCESS; i++) {
        CLEANUP(json_object_putp) json_object *panel = NULL;

        if (!strcaseeq(options->panels[i], "all"))
            status = client_get_panel(bus, options->panels[i], &panel);
    }
    return status;
}

int for_each_panel(const Options *options, int (*command)(const Options *options),
                   bool needs_backlight) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    CLEANUP(json_object_putp) json_object *panels = NULL;
    CLEANUP_BUS sd_bus *bus = NULL;
    Options one = *options;
    int status = EXIT_SUCCESS;

    if (options->panel_count < 2 && !names_all(options))
        return command(options);

    /* A misspelt name changes no panel at all. */
    if (options_check_panels(options) != EXIT_SUCCESS || client_connect(&bus) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    panels = client_list(bus, &error);
    if (!panels)
        return client_fail(&error, 0);

    one.panel = NULL;
    JSON_FOREACH(panel, panels) {
        bool is_unfit = needs_backlight && names_all(options) && !*json_text(panel, "backlight");

        if (status == EXIT_USAGE || is_unfit ||
            !options_select(options, json_text(panel, "connector")))
            continue;
        one.panel = json_text(panel, "connector");

        int own = command(&one);
        status = MAX(status, own);
    }
    /* With no panel to act on, the command itself says what is missing. */
    return one.panel ? status : command(&one);
}
