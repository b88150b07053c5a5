/* SPDX-License-Identifier: MIT */
/* doctor: the four causes of flicker, each with the sign that tells it from the others. */
#include <unistd.h>

#include "doctor.h"
#include "paneld/config/keys.h"
#include "paneld/linux/bus.h"
#include "paneld/linux/self-refresh.h"

static void examine_pulses(Report *report, const Pairing *pairing, const Limits *limits) {
    const char *panel = pairing->connector->name;
    double hz = pairing->config.settings.pwm_frequency_hz;
    CLEANUP_FREE char *pulses = limits->kind == LIGHT_OLED ? xstrdup("an OLED makes its own")
                                : hz > 0                   ? xasprintf("at %g Hz", hz)
                                                           : xstrdup("at an unknown frequency");

    strlist_add(&report->found, "Pulses of %s: %s", panel, pulses);
    advise(report,
           xasprintf("If %s flickers when dim, and not at 'panelctl set 100', that is its pulses. "
                     "To find a floor above them",
                     panel),
           "sudo panelctl --panel %s calibrate", panel);
}

static void examine_low_rate(Report *report, const Pairing *pairing, const Limits *limits,
                             const json_object *live) {
    const char *panel = pairing->connector->name, *mode = json_text(live, "refresh_mode");

    if (limits->rates.low_hz > 0 && (streq(mode, "auto") || streq(mode, "low")))
        advise(report,
               xasprintf("If %s flickers at any brightness, but only at a low rate, as on battery, "
                         "that is the rate. To stay at the top one",
                         panel),
               "panelctl --panel %s refresh native", panel);
}

/* Root can look now. For the others, paneld-probe has looked at the last event. */
static SelfRefresh find_self_refresh(const Pairing *pairing) {
    const char *of_backlight =
        pairing->backlight ? overrides_get(&pairing->backlight->overrides, PROPERTY_SELF_REFRESH)
                           : NULL;
    const char *noted = of_backlight
                            ? of_backlight
                            : overrides_get(&pairing->connector->overrides, PROPERTY_SELF_REFRESH);
    SelfRefresh state = self_refresh_read(pairing->connector->sysname);

    for (SelfRefresh s = SELF_REFRESH_OFF; s < SELF_REFRESH_COUNT && !state; s++)
        if (streq(noted, self_refresh_names[s]))
            state = s;
    return state;
}

static void examine_self_refresh(Report *report, const Pairing *pairing) {
    static const char *const words[] = {[SELF_REFRESH_UNKNOWN] =
                                            "unknown; it is in debugfs, which only root can read",
                                        [SELF_REFRESH_OFF] = "off",
                                        [SELF_REFRESH_PSR] = "on",
                                        [SELF_REFRESH_REPLAY] = "on, as Panel Replay"};
    static const struct {
        const char *driver, *for_psr, *for_replay;
    } options[] = {
        {"i915", "i915.enable_psr=0", "i915.enable_panel_replay=0"},
        {"xe", "xe.enable_psr=0", "xe.enable_panel_replay=0"},
        {"amdgpu", "amdgpu.dcdebugmask=0x10", "amdgpu.dcdebugmask=0x410"},
    };
    const Connector *connector = pairing->connector;
    SelfRefresh state = find_self_refresh(pairing);

    strlist_add(&report->found, "Panel self refresh of %s: %s", connector->name, words[state]);
    for (size_t i = 0; i < ARRAY_SIZE(options) && state != SELF_REFRESH_OFF; i++)
        if (streq(connector->driver, options[i].driver))
            advise(report,
                   xasprintf(
                       "If %s flickers or judders as a still picture begins to move, that may "
                       "be self refresh. Boot once with %s, and see that it is listed here",
                       connector->name,
                       state == SELF_REFRESH_REPLAY ? options[i].for_replay : options[i].for_psr),
                   "cat /proc/cmdline");
}

/* Whoever owns it sets it again at each change of power, and a compositor locks the file. tuned's
 * bridge has the name of power-profiles-daemon, so tuned comes first. */
static const char *find_owner(sd_bus *bus, const char *root, const json_object *live,
                              const char **ret_remedy) {
    CLEANUP_FREE char *tlp = xasprintf("%s/run/tlp", root);

    if (access(tlp, F_OK) == 0) {
        *ret_remedy = "echo AMDGPU_ABM_LEVEL_ON_BAT=0 | sudo tee /etc/tlp.d/90-abm.conf\n"
                      "sudo tlp start";
        return "TLP";
    }
    *ret_remedy = "# boot with amdgpu.abmlevel=0, which no program can undo\ncat /proc/cmdline";
    if (bus && bus_name_has_owner(bus, "com.redhat.tuned"))
        return "tuned";
    if (bus && (bus_name_has_owner(bus, "org.freedesktop.UPower.PowerProfiles") ||
                bus_name_has_owner(bus, "net.hadess.PowerProfiles"))) {
        *ret_remedy = "powerprofilesctl configure-action amdgpu_panel_power --disable\n"
                      "# or, where it lacks that command, boot with amdgpu.abmlevel=0";
        return "power-profiles-daemon";
    }
    return streq(json_text(live, "desktop"), "kde") ? NULL : "no program that paneld knows";
}

static void examine_power_savings(Report *report, const Pairing *pairing, sd_bus *bus,
                                  const char *root, const json_object *live) {
    const char *panel = pairing->connector->name, *remedy = NULL;
    CLEANUP_FREE char *text = sysfs_read(pairing->connector->syspath, "amdgpu/panel_power_savings");
    uint32_t level = connector_power_savings(pairing->connector);

    if (!text)
        return;

    const char *owner = find_owner(bus, root, live, &remedy);
    bool is_kde = streq(json_text(live, "desktop"), "kde");
    strlist_add(&report->found, "amdgpu's panel_power_savings for %s: %u, owned by %s%s%s", panel,
                level, is_kde ? "KWin from Plasma 6.7 on" : "",
                is_kde && owner ? ", and before that by " : "", owner ? owner : "");
    if (level > 0)
        advise(report,
               xasprintf("If the light or the contrast of %s shifts with what is shown, that is "
                         "amdgpu's power saving, which also dims under any floor. To turn it off%s",
                         panel, is_kde ? ", look in Plasma's display settings, or" : ""),
               "%s", remedy);
}

void doctor_examine_flicker(Report *report, const Survey *survey, size_t index, sd_bus *bus,
                            const char *root, const json_object *live) {
    const Pairing *pairing = &survey->pairings[index];

    if (pairing->backlight)
        examine_pulses(report, pairing, &survey->limits[index]);
    examine_low_rate(report, pairing, &survey->limits[index], live);
    examine_self_refresh(report, pairing);
    examine_power_savings(report, pairing, bus, root, live);
}
