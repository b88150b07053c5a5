/* SPDX-License-Identifier: MIT */
/* doctor: one panel's profile, floor, backlight and rate. */
#include "client.h"
#include "doctor.h"
#include "paneld/config/keys.h"
#include "paneld/linux/bus-names.h"
#include "paneld/util/text.h"

static void advise_other_backlight(Report *report, const Pairing *pairing, const Backlight *other) {
    CLEANUP_FREE char *name = xstrdup(other->name);

    /* amdgpu's number changes between boots. */
    if (text_after(name, "amdgpu_bl") &&
        !(pairing->backlight && text_after(pairing->backlight->name, "amdgpu_bl")))
        string_replace(&name, xstrdup("amdgpu_bl*"));

    CLEANUP_FREE char *quoted = text_shell_quote(name);
    advise(report,
           xasprintf("If the brightness of %s does not change, try %s", pairing->connector->name,
                     other->name),
           "sudo panelctl --panel %s config Backlight %s", pairing->connector->name, quoted);
}

/* An OLED has no backlight for PWM to dim, and some drivers read back what the hardware does. */
static const char *sign_of_inert_backlight(const Pairing *pairing) {
    uint32_t written = 0, actual = 0;

    if (pairing->connector->edid.facts.oled &&
        machine_drive(&pairing->machine, &(Edid){0}).kind <= LIGHT_PWM)
        return "The panel is an OLED, which some drivers dim in the wrong way";
    if (!connector_dpms_is_off(pairing->connector) && !connector_is_disabled(pairing->connector) &&
        sysfs_read_u32(pairing->backlight->syspath, "brightness", &written) == 0 &&
        sysfs_read_u32(pairing->backlight->syspath, "actual_brightness", &actual) == 0 &&
        DISTANCE(written, actual) > pairing->backlight->max_brightness / 3)
        return "The driver reads back another level than it was given";
    return NULL;
}

/* Some panels are dimmed over AUX where the driver uses PWM, or the reverse. */
static void advise_driver_option(Report *report, const Pairing *pairing) {
    const char *driver = pairing->connector->driver, *option = NULL;
    const char *sign = sign_of_inert_backlight(pairing);

    if (streq(driver, "xe"))
        option = "xe.enable_dpcd_backlight=1";
    else if (streq(driver, "i915") || pairing->machine.driver == DRIVER_INTEL)
        option = "i915.enable_dpcd_backlight=3";
    else if (streq(driver, "amdgpu") || pairing->machine.driver == DRIVER_AMDGPU)
        option = "amdgpu.backlight=0";
    if (option && sign)
        advise(report,
               xasprintf("%s. If %s takes each level and the light stays as it is, boot with %s",
                         sign, pairing->backlight->name, option),
               "cat /proc/cmdline");
}

static void examine_backlights(Report *report, const Hardware *h, const Pairing *pairing) {
    const char *panel = pairing->connector->name;

    if (pairing->backlight)
        strlist_add(&report->chosen, "%s: backlight %s, since %s", panel, pairing->backlight->name,
                    pairing->reason);
    else
        strlist_add(&report->chosen, "%s: no backlight device fits", panel);

    for (size_t i = 0; i < h->backlight_count; i++) {
        const Backlight *other = h->backlights[i];
        BacklightFit fit = pairing_fit(h, pairing->connector, "", other);

        if (other == pairing->backlight)
            continue;
        strlist_add(&report->chosen, "%s: not %s: %s", panel, other->name,
                    fit.rank > 0 ? "it would fit too, but ranks lower or serves another panel"
                                 : fit.reason);
        if (pairing_fit(h, pairing->connector, "*", other).rank > 0)
            advise_other_backlight(report, pairing, other);
    }
    if (pairing->backlight)
        advise_driver_option(report, pairing);
    if (h->backlight_count == 0)
        advise(
            report,
            xstrdup(
                "The kernel offers no backlight. Boot with acpi_backlight=native, or else video or "
                "vendor, and see what the driver says"),
            "journalctl -b -k --grep=backlight");
}

