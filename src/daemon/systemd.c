/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/systemd.h"

#include "paneld/linux/bus-dict.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/loop.h"

/* systemd sends no signal until some client has subscribed, and early in a boot none may have. */
static int subscribe(Systemd *s, sd_bus_slot **slot, sd_bus_message_handler_t handler) {
    return sd_bus_call_method_async(s->bus, slot, SYSTEMD, SYSTEMD_PATH, SYSTEMD ".Manager",
                                    "Subscribe", handler, s, NULL);
}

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

static void watch_boot(Systemd *s) {
    if (!s->boot_match &&
        sd_bus_match_signal_async(s->bus, &s->boot_match, SYSTEMD, SYSTEMD_PATH, SYSTEMD ".Manager",
                                  "StartupFinished", on_boot_finished, NULL, s) >= 0)
        subscribe(s, NULL, NULL);
}

int systemd_ask_console(Systemd *s) {
    watch_boot(s);
    return ask(s, SYSTEMD_PATH, SYSTEMD ".Manager", "FinishTimestampMonotonic",
               on_boot_finished_at);
}

/* For the unit's signals, and for the reply that covers the time before they began. */
static int on_unit(sd_bus_message *message, void *userdata, UNUSED sd_bus_error *error) {
    uint64_t began_at = 0, ended_at = 0;
    BusEntry entries[] = {{"InactiveExitTimestampMonotonic", "t", &began_at, false},
                          {"ActiveEnterTimestampMonotonic", "t", &ended_at, false}};
    Systemd *s = userdata;

    if (sd_bus_message_is_signal(message, NULL, NULL) > 0)
        sd_bus_message_skip(message, "s");
    bus_read_dict(message, entries, ARRAY_SIZE(entries));
    if (ended_at > s->watched_since) {
        s->watched_since = ended_at;
        s->tell(s->userdata, (Event){.kind = EVENT_SYSTEMD_BACKLIGHT, .since = began_at});
    }
    return 0;
}

static int on_subscribed(UNUSED sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    Systemd *s = userdata;

    s->unit_call = sd_bus_slot_unref(s->unit_call);
    sd_bus_call_method_async(s->bus, &s->unit_call, SYSTEMD, s->unit_path, PROPERTIES_INTERFACE,
                             "GetAll", on_unit, s, "s", SYSTEMD ".Unit");
    return 0;
}

void systemd_watch_backlight(Systemd *s, const char *name) {
    CLEANUP_FREE char *unit =
        name ? xasprintf("systemd-backlight@backlight:%s.service", name) : NULL;

    s->unit_match = sd_bus_slot_unref(s->unit_match);
    s->unit_call = sd_bus_slot_unref(s->unit_call);
    string_replace(&s->unit_path, NULL);
    s->watched_since = now_us();
    if (!unit || sd_bus_path_encode(SYSTEMD_PATH "/unit", unit, &s->unit_path) < 0)
        return;
    sd_bus_match_signal_async(s->bus, &s->unit_match, SYSTEMD, s->unit_path, PROPERTIES_INTERFACE,
                              "PropertiesChanged", on_unit, NULL, s);
    subscribe(s, &s->unit_call, on_subscribed);
    watch_boot(s);
}

void systemd_finish(Systemd *s) {
    systemd_watch_backlight(s, NULL);
    sd_bus_slot_unref(s->boot_match);
    sd_bus_slot_unref(s->console_call);
}
