/* SPDX-License-Identifier: MIT */
#include "relay/report.h"

#include "desktop/peer.h"
#include "paneld/linux/log.h"

static int on_reply(sd_bus_message *reply, UNUSED void *userdata, UNUSED sd_bus_error *ret_error) {
    const sd_bus_error *error = sd_bus_message_get_error(reply);

    if (sd_bus_error_has_names(error, SD_BUS_ERROR_NAME_HAS_NO_OWNER, SD_BUS_ERROR_SERVICE_UNKNOWN))
        log_info("Waiting for paneld to start.");
    else if (error)
        log_warning("paneld did not take the report: %s", bus_strerror(error, 0));
    return 0;
}

static View select_panels(const View *all, const Panels *panels) {
    View selected = {0};

    for (size_t i = 0; i < all->count && selected.count < OUTPUTS_MAX; i++)
        if (panels_include(panels, all->outputs[i].name))
            selected.outputs[selected.count++] = all->outputs[i];
    return selected;
}

static int append_outputs(sd_bus_message *call, const View *view) {
    int r = sd_bus_message_open_container(call, 'a', "(sd)");

    for (size_t i = 0; i < view->count && r >= 0; i++)
        r = sd_bus_message_append(call, "(sd)", view->outputs[i].name, view->outputs[i].hz);
    return r < 0 ? r : sd_bus_message_close_container(call);
}

static int append_variable(sd_bus_message *call, View *view) {
    char *names[OUTPUTS_MAX + 1] = {0};
    int r = sd_bus_message_open_container(call, 'e', "sv");

    for (size_t i = 0, count = 0; i < view->count; i++)
        if (view->outputs[i].variable)
            names[count++] = view->outputs[i].name;
    if (r >= 0)
        r = sd_bus_message_append(call, "s", "Variable");
    if (r >= 0)
        r = sd_bus_message_open_container(call, 'v', "as");
    if (r >= 0)
        r = sd_bus_message_append_strv(call, names);
    if (r >= 0)
        r = sd_bus_message_close_container(call);
    return r < 0 ? r : sd_bus_message_close_container(call);
}

static int append_facts(sd_bus_message *call, const Report *report, View *selected) {
    const struct {
        const char *name, *text;
    } texts[] = {
        {"Hold", report->view.hold},
        {"Extension", report->view.extension},
        {"Fault", report->fault},
        {"OtherAdjuster", report->other_adjuster},
        {"IdleStatus", report->idle_status},
    };
    const struct {
        const char *name;
        bool holds;
    } flags[] = {
        {"AutoBrightness", report->view.auto_brightness},
        {"CarriesLevel", report->view.carries_level && !report->fault},
        {"EchoesLevel", report->back_end->echoes_level},
        {"ResetsLevel", report->back_end->resets_level},
        {"Idle", report->idle},
    };
    int r = sd_bus_message_open_container(call, 'a', "{sv}");

    for (size_t i = 0; i < ARRAY_SIZE(texts) && r >= 0; i++)
        if (texts[i].text)
            r = sd_bus_message_append(call, "{sv}", texts[i].name, "s", texts[i].text);
    for (size_t i = 0; i < ARRAY_SIZE(flags) && r >= 0; i++)
        r = sd_bus_message_append(call, "{sv}", flags[i].name, "b", flags[i].holds);
    if (r >= 0)
        r = sd_bus_message_append(call, "{sv}", "LayoutSerial", "u", report->layout_serial);
    if (r >= 0)
        r = append_variable(call, selected);
    return r < 0 ? r : sd_bus_message_close_container(call);
}

void report_send(const Report *report, const Panels *panels) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
    View selected = select_panels(&report->view, panels);
    int r = peer_new_call(panels->bus, &call, BUS_NAME, MANAGER_PATH, MANAGER_INTERFACE, "Report");

    if (r >= 0)
        r = sd_bus_message_append(call, "ss", report->back_end->name, report->session);
    if (r >= 0)
        r = append_outputs(call, &selected);
    if (r >= 0)
        r = append_facts(call, report, &selected);
    /* No timeout: the reply may lie unread while a slow desktop is being asked. */
    if (r >= 0)
        r = sd_bus_call_async(panels->bus, NULL, call, on_reply, NULL, USEC_NEVER);
    if (r < 0)
        log_warning_errno(r, "Cannot report to paneld");
}

void report_level_chosen(const Panels *panels) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;

    if (peer_new_call(panels->bus, &call, BUS_NAME, MANAGER_PATH, MANAGER_INTERFACE,
                      "ExpectWrites") >= 0 &&
        sd_bus_message_append(call, "u", 0) >= 0)
        sd_bus_send(panels->bus, call, NULL);
}
