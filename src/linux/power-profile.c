/* SPDX-License-Identifier: MIT */
#include "paneld/linux/power-profile.h"

#include "paneld/linux/bus-names.h"
#include "paneld/policy/event-text.h"

static int on_answer(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    ProfileService *s = userdata;
    const char *name = NULL;

    s->has_answered = !sd_bus_message_is_method_error(reply, NULL) &&
                      sd_bus_message_read(reply, "v", "s", &name) > 0;
    s->profile = PROFILE_NONE;
    for (PowerProfile profile = 0; profile_names[profile]; profile++)
        if (streq(name, profile_names[profile]))
            s->profile = profile;
    hook_call(s->watch->changed);
    return 0;
}

/* Called when the service comes or goes. If it has gone, the bus answers with an error. */
static int ask(UNUSED sd_bus_message *signal, void *userdata, UNUSED sd_bus_error *error) {
    ProfileService *s = userdata;

    s->question = sd_bus_slot_unref(s->question);
    bus_get_property_async(s->watch->bus, &s->question, s->name, s->path, s->name, "ActiveProfile",
                           USEC_NEVER, on_answer, s);
    return 0;
}

void profile_watch_start(ProfileWatch *watch, sd_bus *bus, Hook changed) {
    *watch = (ProfileWatch){
        .bus = bus,
        .changed = changed,
        .services = {{.watch = watch,
                      .name = "org.freedesktop.UPower.PowerProfiles",
                      .path = "/org/freedesktop/UPower/PowerProfiles"},
                     {.watch = watch,
                      .name = "net.hadess.PowerProfiles",
                      .path = "/net/hadess/PowerProfiles"}},
    };
    for (ProfileService *s = watch->services; s < watch->services + PROFILE_SERVICES; s++) {
        CLEANUP_FREE char *owner = xasprintf(BUS_MATCH_OWNER("%s"), s->name);

        sd_bus_add_match_async(bus, &s->owner_match, owner, ask, NULL, s);
        sd_bus_match_signal_async(bus, &s->change_match, s->name, s->path, PROPERTIES_INTERFACE,
                                  "PropertiesChanged", ask, NULL, s);
        ask(NULL, s, NULL);
    }
}

void profile_watch_stop(ProfileWatch *watch) {
    for (ProfileService *s = watch->services; s < watch->services + PROFILE_SERVICES; s++) {
        sd_bus_slot_unref(s->owner_match);
        sd_bus_slot_unref(s->change_match);
        sd_bus_slot_unref(s->question);
    }
    *watch = (ProfileWatch){0};
}

PowerProfile profile_watch_get(const ProfileWatch *watch) {
    return watch->services[watch->services[0].has_answered ? 0 : 1].profile;
}
