/* SPDX-License-Identifier: MIT */
#include "paneld/linux/logind.h"

#include "paneld/linux/bus-dict.h"
#include "paneld/linux/bus-names.h"
#include "paneld/policy/timeouts.h"

static int on_prepare_for_sleep(sd_bus_message *signal, void *userdata,
                                UNUSED sd_bus_error *error) {
    Logind *l = userdata;
    int asleep = false;

    if (sd_bus_message_read(signal, "b", &asleep) > 0) {
        l->asleep = asleep;
        hook_call(l->hooks.sleep_changed);
    }
    return 0;
}

/* A list such as "sleep:idle". */
static bool lists_idle(const char *inhibited) {
    CLEANUP_FREE char *padded = xasprintf(":%s:", inhibited);

    return strstr(padded, ":idle:");
}

static int on_inhibited(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    Logind *l = userdata;
    const char *inhibited = NULL;

    if (!sd_bus_message_is_method_error(reply, NULL) &&
        sd_bus_message_read(reply, "v", "s", &inhibited) > 0) {
        l->idle_inhibited = lists_idle(inhibited);
        hook_call(l->hooks.idle_changed);
    }
    return 0;
}

static int on_properties_changed(sd_bus_message *signal, void *userdata,
                                 UNUSED sd_bus_error *error) {
    Logind *l = userdata;
    int closed = l->lid_closed;
    const char *inhibited = NULL;
    BusEntry entries[] = {{"LidClosed", "b", &closed, false},
                          {"BlockInhibited", "s", &inhibited, false}};

    if (bus_read_changes(signal, entries, ARRAY_SIZE(entries)) < 0)
        return 0;
    l->lid_closed = closed;
    if (inhibited)
        l->idle_inhibited = lists_idle(inhibited);
    if (entries[0].found)
        hook_call(l->hooks.lid_changed);
    if (inhibited)
        hook_call(l->hooks.idle_changed);
    return 0;
}

/* A logind that has gone will not tell of the wake-up, nor of the lid's opening. */
static int on_owner_changed(UNUSED sd_bus_message *signal, void *userdata,
                            UNUSED sd_bus_error *error) {
    Logind *l = userdata;
    Logind before = *l;

    l->asleep = l->lid_closed = false;
    if (before.asleep)
        hook_call(l->hooks.sleep_changed);
    if (before.lid_closed)
        hook_call(l->hooks.lid_changed);
    return 0;
}

int logind_start(Logind *l, sd_bus *bus, LogindHooks hooks) {
    *l = (Logind){.bus = bus, .hooks = hooks};

    int r = sd_bus_match_signal(bus, NULL, LOGIND, LOGIND_PATH, LOGIND ".Manager",
                                "PrepareForSleep", on_prepare_for_sleep, l);
    if (r >= 0)
        r = sd_bus_match_signal(bus, NULL, LOGIND, LOGIND_PATH, PROPERTIES_INTERFACE,
                                "PropertiesChanged", on_properties_changed, l);
    if (r >= 0)
        r = sd_bus_add_match(bus, NULL, BUS_MATCH_OWNER(LOGIND), on_owner_changed, l);
    return r < 0 ? r
                 : bus_get_property_async(bus, NULL, LOGIND, LOGIND_PATH, LOGIND ".Manager",
                                          "BlockInhibited", 0, on_inhibited, l);
}

int logind_ask_lid(const Logind *l, sd_bus_slot **slot, sd_bus_message_handler_t handler,
                   void *userdata) {
    return bus_get_property_async(l->bus, slot, LOGIND, LOGIND_PATH, LOGIND ".Manager", "LidClosed",
                                  TIME_FOR_LID, handler, userdata);
}

bool logind_reply_is_closed(sd_bus_message *reply) {
    int closed = false;

    if (!sd_bus_message_is_method_error(reply, NULL))
        sd_bus_message_read(reply, "v", "b", &closed);
    return closed;
}

bool logind_lid_is_closed(sd_bus *bus) {
    int closed = false;

    sd_bus_get_property_trivial(bus, LOGIND, LOGIND_PATH, LOGIND ".Manager", "LidClosed", NULL, 'b',
                                &closed);
    return closed;
}
