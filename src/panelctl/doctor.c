/* SPDX-License-Identifier: MIT */
/* doctor. */
#include "doctor.h"

#include "client.h"
#include "commands.h"
#include "paneld/linux/bus.h"
#include "paneld/linux/loop.h"
#include "scanout.h"

static json_object *ask_daemon(Report *report, sd_bus **ret_bus) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    int r = bus_connect(sd_bus_open_system, ret_bus);
    json_object *panels = r < 0 ? NULL : client_list(*ret_bus, &error);

    if (panels) {
        strlist_add(&report->found, "paneld: running; panels: %zu", json_length(panels));

        CLEANUP(json_object_putp) json_object *edited = client_list_edited_files(*ret_bus);
        JSON_FOREACH(path, edited)
            advise(report,
                   xasprintf("%s has changed since paneld read it", json_object_get_string(path)),
                   RELOAD);
    } else {
        strlist_add(&report->found, "paneld: cannot be reached: %s", bus_strerror(&error, r));
        advise(report, xstrdup("paneld is not running. Start it, and see its log"),
               "sudo systemctl enable --now paneld\njournalctl -b -u paneld");
    }
    return panels;
}

static void count_frames(Report *report, sd_bus *bus, const json_object *panel,
                         const Connector *connector) {
    double mode_hz = json_number(panel, "refresh_hz"), hz = 0;

    /* Counting would spoil a measurement. */
    if (mode_hz == 0 || json_flag(panel, "leased"))
        return;

    const char *obstacle = scanout_count(bus, panel, connector, &hz);
    if (obstacle)
        strlist_add(&report->found, "Frames of %s: not counted, since %s", connector->name,
                    obstacle);
    else
        strlist_add(&report->found, "Frames of %s: counted %.2f Hz in a mode of %.2f Hz",
                    connector->name, hz, mode_hz);
    if (scanout_exceeds(hz, mode_hz))
        advise(
            report,
            xasprintf("%s scans out at %.2f Hz while its mode says %.2f Hz, so the driver does not "
                      "really lower the rate. To stop the useless switches",
                      connector->name, hz, mode_hz),
            "panelctl --panel %s refresh unmanaged", connector->name);
}

int command_doctor(const Options *options) {
    CLEANUP(report_clear) Report report = {.advice = json_object_new_array()};
    CLEANUP_BUS sd_bus *bus = NULL;
    CLEANUP(json_object_putp) json_object *panels = ask_daemon(&report, &bus);
    CLEANUP(survey_clear) Survey survey;

    int r = survey_take(options->root, &survey);
    if (r < 0)
        strlist_add(&report.found, "The devices cannot be listed: %s", strerror(-r));
    doctor_examine_machine(&report, &survey);
    for (size_t i = 0; i < survey.count; i++) {
        const char *name = survey.pairings[i].connector->name;

        if (!options_select(options, name))
            continue;
        count_frames(&report, bus, client_pick(panels, name), survey.pairings[i].connector);
        doctor_examine_panel(&report, &survey, i, client_pick(panels, name));
        doctor_examine_flicker(&report, &survey, i, bus, options->root, client_pick(panels, name));
    }
    report_print(&report, options->json);
    return EXIT_SUCCESS;
}
