/* SPDX-License-Identifier: MIT */
/* doctor. */
#include "paneld/panelctl/doctor.h"

#include "paneld/linux/bus.h"
#include "paneld/linux/loop.h"
#include "paneld/panelctl/client.h"
#include "paneld/panelctl/commands.h"

static json_object *ask_daemon(Report *report) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    CLEANUP_BUS sd_bus *bus = NULL;
    int r = bus_connect(sd_bus_open_system, &bus);
    json_object *panels = r < 0 ? NULL : client_list(bus, &error);

    if (panels) {
        strlist_add(&report->found, "paneld: running; panels: %zu", json_length(panels));
    } else {
        strlist_add(&report->found, "paneld: cannot be reached: %s", bus_strerror(&error, r));
        advise(report, xstrdup("paneld is not running. Start it, and see its log"),
               "sudo systemctl enable --now paneld\njournalctl -b -u paneld");
    }
    return panels;
}

int command_doctor(const Options *options) {
    CLEANUP(report_clear) Report report = {.advice = json_object_new_array()};
    CLEANUP(json_object_putp) json_object *panels = ask_daemon(&report);
    CLEANUP(survey_clear) Survey survey;

    int r = survey_take(options->root, &survey);
    if (r < 0)
        strlist_add(&report.found, "The devices cannot be listed: %s", strerror(-r));
    doctor_examine_machine(&report, &survey);
    for (size_t i = 0; i < survey.count; i++) {
        const char *name = survey.pairings[i].connector->name;

        if (options_select(options, name))
            doctor_examine_panel(&report, &survey, i, client_pick(panels, name));
    }
    report_print(&report, options->json);
    return EXIT_SUCCESS;
}
