/* SPDX-License-Identifier: MIT */
#include <math.h>
#include <unistd.h>

#include "manager.h"
#include "paneld/linux/bus-names.h"
#include "paneld/policy/event-text.h"
#include "paneld/util/text.h"

#define ERRORS_IN_REPLY_MAX 20
#define EXPECT_WRITES_MAX_MS 5000

static int method_reload(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    CLEANUP(strlist_clear) StrList errors = {0};
    CLEANUP_FREE char *message = NULL;
    Manager *m = userdata;
    Caller *caller = NULL;

    int r = authority_check(&m->authority, call, POLKIT_RELOAD, method_reload, m, &caller, error);
    if (r != 0)
        return r;
    if (panel_list_reload(m, &errors))
        return sd_bus_reply_method_return(call, NULL);

    text_append(&message, "The running configuration stays, since the files have errors:");
    for (size_t i = 0; i < MIN(errors.count, ERRORS_IN_REPLY_MAX); i++) {
        CLEANUP_FREE char *line = text_escape(errors.items[i]);

        text_append(&message, "\n%s", line);
    }
    return sd_bus_error_set(error, ERROR_BAD_CONFIG, message);
}

static int method_report(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Manager *m = userdata;
    Caller *caller = NULL;

    int r = callers_identify(&m->callers, call, method_report, m, &caller, error);
    if (r != 0)
        return r;
    r = agents_report(&m->agents, call, caller, error);
    return r < 0 ? r : sd_bus_reply_method_return(call, NULL);
}

/* Waits behind the agent's reports, if any are waiting. */
static int tell_as_agent(Manager *m, sd_bus_message *call, sd_bus_message_handler_t handler,
                         Event event, sd_bus_error *error) {
    const Agent *agent = agents_active(&m->agents, &m->seat);
    Caller *caller = NULL;

    int r = callers_identify(&m->callers, call, handler, m, &caller, error);
    if (r != 0)
        return r;
    if (!agent || agent->caller != caller)
        return sd_bus_error_set(error, SD_BUS_ERROR_ACCESS_DENIED,
                                "Only the agent at the seat may do this");
    panel_list_dispatch(m, event);
    return sd_bus_reply_method_return(call, NULL);
}

static int method_ask(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Event event = {.kind = EVENT_ASK};
    Ask *ask = &event.ask;
    const char *control = NULL;

    int r = sd_bus_message_read(call, "sd", &control, &ask->value);
    if (r < 0)
        return r;
    while (control_names[ask->control] && !streq(control, control_names[ask->control]))
        ask->control++;
    if (!control_names[ask->control] ||
        !(ask->control == CONTROL_KEY ? fabs(ask->value) <= 100 / CURVE_STEP_PERCENT
                                      : ask->value >= 0 && ask->value <= 100))
        return sd_bus_error_set(
            error, SD_BUS_ERROR_INVALID_ARGS,
            "Expected 'slider' and 0 to 100, 'key' and -20 to 20, or 'own' and 0");
    return tell_as_agent(userdata, call, method_ask, event, error);
}

static int method_expect_writes(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    uint32_t ms = 0;

    int r = sd_bus_message_read(call, "u", &ms);
    if (r < 0)
        return r;
    if (ms > EXPECT_WRITES_MAX_MS)
        return sd_bus_error_setf(error, SD_BUS_ERROR_INVALID_ARGS, "Expected at most %d ms",
                                 EXPECT_WRITES_MAX_MS);
    return tell_as_agent(userdata, call, method_expect_writes,
                         (Event){.kind = EVENT_EXPECT_WRITES, .duration = ms * USEC_PER_MSEC},
                         error);
}

static int method_release_rates(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    Manager *m = userdata;
    Caller *caller = NULL;

    int r = callers_identify(&m->callers, call, method_release_rates, m, &caller, error);
    if (r != 0)
        return r;
    if (caller->uid != 0 && caller->uid != geteuid())
        return sd_bus_error_set(error, SD_BUS_ERROR_ACCESS_DENIED, "Only root may do this");
    panel_list_dispatch(m, (Event){.kind = EVENT_RELEASE});
    return sd_bus_reply_method_return(call, NULL);
}

static int method_hold(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    return holds_answer(&((Manager *)userdata)->holds, call, "", method_hold, userdata, error);
}

static int method_hold_for(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    const char *name = NULL;

    int r = sd_bus_message_read(call, "s", &name);
    return r < 0 ? r
                 : holds_answer(&((Manager *)userdata)->holds, call, name, method_hold_for,
                                userdata, error);
}

static int method_get_edited_files(sd_bus_message *call, void *userdata,
                                   UNUSED sd_bus_error *error) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
    CLEANUP(strlist_clear) StrList paths = {0};

    panel_list_find_edits(userdata, &paths);

    int r = sd_bus_message_new_method_return(call, &reply);
    if (r >= 0)
        r = bus_append_texts(reply, &paths);
    return r < 0 ? r : sd_bus_send(NULL, reply, NULL);
}

static const sd_bus_vtable manager_vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_METHOD_WITH_ARGS("Reload", SD_BUS_NO_ARGS, SD_BUS_NO_RESULT, method_reload,
                            SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("ReportOutputs",
                            SD_BUS_ARGS("s", desktop, "s", session, "a(sd)", outputs),
                            SD_BUS_NO_RESULT, method_report, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS(
        "Report", SD_BUS_ARGS("s", desktop, "s", session, "a(sd)", outputs, "a{sv}", facts),
        SD_BUS_NO_RESULT, method_report, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("Ask", SD_BUS_ARGS("s", control, "d", value), SD_BUS_NO_RESULT,
                            method_ask, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("ExpectWrites", SD_BUS_ARGS("u", ms), SD_BUS_NO_RESULT,
                            method_expect_writes, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("ReleaseRates", SD_BUS_NO_ARGS, SD_BUS_NO_RESULT, method_release_rates,
                            SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD("Hold", "", "", method_hold, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("HoldFor", SD_BUS_ARGS("s", program), SD_BUS_NO_RESULT, method_hold_for,
                            SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("GetEditedFiles", SD_BUS_NO_ARGS, SD_BUS_RESULT("as", paths),
                            method_get_edited_files, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_VTABLE_END,
};

int bus_manager_publish(Manager *m) {
    int r = sd_bus_add_object_manager(m->bus, NULL, MANAGER_PATH);

    if (r >= 0)
        r = bus_log_publish(m);
    if (r < 0)
        return r;
    return sd_bus_add_object_vtable(m->bus, NULL, MANAGER_PATH, MANAGER_INTERFACE, manager_vtable,
                                    m);
}
