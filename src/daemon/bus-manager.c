/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/bus-manager.h"

#include "paneld/core/text.h"
#include "paneld/linux/bus-names.h"

#define ERRORS_IN_REPLY_MAX 20

static int method_reload(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    CLEANUP(strlist_clear) StrList errors = {0};
    CLEANUP_FREE char *message = NULL;
    ManagerObject *o = userdata;

    int r = authority_check(o->authority, call, ACTION_RELOAD, method_reload, o, error);
    if (r <= 0)
        return r < 0 ? r : 1;
    if (roster_reload(o->roster, &errors))
        return sd_bus_reply_method_return(call, NULL);

    text_append(&message, "The running configuration stays, since the files have errors:");
    for (size_t i = 0; i < MIN(errors.count, ERRORS_IN_REPLY_MAX); i++) {
        CLEANUP_FREE char *line = text_escape(errors.items[i]);

        text_append(&message, "\n%s", line);
    }
    return sd_bus_error_set(error, ERROR_BAD_CONFIG, message);
}

static int method_report_outputs(sd_bus_message *call, void *userdata, sd_bus_error *error) {
    ManagerObject *o = userdata;
    uid_t uid = UID_NONE;

    int r = authority_caller_uid(o->authority, call, &uid);
    if (r >= 0)
        r = agents_report(o->agents, call, uid, error);
    return r < 0 ? r : sd_bus_reply_method_return(call, NULL);
}

static const sd_bus_vtable manager_vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_METHOD_WITH_ARGS("Reload", SD_BUS_NO_ARGS, SD_BUS_NO_RESULT, method_reload,
                            SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("ReportOutputs",
                            SD_BUS_ARGS("s", desktop, "s", session, "a(sd)", outputs),
                            SD_BUS_NO_RESULT, method_report_outputs, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_VTABLE_END,
};

int bus_manager_publish(ManagerObject *o, sd_bus *bus) {
    int r = sd_bus_add_object_manager(bus, NULL, MANAGER_PATH);

    if (r < 0)
        return r;
    return sd_bus_add_object_vtable(bus, NULL, MANAGER_PATH, MANAGER_INTERFACE, manager_vtable, o);
}
