/* SPDX-License-Identifier: MIT */
/* get, set, up, down, dim, undim and reapply. */
#include <math.h>
#include <stdio.h>

#include "client.h"
#include "commands.h"
#include "output.h"
#include "paneld/limits/curve.h"
#include "paneld/util/value.h"

#define STEPS_MAX 20

static int get_lit_panel(sd_bus *bus, const Options *options, json_object **ret, Curve *ret_curve) {
    if (client_get_panel(bus, options->panel, ret) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    if (!*json_text(*ret, "backlight"))
        return fail(EXIT_FAILURE, "no backlight device fits %s; 'panelctl doctor' says why",
                    json_text(*ret, "connector"));
    *ret_curve = panel_curve(*ret);
    return EXIT_SUCCESS;
}

/* With the fewest decimals that set the same level again. */
static void print_percent(const Curve *curve, double percent) {
    char text[32];

    for (int decimals = 0; decimals <= 12; decimals++) {
        snprintf(text, sizeof(text), "%.*f", decimals, percent);

        double rounded = strtod(text, NULL);
        if (curve_level(curve, rounded) == curve_level(curve, percent) &&
            fabs(rounded - percent) < 0.05)
            break;
    }
    puts(text);
}

static int print_brightness(sd_bus *bus, const Options *options) {
    static const char *const keys[] = {"connector",       "brightness",     "level", "min_level",
                                       "max_level",       "nits",           "watts", "dimmed",
                                       "picture_percent", "picture_status", NULL};
    CLEANUP(json_object_putp) json_object *panel = NULL;
    Curve curve = {0};

    if (get_lit_panel(bus, options, &panel, &curve) != EXIT_SUCCESS)
        return EXIT_FAILURE;

    CLEANUP(json_object_putp) json_object *result = json_pick(panel, keys);
    if (options->json)
        print_json(result);
    else if (options->round)
        printf("%ld\n", lround(json_number(panel, "brightness")));
    else
        print_percent(&curve, json_number(panel, "brightness"));
    return EXIT_SUCCESS;
}

int command_get(const Options *options) {
    CLEANUP_BUS sd_bus *bus = NULL;

    return client_connect(&bus) == EXIT_SUCCESS ? print_brightness(bus, options) : EXIT_FAILURE;
}

/* Turns nits into a percentage, and checks a raw level. */
static int resolve(sd_bus *bus, const Options *options, Value *value) {
    CLEANUP(json_object_putp) json_object *panel = NULL;
    Curve curve = {0};

    if (get_lit_panel(bus, options, &panel, &curve) != EXIT_SUCCESS)
        return EXIT_FAILURE;

    /* amount = base + unit * level */
    double full = strtod(panel_setting(panel, "LuminanceNits"), NULL);
    double base = value->kind == VALUE_RAW ? 0 : full * panel_dimmest_share(panel);
    double unit =
        value->kind == VALUE_RAW ? 1 : (full - base) / json_number(panel, "max_brightness");
    if (unit <= 0)
        return fail(EXIT_FAILURE, "the panel's luminance is unknown, so nits cannot be set; give a "
                                  "percentage, or set it with 'panelctl config LuminanceNits'");

    /* A raw level is the kernel's number, but nits go on under the floor. */
    double level = (value->amount - base) / unit;
    double lowest = value->kind == VALUE_RAW ? curve.floor : curve_light(&curve, 0);
    if (level >= curve.floor || curve.depth == 0)
        level = round(level);
    if (level < lowest - 1e-6 || level > curve.ceiling)
        return fail(EXIT_FAILURE,
                    "%s is outside the usable range, %.10g to %.10g %s, which %s sets",
                    options->arguments[0], ceil((base + lowest * unit) * 10 - 1e-6) / 10,
                    floor((base + curve.ceiling * unit) * 10 + 1e-6) / 10,
                    value->kind == VALUE_RAW ? "raw" : "nits",
                    level > curve.ceiling  ? "MaxDutyPercent"
                    : lowest < curve.floor ? "DarkestPicturePercent"
                                           : "MinDutyPercent");
    *value = value->kind == VALUE_RAW ? (Value){VALUE_RAW, level}
                                      : (Value){VALUE_PERCENT, curve_percent(&curve, level)};
    return EXIT_SUCCESS;
}

static int apply(const Options *options, Value value) {
    CLEANUP_BUS sd_bus *bus = NULL;
    int status = client_connect(&bus);

    if (status == EXIT_SUCCESS && (value.kind == VALUE_NITS || value.kind == VALUE_RAW))
        status = resolve(bus, options, &value);
    if (status != EXIT_SUCCESS)
        return status;

    if (value.kind == VALUE_RELATIVE)
        status = client_set_level(bus, options->panel, "AdjustBrightness", "di", value.amount,
                                  options->fade_ms);
    else if (value.kind == VALUE_RAW)
        status = client_set_level(bus, options->panel, "FadeToLevel", "ui", (uint32_t)value.amount,
                                  options->fade_ms);
    else if (options->fade_ms >= 0)
        status = client_set_level(bus, options->panel, "FadeBrightness", "du", value.amount,
                                  (uint32_t)options->fade_ms);
    else
        status = client_set_level(bus, options->panel, "SetBrightness", "d", value.amount);
    return status == EXIT_SUCCESS && options->json ? print_brightness(bus, options) : status;
}

int command_set(const Options *options) {
    Value value;
    const char *fault = value_parse(options->arguments[0], &value);

    if (fault)
        return fail(EXIT_USAGE, "bad brightness '%s': %s", options->arguments[0], fault);
    return apply(options, value);
}

static int step(const Options *options, double direction) {
    const char *text = options->argument_count > 0 ? options->arguments[0] : "1";
    Number steps;

    if (!number_parse(text, &steps) || *steps.rest || steps.value < 1 || steps.value > STEPS_MAX ||
        steps.value != floor(steps.value))
        return fail(EXIT_USAGE,
                    "bad number of steps '%s': expected 1 to %d; for a percentage, use "
                    "'panelctl set %c5%%'",
                    text, STEPS_MAX, direction > 0 ? '+' : '-');
    return apply(options, (Value){VALUE_RELATIVE, direction * steps.value * CURVE_STEP_PERCENT});
}

int command_up(const Options *options) {
    return step(options, 1);
}

int command_down(const Options *options) {
    return step(options, -1);
}

static int call(const Options *options, const char *method, const char *types, int value) {
    CLEANUP_BUS sd_bus *bus = NULL;
    int status = client_connect(&bus);

    if (status == EXIT_SUCCESS)
        status = client_call(bus, options->panel, method, types, value);
    return status == EXIT_SUCCESS && options->json ? print_brightness(bus, options) : status;
}

int command_dim(const Options *options) {
    return options->fade_ms < 0 ? call(options, "SetDimmed", "b", true)
                                : call(options, "FadeToDim", "u", options->fade_ms);
}

int command_undim(const Options *options) {
    return call(options, "SetDimmed", "b", false);
}

int command_reapply(const Options *options) {
    return call(options, "Reapply", "", 0);
}
