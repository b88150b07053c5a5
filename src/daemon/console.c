/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/console.h"

#define SYSTEMD "org.freedesktop.systemd1"
#define SYSTEMD_PATH "/org/freedesktop/systemd1"
#define DISPLAY_MANAGER_PATH SYSTEMD_PATH "/unit/display_2dmanager_2eservice"
#define ANSWER_TIMEOUT (10 * USEC_PER_SEC)
#define ANSWER_FRESH_FOR (500 * USEC_PER_MSEC)
#define UNKNOWN "systemd does not say whether a desktop is starting, so the console is left alone"

static int conclude(Console *console, const char *obstacle) {
    console->question = sd_bus_slot_unref(console->question);
    console->obstacle = obstacle;
    console->answered_at = now_us();
    console->answered(console->userdata);
    return 0;
}

static int on_display_manager(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    const char *state = NULL;

    if (sd_bus_message_is_method_error(reply, NULL) ||
        sd_bus_message_read(reply, "v", "s", &state) < 0)
        return conclude(userdata, UNKNOWN);
    return conclude(userdata, streq(state, "inactive") || streq(state, "failed")
                                  ? NULL
                                  : "a display manager is running, so only paneld-agent in a "
                                    "desktop can change the rate");
}

static int on_boot_finished_at(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    Console *console = userdata;
    uint64_t finished_at = 0;

    if (sd_bus_message_is_method_error(reply, NULL) ||
        sd_bus_message_read(reply, "v", "t", &finished_at) < 0)
        return conclude(console, UNKNOWN);
    console->booting = finished_at == 0;
    if (console->booting)
        return conclude(console, "waiting for the boot to finish");

    seat_stir(console->seat, finished_at);
    console->question = sd_bus_slot_unref(console->question);
    if (bus_get_property_async(console->bus, &console->question, SYSTEMD, DISPLAY_MANAGER_PATH,
                               SYSTEMD ".Unit", "ActiveState", ANSWER_TIMEOUT, on_display_manager,
                               console) < 0)
        return conclude(console, UNKNOWN);
    return 0;
}

Obstacle console_obstacle(Console *console, usec_t now) {
    static const char waiting[] = "making sure that no desktop is starting";

    if (now < console->seat->calm_at)
        return (Obstacle){waiting, true, console->seat->calm_at};
    if (console->question)
        return (Obstacle){waiting, true, USEC_NEVER};

    if (now - console->answered_at < ANSWER_FRESH_FOR) {
        /* The clock counts from the boot, so a boot that hangs is asked about ever more rarely. */
        usec_t pause = CLAMP(now / 32, USEC_PER_SEC, 60 * USEC_PER_SEC);

        return (Obstacle){console->obstacle, console->booting,
                          console->booting ? now + pause : USEC_NEVER};
    }

    console->booting = false;
    if (bus_get_property_async(console->bus, &console->question, SYSTEMD, SYSTEMD_PATH,
                               SYSTEMD ".Manager", "FinishTimestampMonotonic", ANSWER_TIMEOUT,
                               on_boot_finished_at, console) < 0)
        return (Obstacle){UNKNOWN, false, USEC_NEVER};
    return (Obstacle){waiting, true, USEC_NEVER};
}

void console_finish(Console *console) {
    console->question = sd_bus_slot_unref(console->question);
}
