/* SPDX-License-Identifier: MIT */
/* identify. */
#include <stdio.h>

#include "edid-input.h"
#include "output.h"

static json_object *low_refresh_to_json(const Rates *rates) {
    if (rates->low_hz == 0)
        return NULL;

    json_object *low = json_object_new_object();
    json_object_object_add(low, "hz", json_new_number(rates->low_hz));
    json_object_object_add(low, "clock_khz", json_object_new_int64(rates->low.clock_khz));
    json_object_object_add(low, "htotal", json_object_new_int64(rates->low.h.total));
    json_object_object_add(low, "vtotal", json_object_new_int64(rates->low.v.total));
    json_object_object_add(low, "listed", json_object_new_boolean(rates->low_is_listed));
    return low;
}

static json_object *number_or_null(double value) {
    return value > 0 ? json_new_number(value) : NULL;
}

static json_object *vbt_to_json(const Vbt *vbt) {
    if (vbt->version == 0)
        return NULL;

    json_object *object = json_object_new_object();
    json_object_object_add(object, "pwm_hz", number_or_null(vbt->pwm_hz));
    json_object_object_add(object, "min_of_255",
                           vbt->pwm_hz > 0 ? json_new_number(vbt->min_of_255) : NULL);
    json_object_object_add(object, "seamless", json_object_new_boolean(vbt->seamless));
    return object;
}

static json_object *bytes_to_json(const EdidDump *dump) {
    CLEANUP_FREE char *hex = xcalloc(dump->size + 1, 2);

    for (size_t i = 0; i < dump->size; i++)
        snprintf(hex + 2 * i, 3, "%02x", dump->bytes[i]);
    return json_object_new_string(hex);
}

static json_object *edid_input_to_json(const EdidInput *s) {
    CLEANUP_FREE char *product = xasprintf("0x%04X", s->edid.product);
    const Settings *settings = &s->config.settings;
    const Rates *rates = &s->limits.rates;
    json_object *result = json_object_new_object();
    json_object *listed = json_object_new_array();

    for (size_t i = 0; i < s->edid.timing_count; i++)
        json_object_array_add(listed, json_new_number(rate_round(timing_hz(&s->edid.timings[i]))));

    const struct {
        const char *key;
        json_object *value;
    } members[] = {
        {"vendor", json_new_text(s->edid.vendor)},
        {"product", json_new_text(product)},
        {"names", json_new_texts(&s->edid.names)},
        {"profile", json_new_text(*settings->model ? settings->model : NULL)},
        {"reason",
         json_new_text(s->config.match_reason ? s->config.match_reason
                                              : "no profile matches its vendor and text")},
        {"note", json_new_text(*settings->note ? settings->note : NULL)},
        {"width", json_object_new_int64(s->edid.width)},
        {"height", json_object_new_int64(s->edid.height)},
        {"rates_hz", listed},
        {"luminance_nits", number_or_null(s->edid.facts.luminance_nits)},
        {"backlight_watts", number_or_null(s->edid.facts.backlight_watts)},
        {"oled", json_object_new_boolean(s->edid.facts.oled)},
        {"range_min_hz", number_or_null(s->edid.facts.range_min_hz)},
        {"floor_percent", json_new_number(s->limits.floor_percent)},
        {"enforce_floor", json_object_new_boolean(s->limits.enforce_floor)},
        {"dwell_ms", json_new_number((double)s->limits.dwell_us / (double)USEC_PER_MSEC)},
        {"low_refresh", low_refresh_to_json(rates)},
        {"no_low_refresh_reason", json_new_text(rates->low_hz > 0 ? NULL : rates->why_no_low)},
        {"refresh_mode", json_new_text(refresh_mode_name(s->limits.refresh_mode))},
        {"warnings", json_new_texts(&s->config.warnings)},
        {"edid", bytes_to_json(s->dump)},
    };
    for (size_t i = 0; i < ARRAY_SIZE(members); i++)
        json_object_object_add(result, members[i].key, members[i].value);
    return result;
}

static void print_facts(const json_object *r) {
    const json_object *vbt = json_member(r, "vbt");

    if (json_member(r, "range_min_hz"))
        print_field("Range", "down to %.0f Hz", json_number(r, "range_min_hz"));
    if (json_flag(r, "oled"))
        print_field("Kind", "OLED");
    if (json_member(r, "luminance_nits"))
        print_field("Luminance", "about %.0f nits, by the EDID", json_number(r, "luminance_nits"));
    if (json_member(r, "backlight_watts"))
        print_field("Power", "about %.2f W, by the EDID", json_number(r, "backlight_watts"));
    if (json_member(vbt, "pwm_hz"))
        print_field("VBT", "PWM at %.0f Hz, a minimum of %.0f in 255", json_number(vbt, "pwm_hz"),
                    json_number(vbt, "min_of_255"));
    if (vbt)
        print_field("DRRS", json_flag(vbt, "seamless") ? "seamless" : "not seamless");
}

static void print_text(const json_object *r) {
    CLEANUP_FREE char *rates = format_rates(json_member(r, "rates_hz"));
    const json_object *low = json_member(r, "low_refresh");

    print_line("%s %s, %.0fx%.0f", json_text(r, "vendor"), json_text(r, "product"),
               json_number(r, "width"), json_number(r, "height"));
    JSON_FOREACH(name, json_member(r, "names"))
        print_field("Text", "%s", json_object_get_string(name));
    print_field("Rates", "%s (Hz)", rates);
    print_facts(r);
    print_field("Profile", "%s",
                json_member(r, "profile") ? json_text(r, "profile") : "none; the defaults apply");
    print_field("Why", "%s", json_text(r, "reason"));
    if (json_member(r, "note"))
        print_field("Note", "%s", json_text(r, "note"));
    print_field("Floor", "%g%%, %senforced on other programs", json_number(r, "floor_percent"),
                json_flag(r, "enforce_floor") ? "" : "not ");
    print_field("Fades", "pause %g ms between two writes", json_number(r, "dwell_ms"));
    if (low)
        print_field(
            "Low rate", "%.2f Hz: %.0f kHz, %.0fx%.0f, %s", json_number(low, "hz"),
            json_number(low, "clock_khz"), json_number(low, "htotal"), json_number(low, "vtotal"),
            json_flag(low, "listed") ? "listed in the EDID"
                                     : "derived; most setups need 'panelctl edid-override'");
    else
        print_field("Low rate", "none: %s", json_text(r, "no_low_refresh_reason"));
    print_field("Refresh", "%s by default", json_text(r, "refresh_mode"));
    JSON_FOREACH(warning, json_member(r, "warnings"))
        print_field("Warning", "%s", json_object_get_string(warning));
}

int command_identify(const Options *options) {
    CLEANUP(edid_input_clear) EdidInput input = {0};

    if (options->new_profile && options->json)
        return fail(EXIT_USAGE, "--new-profile prints a configuration file, and has no JSON form");

    int status = edid_input_load(options, &input);
    if (status != EXIT_SUCCESS)
        return status;

    CLEANUP(json_object_putp) json_object *result = edid_input_to_json(&input);
    if (options->vbt)
        json_object_object_add(result, "vbt", vbt_to_json(&input.vbt));
    if (options->new_profile)
        edid_input_print_profile(&input);
    else if (options->json)
        print_json(result);
    else
        print_text(result);
    return EXIT_SUCCESS;
}
