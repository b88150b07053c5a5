/* SPDX-License-Identifier: MIT */
/* identify --new-profile. */
#include "new-profile.h"

#include <ctype.h>
#include <stdio.h>

#include "edid-input.h"
#include "output.h"
#include "paneld/config/keys.h"
#include "paneld/linux/sysfs.h"
#include "paneld/util/text.h"

static bool is_plain(char c) {
    return isalnum((uint8_t)c) || c == '.' || c == '-' || c == '_';
}

/* The other texts name the maker; a model has digits. */
static const char *pick_name(const Edid *edid) {
    const char *best = NULL;

    for (size_t i = 0; i < edid->names.count; i++) {
        const char *name = edid->names.items[i];

        if (strpbrk(name, "0123456789") && (!best || strlen(name) > strlen(best)))
            best = name;
    }
    return best;
}

/* A pattern that matches name and nothing else. */
static char *quote_pattern(const char *name) {
    char *pattern = xstrdup("");

    for (const char *c = name; *c; c++)
        text_append(&pattern, "%s%c", ispunct((uint8_t)*c) && !is_plain(*c) ? "\\" : "", *c);
    return pattern;
}

char *profile_name_model(const Edid *edid) {
    const char *name = pick_name(edid);
    char *model = name          ? xstrdup(name)
                  : edid->valid ? xasprintf("%s-%04X", edid->vendor, edid->product)
                                : xstrdup("unknown");

    for (char *c = model; *c; c++)
        if (!is_plain(*c) || (c == model && !isalnum((uint8_t)*c)))
            *c = '_';
    return model;
}

bool profile_text_applies(const char *text, const Edid *edid) {
    CLEANUP_FREE char *vendor = sysfs_read(DMI_DIRECTORY, "sys_vendor");
    CLEANUP_FREE char *product = sysfs_read(DMI_DIRECTORY, "product_name");
    CLEANUP(profile_clear) Profile profile;

    profile_parse("", text, strlen(text), &profile);

    CLEANUP_FREE char *reason = match_test(&profile.match, &(Identity){edid, vendor, product});
    return reason && profile.errors.count == 0 &&
           !(profile.lines[KEY_MODEL] > 0 && match_is_empty(&profile.match));
}

char *profile_format_match(const Edid *edid, bool is_this_machines) {
    const char *name = pick_name(edid);
    CLEANUP_FREE char *product =
        is_this_machines ? sysfs_read(DMI_DIRECTORY, "product_name") : NULL;
    CLEANUP_FREE char *escaped = text_escape(name ? name : product ? product : "");
    CLEANUP_FREE char *pattern = quote_pattern(escaped);
    CLEANUP_FREE char *codes =
        edid->valid ? xasprintf("Vendor=%s\nProduct=0x%04X\n", edid->vendor, edid->product)
                    : xstrdup("");
    CLEANUP_FREE char *narrow =
        xasprintf("[Match]\n%s%s=%s\n", codes, name ? "Name" : "DmiProduct", pattern);

    if (profile_text_applies(narrow, edid))
        return xstrdup(narrow);
    if (!edid->valid)
        return NULL;
    return xasprintf("[Match]\n%s"
                     "# This EDID has no model text, and other panels may share its product code.\n"
                     "# Narrow the match to your laptop: see " DMI_DIRECTORY "/product_name.\n"
                     "#DmiProduct=\n",
                     codes);
}

static bool is_about_pwm(Key key) {
    return key == KEY_WATTS ||
           (key >= KEY_RATED_MIN_DUTY && key <= KEY_PWM_MAX && key != KEY_CURVE);
}

/* What the EDID says is filled in. A key that would turn something on stays a comment. */
static void print_key(const EdidInput *input, Key key) {
    const Config *config = &input->config;
    const EdidFacts *facts = &input->edid.facts;
    bool is_known = config->settings.sources[key] == SOURCE_MACHINE;
    CLEANUP_FREE char *value = key_format(key, is_known ? &config->settings : &settings_default);

    putchar('\n');
    print_line("# %s.", key_table[key].help);
    if (is_known)
        print_line("# From %s.", config->origins[key]);
    if (key == KEY_RATED_MIN_DUTY && facts->lowest_step_percent > 0)
        print_line("# The maker's lowest step, by the EDID, is about %.1f %%.",
                   facts->lowest_step_percent);
    if (key == KEY_DERIVE_FROM_RANGE && facts->range_min_hz > 0)
        print_line("# The range goes down to %u Hz.", facts->range_min_hz);
    print_line("%s%s=%s", is_known ? "" : "#", key_table[key].name, value);
}

void edid_input_print_profile(const EdidInput *input) {
    const Edid *edid = &input->edid;
    CLEANUP_FREE char *model = profile_name_model(edid);
    CLEANUP_FREE char *match = profile_format_match(edid, false);

    print_line(
        "# Fill this in from the panel's datasheet; a key that stays a comment keeps its default.");
    print_line("# Save it as " CONFIG_LOCAL_DIRECTORY "/local-%s.conf, then run:", model);
    print_line("#   panelctl reload");
    if (*input->config.settings.model)
        print_line("# This panel has the profile %s already; keys set here win over it.",
                   input->config.settings.model);
    for (size_t i = 0; i < edid->timing_count; i++) {
        const Timing *t = &edid->timings[i];

        print_line("# The EDID lists %ux%u at %.2f Hz: %u kHz, H total %u, V total %u.",
                   t->h.active, t->v.active, timing_hz(t), t->clock_khz, t->h.total, t->v.total);
    }
    printf("\n%s\n", match);
    print_line("[Panel]");
    print_line("Model=%s", model);

    for (Key key = KEY_MODEL + 1; key < KEY_COUNT; key++)
        if (streq(key_table[key].section, "Panel") && !(edid->facts.oled && is_about_pwm(key)))
            print_key(input, key);
}
