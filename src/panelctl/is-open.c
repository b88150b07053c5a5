/* SPDX-License-Identifier: MIT */
/* is-open: lets a key binding fall through to an external monitor. */
#include "client.h"
#include "commands.h"
#include "output.h"
#include "paneld/linux/logind.h"

int command_is_open(const Options *options) {
    CLEANUP(json_object_putp) json_object *result = json_object_new_object();
    CLEANUP(json_object_putp) json_object *panel = NULL;
    CLEANUP_BUS sd_bus *bus = NULL;

    if (client_connect(&bus) || client_get_panel(bus, options->panel, &panel))
        return EXIT_FAILURE;

    bool is_unused = *json_text(panel, "desktop") && json_number(panel, "refresh_hz") == 0;
    bool is_open = !is_unused && !logind_lid_is_closed(bus);
    json_object_object_add(result, "open", json_object_new_boolean(is_open));
    if (options->json)
        print_json(result);
    return is_open ? EXIT_SUCCESS : EXIT_FAILURE;
}
