/* SPDX-License-Identifier: MIT */
#include "systemd.h"

#include "paneld/linux/bus-names.h"

static int ask(Systemd *s, const char *path, const char *interface, const char *name,
               sd_bus_message_handler_t handler) {
    s->console_call = sd_bus_slot_unref(s->console_call);
    return bus_get_property_async(s->bus, &s->console_call, SYSTEMD, path, interface, name, 0,
                                  handler, s);
}

static int conclude(const Systemd *s, ConsoleState state) {
    s->tell(s->userdata, (Event){.kind = EVENT_CONSOLE, .console = state});
    return 0;
}

static int on_display_manager(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    const char *state = NULL;

    if (sd_bus_message_read(reply, "v", "s", &state) <= 0)
        return conclude(userdata, CONSOLE_UNKNOWN);
    return conclude(userdata, streq(state, "inactive") || streq(state, "failed")
                                  ? CONSOLE_FREE
                                  : CONSOLE_DISPLAY_MANAGER);
}

static int on_boot_finished_at(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    uint64_t finished_at = 0;

    if (sd_bus_message_read(reply, "v", "t", &finished_at) <= 0)
        return conclude(userdata, CONSOLE_UNKNOWN);
    if (finished_at == 0)
        return conclude(userdata, CONSOLE_BOOTING);
    if (ask(userdata, DISPLAY_MANAGER_PATH, SYSTEMD ".Unit", "ActiveState", on_display_manager) < 0)
        return conclude(userdata, CONSOLE_UNKNOWN);
    return 0;
}

static int on_boot_finished(UNUSED sd_bus_message *signal, void *userdata,
                            UNUSED sd_bus_error *error) {
    const Systemd *s = userdata;

    s->tell(s->userdata, (Event){.kind = EVENT_SEAT});
    return 0;
}

/* systemd sends no signal until some client has subscribed, and early in a boot none may have. */
static void watch_boot(Systemd *s) {
    if (!s->boot_match &&
        sd_bus_match_signal_async(s->bus, &s->boot_match, SYSTEMD, SYSTEMD_PATH, SYSTEMD ".Manager",
                                  "StartupFinished", on_boot_finished, NULL, s) >= 0)
        sd_bus_call_method_async(s->bus, NULL, SYSTEMD, SYSTEMD_PATH, SYSTEMD ".Manager",
                                 "Subscribe", NULL, NULL, NULL);
}

int systemd_ask_console(Systemd *s) {
    watch_boot(s);
    return ask(s, SYSTEMD_PATH, SYSTEMD ".Manager", "FinishTimestampMonotonic",
               on_boot_finished_at);
}

void systemd_finish(Systemd *s) {
    sd_bus_slot_unref(s->boot_match);
    sd_bus_slot_unref(s->console_call);
}
