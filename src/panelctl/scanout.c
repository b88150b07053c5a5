/* SPDX-License-Identifier: MIT */
#include "scanout.h"

#include <errno.h>
#include <systemd/sd-login.h>
#include <unistd.h>

#include "paneld/linux/bus-names.h"
#include "paneld/linux/vblank.h"
#include "paneld/policy/timeouts.h"

#define TOLERANCE 1.05

/* The active terminal and session; or NULL if that is a desktop's. */
static char *read_console(void) {
    CLEANUP_FREE char *terminal = sysfs_read("/sys/class/tty/tty0", "active");
    CLEANUP_FREE char *session = NULL, *type = NULL;

    if (sd_seat_get_active("seat0", &session, NULL) >= 0 &&
        (sd_session_get_type(session, &type) < 0 || !streq(type, "tty")))
        return NULL;
    return xasprintf("%s %s", terminal ? terminal : "", session ? session : "");
}

static bool may_start_a_desktop(sd_bus *bus) {
    CLEANUP_FREE char *state = NULL;
    uint64_t booted_at = 0;

    sd_bus_get_property_trivial(bus, SYSTEMD, SYSTEMD_PATH, SYSTEMD ".Manager",
                                "FinishTimestampMonotonic", NULL, 't', &booted_at);
    sd_bus_get_property_string(bus, SYSTEMD, DISPLAY_MANAGER_PATH, SYSTEMD ".Unit", "ActiveState",
                               NULL, &state);
    return booted_at == 0 || !(streq(state, "inactive") || streq(state, "failed"));
}

/* Whoever opens a card that has no master becomes it, and a compositor that starts just then fails.
 * A desktop that answers its agent is master already. A console must have been still for a while.
 */
static const char *why_unsafe(sd_bus *bus, const json_object *panel) {
    if (*json_text(panel, "desktop") && json_number(panel, "refresh_hz") > 0)
        return NULL;

    CLEANUP_FREE char *before = read_console();
    if (!before)
        return "no paneld-agent says that the desktop has finished starting";
    if (may_start_a_desktop(bus))
        return "a desktop may be about to start";
    sleep(TIME_SEAT_CALM / USEC_PER_SEC);

    CLEANUP_FREE char *after = may_start_a_desktop(bus) ? NULL : read_console();
    return streq(before, after) ? NULL : "a desktop may be about to start";
}

const char *scanout_count(sd_bus *bus, const json_object *panel, const Connector *connector,
                          double *ret_hz) {
    *ret_hz = 0;
    if (access(connector->card_node, R_OK) < 0)
        return "the card cannot be opened; that takes root, or the user at the laptop's seat";

    const char *unsafe = why_unsafe(bus, panel);
    int r = unsafe ? 0 : vblank_count(connector, ret_hz);
    if (r >= 0)
        return unsafe;
    *ret_hz = 0;
    return r == -EOPNOTSUPP ? "the driver does not tell of its frames"
                            : "the panel is off, or its driver does not answer";
}

bool scanout_exceeds(double counted_hz, double mode_hz) {
    return mode_hz > 0 && counted_hz > mode_hz * TOLERANCE;
}
