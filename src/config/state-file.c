/* SPDX-License-Identifier: MIT */
#include "paneld/config/state-file.h"

#include "ini.h"
#include "paneld/config/keys.h"
#include "paneld/firmware/timing.h"
#include "paneld/util/text.h"
#include "paneld/util/value.h"

typedef struct Parser {
    const char *path;
    State *state;
    double version;
    char *fault;
} Parser;

static bool parse_up_to(const char *text, double max, double *ret) {
    Number number;

    if (!number_parse(text, &number) || *number.rest || number.value > max)
        return false;
    *ret = number.value;
    return true;
}

static bool parse_replaced(State *state, const char *owner, const char *value) {
    size_t length = strspn(owner, "abcdefghijklmnopqrstuvwxyz0123456789-");
    double hz = 0;

    if (length == 0 || length >= STATE_OWNER_SIZE || owner[length] ||
        !parse_up_to(value, RATE_MAX_HZ, &hz))
        return false;
    state_set_replaced_hz(state, owner, hz);
    return true;
}

static bool parse_count(const char *text, uint32_t max, uint32_t *ret) {
    double count = 0;
    bool is_sound = parse_up_to(text, max, &count);

    *ret = (uint32_t)count;
    return is_sound;
}

/* Such as "18240.0000 of 19200". */
static bool parse_span(const char *text, State *state) {
    Number span;
    const char *max = number_parse(text, &span) ? text_after(span.rest, "of ") : NULL;

    state->span = max ? span.value : 0;
    return max && span.value <= UINT32_MAX && parse_count(max, INT32_MAX, &state->max_brightness);
}

static bool parse_line(Parser *parser, const IniLine *line) {
    State *state = parser->state;

    if (streq(line->section, "ReplacedRates"))
        return parse_replaced(state, line->key, line->value);
    if (streq(line->key, "Version"))
        return parse_up_to(line->value, INT32_MAX, &parser->version);
    if (streq(line->key, "Brightness"))
        return parse_up_to(line->value, 100, &state->percent);
    if (streq(line->key, "BatteryBrightness"))
        return parse_up_to(line->value, 100, &state->battery_percent);
    if (streq(line->key, "Span"))
        return parse_span(line->value, state);
    if (streq(line->key, "Response"))
        return response_parse(line->value, &state->response);
    if (streq(line->key, "AutoBrightness"))
        return state->has_auto_brightness = boolean_parse(line->value, &state->auto_brightness);
    if (streq(line->key, "OverriddenAutoBrightness"))
        return boolean_parse(line->value, &state->overridden_auto_brightness);
    if (streq(line->key, "Curve"))
        return light_curve_parse(line->value, &state->preference.curve);
    if (streq(line->key, "AlternativeCurve"))
        return light_curve_parse(line->value, &state->preference.alternative);
    if (streq(line->key, "AlternativeVotes"))
        return parse_count(line->value, LIGHT_POINTS_MAX, &state->preference.votes_needed);
    if (streq(line->key, "OnTrial"))
        return boolean_parse(line->value, &state->on_trial);
    if (streq(line->key, "RateIsLent"))
        return boolean_parse(line->value, &state->rate_is_leased);
    if (streq(line->key, "ConfirmedHz"))
        return parse_up_to(line->value, RATE_MAX_HZ, &state->confirmed_hz);
    if (streq(line->key, "RefreshMode"))
        return state->has_refresh_mode = refresh_mode_parse(line->value, &state->refresh_mode);
    if (streq(line->key, "OverriddenRefreshMode"))
        return refresh_mode_parse(line->value, &state->overridden_mode);
    return false;
}

static void on_line(const IniLine *line, void *userdata) {
    Parser *parser = userdata;

    if ((!line->fault && parse_line(parser, line)) || parser->fault)
        return;
    if (line->fault)
        parser->fault = xasprintf("%s:%u: %s", parser->path, MAX(line->number, 1), line->fault);
    else
        parser->fault = xasprintf("%s:%u: cannot read %s=%.40s", parser->path, line->number,
                                  line->key, line->value);
}

char *state_parse(const char *path, const char *data, size_t size, State *ret) {
    Parser parser = {.path = path, .state = ret};

    *ret = state_empty;
    ini_read(data, size, on_line, &parser);
    if (parser.version == STATE_VERSION)
        return parser.fault;

    *ret = state_empty;
    ret->from_newer_version = parser.version > STATE_VERSION;
    if (ret->from_newer_version)
        string_replace(&parser.fault,
                       xasprintf("%s: format version %g is from a newer paneld, so the file is "
                                 "neither used nor changed",
                                 path, parser.version));
    return parser.fault ? parser.fault : xasprintf("%s: no format version", path);
}

char *state_format(const State *state) {
    char *text = xasprintf("# Written by paneld.\n[State]\nVersion=%d\n", STATE_VERSION);
    CLEANUP_FREE char *curve = light_curve_format(&state->preference.curve);
    CLEANUP_FREE char *alternative = light_curve_format(&state->preference.alternative);
    CLEANUP_FREE char *response = response_format(&state->response);

    /* Ten decimals tell apart the levels of the largest max_brightness. */
    if (state->percent >= 0)
        text_append(&text, "Brightness=%.10f\n", state->percent);
    if (state->battery_percent >= 0)
        text_append(&text, "BatteryBrightness=%.10f\n", state->battery_percent);
    if (state->max_brightness > 0)
        text_append(&text, "Span=%.4f of %u\n", state->span, state->max_brightness);
    if (*response)
        text_append(&text, "Response=%s\n", response);
    if (state->has_refresh_mode)
        text_append(&text, "RefreshMode=%s\nOverriddenRefreshMode=%s\n",
                    refresh_mode_name(state->refresh_mode),
                    refresh_mode_name(state->overridden_mode));
    if (state->has_auto_brightness)
        text_append(&text, "AutoBrightness=%s\nOverriddenAutoBrightness=%s\n",
                    state->auto_brightness ? "yes" : "no",
                    state->overridden_auto_brightness ? "yes" : "no");
    if (*curve)
        text_append(&text, "Curve=%s\n", curve);
    if (state->preference.votes_needed > 0)
        text_append(&text, "AlternativeCurve=%s\nAlternativeVotes=%u\n", alternative,
                    state->preference.votes_needed);
    if (state->confirmed_hz >= 1)
        text_append(&text, "ConfirmedHz=%.3f\n", state->confirmed_hz);
    if (state->on_trial)
        text_append(&text, "OnTrial=yes\n");
    if (state->rate_is_leased)
        text_append(&text, "RateIsLent=yes\n");
    for (size_t i = 0; i < state->replaced_count; i++)
        text_append(&text, "%s%s=%.3f\n", i == 0 ? "\n[ReplacedRates]\n" : "",
                    state->replaced[i].owner, state->replaced[i].hz);
    return text;
}
