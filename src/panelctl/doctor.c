/* SPDX-License-Identifier: MIT */
/* doctor: what was found, what was chosen and why, and what to do next. It prints no serial
 * numbers. */
#include <stdio.h>
#include <sys/utsname.h>

#include "paneld/core/text.h"
#include "paneld/linux/loop.h"
#include "paneld/linux/power.h"
#include "paneld/panelctl/client.h"
#include "paneld/panelctl/commands.h"
#include "paneld/panelctl/output.h"
#include "paneld/panelctl/survey.h"

#define RELOAD "sudo systemctl reload paneld"

typedef struct Report {
    StrList found, chosen;
    json_object *advice; /* of {"when": text, "run": [command]} */
} Report;

/* Takes over when. The commands are the lines of the format. */
PRINTF_LIKE(3, 4)
static void advise(Report *report, char *when, const char *format, ...) {
    json_object *item = json_object_new_object();
    json_object *commands = json_object_new_array();
    va_list arguments;

    va_start(arguments, format);
    CLEANUP_FREE char *lines = xvasprintf(format, arguments);
    va_end(arguments);
    for (char *rest = lines; rest;)
        json_object_array_add(commands, json_new_text(strsep(&rest, "\n")));
    json_object_object_add(item, "when", json_new_text(when));
    json_object_object_add(item, "run", commands);
    json_object_array_add(report->advice, item);
    free(when);
}

static char *attribute(const char *directory, const char *name) {
    char *value = sysfs_read(directory, name);

    return value ? value : xstrdup("?");
}

static void describe_machine(Report *report) {
    CLEANUP_FREE char *vendor = attribute("/sys/class/dmi/id", "sys_vendor");
    CLEANUP_FREE char *product = attribute("/sys/class/dmi/id", "product_name");
    struct utsname system = {0};

    uname(&system);
    strlist_add(&report->found, "panelctl " VERSION ", Linux %s, DmiVendor %s, DmiProduct %s",
                system.release, vendor, product);
}

static const char *describe_supply(const Supply *s) {
    if (s->ignored)
        return "hidden by PANELD_IGNORE";
    if (!s->is_battery)
        return s->feeding ? "adapter, online" : "adapter, offline";
    return !s->present  ? "empty battery bay"
           : s->feeding ? "battery, charging"
                        : "battery, not charging";
}

static void examine_power(Report *report, const Survey *survey) {
    CLEANUP(power_clear) Power power = {0};
    size_t adapters = 0;
    bool draining = false;

    if (survey->udev)
        power_scan(survey->udev, &power);
    power_read(&power);
    strlist_add(&report->found, "Power: on %s%s", power.on_battery ? "battery" : "AC",
                power.has_battery ? "" : ", since there is no battery");
    for (size_t i = 0; i < power.count; i++) {
        const Supply *s = &power.supplies[i];

        strlist_add(&report->found, "Supply %s: %s", s->name, describe_supply(s));
        adapters += !s->is_battery && !s->ignored;
        draining |= s->present && sysfs_equals(s->syspath, "status", "Discharging");
    }

    for (size_t i = 0; i < power.count && (adapters > 1 || draining); i++) {
        const Supply *s = &power.supplies[i];
        CLEANUP_FREE char *rule = xasprintf(
            "SUBSYSTEM==\"power_supply\", KERNEL==\"%s\", ENV{PANELD_IGNORE}=\"1\"", s->name);
        CLEANUP_FREE char *quoted = text_shell_quote(rule);

        if (!s->is_battery && s->feeding)
            advise(report,
                   xasprintf("If %s stays online with the charger pulled, hide it", s->name),
                   "echo %s | sudo tee -a /etc/udev/rules.d/95-paneld-local.rules\n"
                   "sudo udevadm control --reload && sudo udevadm trigger "
                   "--subsystem-match=power_supply",
                   quoted);
    }
}