static void examine_rate(Report *report, const Pairing *pairing, const Rates *rates,
                         const json_object *live) {
    CLEANUP_FREE char *path = xasprintf("/sys/class/drm/%s/edid", pairing->connector->sysname);
    CLEANUP_FREE char *edid = text_shell_quote(path);
    const char *panel = pairing->connector->name;

    if (rates->low_hz == 0)
        strlist_add(&report->chosen, "%s: " NO_LOWER_RATE ": %s", panel, rates->why_no_low);
    else
        strlist_add(&report->chosen, "%s: low rate %.2f Hz, %s", panel, rates->low_hz,
                    rates->low_needs_trial
                        ? "which the EDID lists, and which is used only after a trial"
                    : rates->low_is_listed     ? "which the EDID lists"
                    : rates->low_is_from_range ? "derived from the EDID's range"
                                               : "derived from the profile's limits");

    if (!*pairing->config.settings.model && pairing->connector->edid.valid)
        advise(report,
               xasprintf("%s has no profile. Find its lowest usable level by eye, or copy the "
                         "limits from its datasheet",
                         panel),
               "sudo panelctl --panel %s calibrate\npanelctl identify %s --new-profile", panel,
               edid);
    if (rates->low_hz == 0 &&
        rates_could_use_range(&pairing->connector->edid, &pairing->config.settings))
        advise(report,
               xasprintf("The EDID declares rates down to %u Hz. A fixed one in that range is "
                         "likely to work, and unproven. To try it",
                         pairing->connector->edid.facts.range_min_hz),
               "sudo panelctl --panel %s config DeriveFromRange yes\n"
               "panelctl edid-override %s -o paneld.bin\n"
               "# install that as it says, reboot, and then:\npanelctl --panel %s refresh try",
               panel, edid, panel);
    if (rates->low_hz > 0 && !rates->low_is_listed &&
        !rate_same(json_number(live, "refresh_hz"), rates->low_hz))
        advise(report,
               xasprintf("%.2f Hz is not in the EDID. For a desktop, and for i915, an EDID "
                         "override is needed",
                         rates->low_hz),
               "panelctl edid-override %s -o paneld.bin", edid);
    if (rates->low_hz == 0 || !live)
        return;
    if (streq(json_text(live, "refresh_mode"), "unmanaged"))
        advise(report,
               xasprintf("To see %.2f Hz for 15 s, and use it on battery if it looks right",
                         rates->low_hz),
               "panelctl --panel %s refresh try", panel);
    if (!*json_text(live, "desktop"))
        advise(report,
               xstrdup("No paneld-agent is running at the seat. Under a desktop, the rate changes "
                       "only with it"),
               "paneld-agent &");
}

static void examine_extension(Report *report, const char *state) {
    static const struct {
        const char *state, *words, *command;
    } faults[] = {
        {"off", "is turned off", "gnome-extensions enable " EXTENSION_UUID},
        {"missing", "is not loaded. The shell looks for it at each login", "gnome-session-quit"},
        {"failed", "has failed", "gnome-extensions info " EXTENSION_UUID},
        {"outdated", "is too old for this shell. Look for a newer paneld", "panelctl --version"},
    };

    if (streq(state, "active"))
        strlist_add(&report->found, "GNOME Shell extension: running");
    for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
        if (!streq(state, faults[i].state))
            continue;
        strlist_add(&report->found, "GNOME Shell extension: not running");
        advise(report,
               xasprintf("GNOME's slider and keys bypass paneld, since the extension %s",
                         faults[i].words),
               "%s", faults[i].command);
    }
}

