/* SPDX-License-Identifier: MIT */
#include "calibration.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>

#include "new-profile.h"
#include "output.h"
#include "paneld/config/edit.h"
#include "paneld/config/keys.h"
#include "paneld/util/text.h"

#define DECIMALS_MAX 7 /* as many as curve_make() heeds */

char *calibration_path(const LeaseClient *lease, const Options *options) {
    CLEANUP_FREE char *model = profile_name_model(&lease->pairing->connector->edid);

    return options->output
               ? xstrdup(options->output)
               : xasprintf("%s" CONFIG_LOCAL_DIRECTORY "/calibrated-%s.conf", options->root, model);
}

/* The shortest percentage that reads back as this level. A floor is rounded up, a ceiling down. */
static double percent_of(uint32_t level, uint32_t max_brightness, bool is_floor) {
    Scale scale = {.max_brightness = max_brightness};
    double exact = 100.0 * level / max_brightness, percent = exact;

    for (int decimals = 0; decimals <= DECIMALS_MAX; decimals++) {
        double unit = pow(10, decimals);

        percent = (is_floor ? floor(exact * unit) : ceil(exact * unit)) / unit;
        if (percent > 0 && (is_floor ? curve_make(scale, percent, 100).floor
                                     : curve_make(scale, 0, percent).ceiling) == level)
            break;
    }
    return percent;
}

static bool is_plain_name(const char *name) {
    return *name && !strpbrk(name, "#;\"'\xe2");
}

static char *format_findings(const Calibration *c, const LeaseClient *lease) {
    const Connector *connector = lease->pairing->connector;
    const Settings *settings = &lease->pairing->config.settings;
    CLEANUP_FREE char *machine = survey_describe_machine();
    CLEANUP_FREE char *match = profile_format_match(&connector->edid, true);
    CLEANUP_FREE char *model = profile_name_model(&connector->edid);
    CLEANUP_FREE char *driver = text_escape(*connector->driver ? connector->driver : "unknown");
    double low_hz = lease->limits->rates.low_hz;
    char *text = xasprintf(
        "# These values were seen by eye, with panelctl calibrate. They come from no datasheet.\n"
        "# %s\n# Driver %s, backlight %s, max_brightness %u\n\n%s\n[Panel]\n",
        machine, driver, json_text(lease->panel, "backlight"), c->max_brightness,
        match ? match : "# Nothing tells this panel from any other, so this file is for all.\n");

    if (match)
        text_append(&text, "Model=%s\n", is_plain_name(settings->model) ? settings->model : model);
    text_append(&text, "Note=Seen by eye on one laptop, with panelctl calibrate\n");
    if (c->lit < c->floor)
        text_append(&text, "# Level %u was still lit, but flickered.\n", c->lit);
    text_append(&text,
                "# Level %u was the lowest that looked lit and steady.\nMinDutyPercent=%.10g\n",
                c->floor, percent_of(c->floor, c->max_brightness, true));
    if (c->ceiling < c->max_brightness)
        text_append(&text, "# Above level %u, the screen went dark.\nMaxDutyPercent=%.10g\n",
                    c->ceiling, percent_of(c->ceiling, c->max_brightness, false));
    if (c->low_rate == VERDICT_GOOD)
        text_append(&text, "# %.2f Hz looked right, so it is used on battery.\nMinRefreshHz=%g\n",
                    low_hz, floor(low_hz));
    if (c->low_rate == VERDICT_BAD || c->darkening == VERDICT_GOOD)
        text_append(&text, "\n[Policy]\n");
    if (c->low_rate == VERDICT_BAD)
        text_append(&text, "# %.2f Hz did not look right.\nRefreshMode=unmanaged\n", low_hz);
    if (c->darkening == VERDICT_GOOD)
        text_append(&text, "DarkestPicturePercent=%d\n", CALIBRATION_DARKEST);
    return text;
}

static bool is_decided(const Calibration *c, const Settings *earlier, Key key) {
    if (key == KEY_REFRESH_MODE)
        return c->low_rate == VERDICT_BAD ||
               (c->low_rate == VERDICT_GOOD && earlier->policy.refresh_mode == REFRESH_UNMANAGED);
    return key == KEY_MODEL || key == KEY_MIN_DUTY || key == KEY_MAX_DUTY ||
           (key == KEY_MIN_REFRESH && c->low_rate != VERDICT_UNTRIED) ||
           (key == KEY_DARKEST_PICTURE && c->darkening != VERDICT_UNTRIED);
}

static void keep_earlier_keys(const Calibration *c, const char *path, Buffer *text) {
    CLEANUP(profile_clear) Profile earlier;

    profile_load(path, &earlier);
    for (Key key = 0; key < KEY_COUNT; key++) {
        CLEANUP_FREE char *value = key_format(key, &earlier.settings);
        CLEANUP_FREE char *line = xasprintf("\n%s=%s\n", key_table[key].name, value);
        Buffer edited = {0};

        if (earlier.lines[key] > 0 && !is_decided(c, &earlier.settings, key) &&
            !strstr(text->data, line) && !config_edit(text, key, value, &edited)) {
            buffer_clear(text);
            *text = edited;
        }
    }
}

char *calibration_format(const Calibration *c, const LeaseClient *lease, const Options *options) {
    CLEANUP_FREE char *path = calibration_path(lease, options);
    Buffer text = {.data = format_findings(c, lease)};

    text.size = strlen(text.data);
    keep_earlier_keys(c, path, &text);
    if (profile_text_applies(text.data, &lease->pairing->connector->edid))
        return text.data;
    fail(EXIT_FAILURE,
         "the profile would not apply to this panel; set its floor with 'sudo "
         "panelctl config MinDutyPercent %.10g'",
         percent_of(c->floor, c->max_brightness, true));
    buffer_clear(&text);
    return NULL;
}

int calibration_write(const char *path, const char *text) {
    CLEANUP_FREE char *backup = xasprintf("%s.old", path);
    CLEANUP(buffer_clear) Buffer old = {0};

    int r = file_read(path, &old);
    if (r == 0 && old.size > 0)
        r = file_write(backup, old.data, old.size);
    if (r == 0 || r == -ENOENT)
        r = file_rewrite(path, text, strlen(text));
    if (r < 0)
        return fail(EXIT_FAILURE, "cannot write %s: %s", path, file_strerror(r));
    fprintf(stderr, "Wrote %s.%s\n", path,
            old.size > 0 ? " The earlier file now ends in .old." : "");
    return EXIT_SUCCESS;
}

int calibration_activate(const Calibration *c, LeaseClient *lease) {
    uint32_t level = (uint32_t)json_number(lease->panel, "level");
    bool is_chosen =
        !json_flag(lease->panel, "dimmed") && !json_flag(lease->panel, "auto_brightness");

    if (client_reload(lease->bus) != EXIT_SUCCESS || lease_check(lease) != EXIT_SUCCESS)
        return EXIT_FAILURE;

    /* A brightness is a share of the range, whose top may have moved. */
    Curve curve = panel_curve(lease->panel);
    if (is_chosen && level > curve.floor && level <= curve.ceiling &&
        client_call(lease->bus, lease->connector, "FadeToLevel", "ui", level, 0))
        return EXIT_FAILURE;
    if (curve.floor != c->floor || curve.ceiling != c->ceiling)
        fail(EXIT_SUCCESS, "another setting wins over this profile; 'panelctl status' names it");
    JSON_FOREACH(warning, json_member(lease->panel, "warnings"))
        fail(EXIT_SUCCESS, "warning: %s", json_object_get_string(warning));
    return EXIT_SUCCESS;
}