static void describe_devices(Report *report, const Hardware *h) {
    for (size_t i = 0; i < h->connector_count; i++) {
        const Connector *c = h->connectors[i];
        const char *excluded = hardware_why_no_panel(h, c);
        CLEANUP_FREE char *names = strlist_join(&c->edid.names, "\", \"");

        if (excluded || !c->edid.valid)
            strlist_add(&report->found, "Connector %s: %s", c->sysname,
                        excluded ? excluded : c->edid_fault);
        else
            strlist_add(&report->found, "Connector %s: %s 0x%04X, text \"%s\", %ux%u, %s",
                        c->sysname, c->edid.vendor, c->edid.product, names, c->edid.width,
                        c->edid.height, connector_is_off(c) ? "off" : "on");
        for (size_t w = 0; w < c->edid.warnings.count; w++)
            strlist_add(&report->found, "  %s", c->edid.warnings.items[w]);
    }
    for (size_t i = 0; i < h->backlight_count; i++) {
        const Backlight *b = h->backlights[i];
        CLEANUP_FREE char *level = attribute(b->syspath, "brightness");
        CLEANUP_FREE char *actual = attribute(b->syspath, "actual_brightness");

        strlist_add(&report->found, "Backlight %s: type %s, brightness %s of %u, actual %s%s",
                    b->name, b->type, level, b->max_brightness, actual,
                    backlight_is_off(b) ? ", switched off (bl_power)" : "");
    }
}

static void advise_other_backlight(Report *report, const Pairing *pairing, const Backlight *other) {
    CLEANUP_FREE char *name = xstrdup(other->name);

    /* amdgpu's number changes between boots. */
    if (text_after(name, "amdgpu_bl") &&
        !(pairing->backlight && text_after(pairing->backlight->name, "amdgpu_bl")))
        string_replace(&name, xstrdup("amdgpu_bl*"));

    CLEANUP_FREE char *rule =
        xasprintf("SUBSYSTEM==\"drm\", KERNEL==\"card*-%s\", ENV{PANELD_BACKLIGHT}=\"%s\"",
                  pairing->connector->name, name);
    CLEANUP_FREE char *quoted = text_shell_quote(rule);
    advise(report,
           xasprintf("If the brightness of %s does not change, try %s (or put Backlight=%s under "
                     "[Policy] in " CONFIG_GLOBAL_FILE ")",
                     pairing->connector->name, other->name, name),
           "echo %s | sudo tee -a /etc/udev/rules.d/95-paneld-local.rules\n"
           "sudo udevadm control --reload && sudo udevadm trigger --subsystem-match=drm",
           quoted);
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
        Fit fit = hardware_fit(h, pairing->connector, "", other);

        if (other == pairing->backlight)
            continue;
        strlist_add(&report->chosen, "%s: not %s: %s", panel, other->name,
                    fit.rank > 0 ? "it would fit too, but ranks lower or serves another panel"
                                 : fit.reason);
        if (hardware_fit(h, pairing->connector, "*", other).rank > 0)
            advise_other_backlight(report, pairing, other);
    }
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
        strlist_add(&report->chosen, "%s: no low rate: %s", panel, rates->why_no_low);
    else
        strlist_add(&report->chosen, "%s: low rate %.2f Hz, %s", panel, rates->low_hz,
                    rates->low_is_listed ? "which the EDID lists"
                                         : "derived from the profile's limits");

    if (!*pairing->config.settings.model && pairing->connector->edid.valid)
        advise(report, xasprintf("To give %s the limits of its datasheet, start a profile", panel),
               "panelctl identify %s --new-profile", edid);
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
               xasprintf(
                   "To use %.2f Hz on battery ('refresh unmanaged' undoes it, should it flicker)",
                   rates->low_hz),
               "panelctl --panel %s refresh auto", panel);
    if (!*json_text(live, "desktop"))
        advise(report,
               xstrdup("No paneld-agent is running at the seat. Under a desktop, the rate changes "
                       "only with it"),
               "paneld-agent &");
}

static void examine_daemon_view(Report *report, const Pairing *pairing, const json_object *live) {
    const char *panel = pairing->connector->name;
    const char *fault = json_text(live, "backlight_status");

    if (json_number(live, "max_brightness") > 0)
        strlist_add(&report->chosen, "%s: paneld holds level %.0f, within %.0f to %.0f%s", panel,
                    json_number(live, "level"), json_number(live, "min_level"),
                    json_number(live, "max_level"),
                    json_flag(live, "floor_approximate") ? "; the floor is approximate" : "");
    strlist_add(&report->chosen, "%s: refresh mode %s: %s", panel, json_text(live, "refresh_mode"),
                json_text(live, "refresh_status"));
    if (*fault && pairing->backlight)
        advise(report, xasprintf("%s: %s", panel, fault),
               "journalctl -b -u paneld\njournalctl -b -k --grep=backlight");
    if (!streq(json_text(live, "backlight"), pairing->backlight ? pairing->backlight->name : "") ||
        !streq(json_text(live, "profile"), pairing->config.settings.model) ||
        strtod(panel_setting(live, "MinDutyPercent"), NULL) !=
            pairing->config.settings.min_duty_percent)
        advise(report, xstrdup("paneld runs with other settings than the files now give"), RELOAD);
}

