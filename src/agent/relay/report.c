/* SPDX-License-Identifier: MIT */
#include "desktop/peer.h"
#include "paneld/linux/bus.h"
#include "paneld/linux/log.h"
#include "relay/parts.h"

static int on_reply(sd_bus_message *reply, UNUSED void *userdata, UNUSED sd_bus_error *ret_error) {
    const sd_bus_error *error = sd_bus_message_get_error(reply);

    if (error && !sd_bus_error_has_names(error, SD_BUS_ERROR_NAME_HAS_NO_OWNER,
                                         SD_BUS_ERROR_SERVICE_UNKNOWN))
        log_warning("paneld did not take the report: %s", bus_strerror(error, 0));
    return 0;
}

static bool is_heard(const Relay *relay) {
    return relay->desktop && relay->has_read && relay->end != RELAY_DESKTOP_GONE;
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

static int append_facts(sd_bus_message *call, const Relay *relay, View *selected) {
    const Levels *levels = &relay->desktop->levels;
    const Idleness *idleness = &relay->idleness;
    const Shade *shade = shades_worst(relay);
    const struct {
        const char *name, *text;
    } texts[] = {
        {"Hold", relay->view.hold},
        {"Extension", relay->view.extension},
        {"Fault", relay->fault},
        {"OtherAdjuster", relay->other_adjuster},
        {"IdleStatus", idleness->obstacle[WATCH_DIM]},
        {"Picture", shade ? shade->status : NULL},
    };
    const struct {
        const char *name;
        bool holds;
    } flags[] = {
        {"AutoBrightness", relay->view.auto_brightness || levels->moves_slider},
        {"Asks", levels->asks},
        {"CarriesLevel", levels->carries_level},
        {"EchoesLevel", levels->echoes},
        {"ResetsLevel", levels->echoes},
        {"ForcesLevel", levels->forces},
        {"MovesSlider", levels->moves_slider},
        {"Dims", levels->dims},
        {"Darkens", shade && shade->works},
        {"UsesGamma", shade && shade->uses_gamma},
        {"Idle", idleness_calls_for_dim(idleness)},
    };
    int r = sd_bus_message_open_container(call, 'a', "{sv}");

    for (size_t i = 0; i < ARRAY_SIZE(texts) && r >= 0; i++)
        if (texts[i].text)
            r = sd_bus_message_append(call, "{sv}", texts[i].name, "s", texts[i].text);
    for (size_t i = 0; i < ARRAY_SIZE(flags) && r >= 0; i++)
        r = sd_bus_message_append(call, "{sv}", flags[i].name, "b", flags[i].holds);
    if (r >= 0 && idleness_knows_input(idleness))
        r = sd_bus_message_append(call, "{sv}", "Input", "b", !idleness->expired[WATCH_INPUT]);
    if (r >= 0 && levels->has_slider)
        r = sd_bus_message_append(call, "{sv}", "Slider", "d", levels->slider);
    if (r >= 0)
        r = sd_bus_message_append(call, "{sv}{sv}{sv}", "Offset", "d", levels->offset, "Headroom",
                                  "d", 1 + levels->boost, "LayoutSerial", "u",
                                  relay->layout_serial);
    if (r >= 0 && !relay->desktop->misses_reloads)
        r = sd_bus_message_append(call, "{sv}", "ResetSerial", "u",
                                  1 + relay->desktop->reloads + relay->dockings);
    if (r >= 0)
        r = append_variable(call, selected);
    return r < 0 ? r : sd_bus_message_close_container(call);
}

void report_send(const Relay *relay) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
    sd_bus *bus = relay->listener.system_bus;
    View selected = select_panels(&relay->view, &relay->panels);

    if (!is_heard(relay))
        return;

    int r = bus_new_call(bus, &call, BUS_NAME, MANAGER_PATH, MANAGER_INTERFACE, "Report");
    if (r >= 0)
        r = sd_bus_message_append(call, "ss", relay->desktop->back_end->name, relay->session);
    if (r >= 0)
        r = append_outputs(call, &selected);
    if (r >= 0)
        r = append_facts(call, relay, &selected);
    /* No timeout: the reply may lie unread while a slow desktop is being asked. */
    if (r >= 0)
        r = sd_bus_call_async(bus, NULL, call, on_reply, NULL, USEC_NEVER);
    if (r < 0)
        log_warning_errno(r, "Cannot report to paneld");
}

void report_ask(const Relay *relay, const char *control, double value) {
    if (is_heard(relay))
        peer_tell(relay->listener.system_bus, BUS_NAME, MANAGER_PATH, MANAGER_INTERFACE, "Ask",
                  "sd", control, value);
}
