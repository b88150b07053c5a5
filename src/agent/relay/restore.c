/* SPDX-License-Identifier: MIT */
#include "relay/restore.h"

#include <errno.h>
#include <unistd.h>

#include "paneld/firmware/timing.h"
#include "paneld/linux/log.h"
#include "paneld/linux/sysfs.h"

#define GUARD_TIME (2 * USEC_PER_SEC)
#define GUARD_PAUSE_US 10000

static int read_level(const char *backlight, uint32_t *ret) {
    CLEANUP_FREE char *directory = xasprintf("/sys/class/backlight/%s", backlight);

    return sysfs_read_u32(directory, "brightness", ret);
}

static int write_level(sd_bus *bus, const char *backlight, uint32_t level) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    int r = sd_bus_call_method(bus, LOGIND, OWN_SESSION_PATH, LOGIND ".Session", "SetBrightness",
                               &error, NULL, "ssu", "backlight", backlight, level);

    if (r < 0)
        log_warning("Cannot put the brightness back: %s", bus_strerror(&error, r));
    return r;
}

/* GNOME's shell writes a stale level at some moment after the switch, and echoes each level that it
 * sees, rounded down. */
static void guard_level(sd_bus *bus, const char *backlight, uint32_t level) {
    uint32_t found = 0;

    for (usec_t end = now_us() + GUARD_TIME; now_us() < end; usleep(GUARD_PAUSE_US))
        if (read_level(backlight, &found) < 0 ||
            (found != level && found + 1 != level && write_level(bus, backlight, level) < 0))
            return;
}

static int restore_rate(Desktop *desktop, const View *view, const json_object *panel,
                        const char *output, sd_bus *bus) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    const char *backlight = json_text(panel, "Backlight");
    double hz = json_number(panel, "ReplacedHz");
    uint32_t level = 0;
    bool keep_level = !view->auto_brightness && read_level(backlight, &level) >= 0;

    log_info("Putting %s back to %.2f Hz.", output, hz);
    int r = desktop_switch_rate(desktop, output, hz, &error);
    if (r < 0)
        log_warning("Cannot put the rate back: %s", bus_strerror(&error, r));

    /* Some firmware forgets the level at a switch, and sysfs does not show that. A desktop that
     * did not answer in time may have switched all the same. */
    if (!keep_level || write_level(bus, backlight, level) < 0 || !desktop->back_end->resets_level)
        return r;
    while (r == -ETIMEDOUT) /* the guard's time counts from the switch */
        r = desktop_await_rate(desktop, output, hz);
    guard_level(bus, backlight, level);
    return r;
}

/* X drivers have names of their own for the connectors. */
static const ViewOutput *find_output(const View *view, const Panels *panels,
                                     const char *connector) {
    const ViewOutput *output = view_find(view, connector);

    for (size_t i = 0; !output && json_length(panels->list) == 1 && i < view->count; i++)
        if (panels_include(panels, view->outputs[i].name))
            output = &view->outputs[i];
    return output;
}

bool restore_rates(Desktop *desktop, const View *view, const Panels *panels) {
    bool restored = true;

    JSON_FOREACH(panel, panels->list) {
        const ViewOutput *output = find_output(view, panels, json_text(panel, "Connector"));

        if (output && output->hz > 0 && is_plain_word(output->name) &&
            json_number(panel, "ReplacedHz") > 0 &&
            streq(json_text(panel, "Desktop"), desktop->back_end->name) &&
            rate_same(output->hz, json_number(panel, "RefreshHz")))
            restored &= restore_rate(desktop, view, panel, output->name, panels->bus) >= 0;
    }
    return restored;
}