static void examine_panel(Report *report, const Survey *survey, size_t index,
                          const json_object *panels) {
    const Pairing *pairing = &survey->pairings[index];
    const Config *config = &pairing->config;
    const json_object *live = client_pick(panels, pairing->connector->name);
    const char *panel = pairing->connector->name;

    if (config->match_reason)
        strlist_add(&report->chosen, "%s: profile %s (%s)", panel, config->settings.model,
                    config->match_reason);
    else
        strlist_add(&report->chosen, "%s: no profile matches, so the defaults apply", panel);
    strlist_add(&report->chosen, "%s: floor %g%% (%s), %senforced on other programs", panel,
                survey->limits[index].floor_percent,
                config->origins[KEY_MIN_DUTY] ? config->origins[KEY_MIN_DUTY] : "default",
                survey->limits[index].enforce_floor ? "" : "not ");
    for (size_t i = 0; i < config->warnings.count; i++)
        strlist_add(&report->chosen, "%s: warning: %s", panel, config->warnings.items[i]);
    examine_backlights(report, &survey->hardware, pairing);
    examine_rate(report, pairing, &survey->limits[index].rates, live);
    if (live)
        examine_daemon_view(report, pairing, live);
}

static json_object *ask_daemon(Report *report) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    CLEANUP_BUS sd_bus *bus = NULL;
    int r = sd_bus_open_system(&bus);
    json_object *panels = r < 0 ? NULL : client_list(bus, &error);

    if (panels) {
        strlist_add(&report->found, "paneld: running; panels: %zu", json_length(panels));
    } else {
        strlist_add(&report->found, "paneld: cannot be reached: %s", bus_strerror(&error, r));
        advise(report, xstrdup("paneld is not running. Start it, and see its log"),
               "sudo systemctl enable --now paneld\njournalctl -b -u paneld");
    }
    return panels;
}

static void print_report(const Report *report) {
    print_line("Found");
    for (size_t i = 0; i < report->found.count; i++)
        print_line("  %s", report->found.items[i]);
    puts(report->chosen.count > 0 ? "\nChosen" : "\nChosen\n  Nothing.");
    for (size_t i = 0; i < report->chosen.count; i++)
        print_line("  %s", report->chosen.items[i]);
    puts(json_length(report->advice) > 0 ? "\nNext" : "\nNext\n  Nothing to do.");
    JSON_FOREACH(item, report->advice) {
        print_line("  %s:", json_text(item, "when"));
        JSON_FOREACH(command, json_member(item, "run"))
            print_line("      %s", json_object_get_string(command));
    }
}

int command_doctor(const Options *options) {
    CLEANUP(json_object_putp) json_object *result = json_object_new_object();
    CLEANUP(survey_clear) Survey survey;
    Report report = {.advice = json_object_new_array()};

    int r = survey_take(options->root, &survey);
    describe_machine(&report);
    examine_power(&report, &survey);
    CLEANUP(json_object_putp) json_object *panels = ask_daemon(&report);
    if (r < 0)
        strlist_add(&report.found, "The devices cannot be listed: %s", strerror(-r));
    describe_devices(&report, &survey.hardware);

    for (size_t i = 0; i < survey.files_alone.errors.count; i++)
        strlist_add(&report.found, "Config error: %s", survey.files_alone.errors.items[i]);
    if (survey.files_alone.errors.count > 0)
        advise(&report, xstrdup("Mend the errors in the configuration, then"),
               "panelctl check-config && " RELOAD);
    if (survey.count == 0)
        advise(&report,
               xstrdup("No internal panel (eDP, LVDS or DSI) is connected. On a laptop, check that "
                       "the GPU's "
                       "driver is loaded, and that the kernel was not started with nomodeset"),
               "ls /sys/class/drm\ncat /proc/cmdline");
    for (size_t i = 0; i < survey.count; i++)
        if (!options->panel || strcaseeq(options->panel, survey.pairings[i].connector->name))
            examine_panel(&report, &survey, i, panels);

    json_object_object_add(result, "found", json_new_texts(&report.found));
    json_object_object_add(result, "chosen", json_new_texts(&report.chosen));
    json_object_object_add(result, "next", report.advice);
    if (options->json)
        print_json(result);
    else
        print_report(&report);
    strlist_clear(&report.found);
    strlist_clear(&report.chosen);
    return EXIT_SUCCESS;
}