static void examine_daemon_view(Report *report, const Pairing *pairing, const json_object *live) {
    const char *panel = pairing->connector->name;
    const char *fault = json_text(live, "backlight_status");

    if (json_number(live, "max_brightness") > 0)
        strlist_add(&report->chosen, "%s: paneld holds level %.0f, within %.0f to %.0f%s", panel,
                    json_number(live, "level"), json_number(live, "min_level"),
                    json_number(live, "max_level"),
                    json_flag(live, "floor_approximate") ? "; the floor is approximate" : "");
    strlist_add(&report->chosen, "%s: power state: %s", panel, json_text(live, "power_status"));
    strlist_add(&report->chosen, "%s: refresh mode %s: %s", panel, json_text(live, "refresh_mode"),
                json_text(live, "refresh_status"));
    strlist_add(&report->chosen, "%s: automatic brightness: %s", panel,
                json_text(live, "auto_status"));
    if (*json_text(live, "idle_status"))
        strlist_add(&report->chosen, "%s: %s", panel, json_text(live, "idle_status"));
    if (panel_lacks_sensor(live))
        advise(
            report,
            xstrdup(
                "Automatic brightness does nothing without a light sensor. If the first command "
                "lists one, install iio-sensor-proxy and start it. If not, turn it off"),
            "ls /sys/bus/iio/devices/*/in_{illuminance,intensity}*\npanelctl --panel %s auto off",
            panel);
    examine_extension(report, json_text(live, "desktop_extension"));
    JSON_FOREACH(warning, json_member(live, "denials"))
        advise(report, xasprintf("paneld has %s. To mend that", json_object_get_string(warning)),
               "sudo udevadm control --reload && sudo udevadm trigger --settle -s backlight -s "
               "drm\nsudo systemctl restart paneld");
    if (*fault && pairing->backlight)
        advise(report, xasprintf("%s: %s", panel, fault),
               "journalctl -b -u paneld\njournalctl -b -k --grep=backlight");
}

static void describe_drive(Report *report, const Pairing *pairing, const Limits *limits) {
    const Config *config = &pairing->config;
    const Vbt *vbt = &pairing->machine.vbt;
    const char *panel = pairing->connector->name;

    if (vbt->version > 0)
        strlist_add(&report->found,
                    "VBT of %s: version %u, PWM %u Hz, minimum %u of 255, method %u, %s DRRS",
                    panel, vbt->version, vbt->pwm_hz, vbt->min_of_255, vbt->method,
                    vbt->seamless ? "seamless" : "no seamless");
    if (limits->kind > LIGHT_PWM)
        strlist_add(&report->chosen, "%s: %s, so the floor is only a share of the maximum", panel,
                    limits->kind == LIGHT_OLED ? "it is an OLED" : "it is dimmed over AUX");
    else if (config->origins[KEY_DRIVER_MIN])
        strlist_add(&report->chosen, "%s: the driver's level 0 is %.3g%% duty (%s)", panel,
                    config->settings.driver_min_percent, config->origins[KEY_DRIVER_MIN]);
    else if (limits->floor_is_rated)
        strlist_add(&report->chosen,
                    "%s: the driver's own minimum is unknown, so the floor may be higher than it "
                    "need be (DriverMinPercent)",
                    panel);
}

void doctor_examine_panel(Report *report, const Survey *survey, size_t index,
                          const json_object *live) {
    const Pairing *pairing = &survey->pairings[index];
    const Config *config = &pairing->config;
    const char *panel = pairing->connector->name;

    if (config->match_reason)
        strlist_add(&report->chosen, "%s: profile %s (%s)", panel, config->settings.model,
                    config->match_reason);
    else
        strlist_add(&report->chosen, "%s: no profile matches, so the defaults apply", panel);
    strlist_add(&report->chosen, "%s: floor %.3g%% (%s), %senforced on other programs", panel,
                survey->limits[index].floor_percent,
                config->origins[KEY_MIN_DUTY] ? config->origins[KEY_MIN_DUTY] : "default",
                survey->limits[index].enforce_floor ? "" : "not ");
    describe_drive(report, pairing, &survey->limits[index]);
    for (size_t i = survey->files_alone.errors.count; i < config->errors.count; i++)
        strlist_add(&report->chosen, "%s: error: %s", panel, config->errors.items[i]);
    for (size_t i = 0; i < config->warnings.count; i++)
        strlist_add(&report->chosen, "%s: warning: %s", panel, config->warnings.items[i]);
    for (size_t i = 0; i < config->overruled.count; i++)
        strlist_add(&report->chosen, "%s: warning: %s", panel, config->overruled.items[i]);
    examine_backlights(report, &survey->hardware, pairing);
    examine_rate(report, pairing, &survey->limits[index].rates, live);
    if (live)
        examine_daemon_view(report, pairing, live);
}
