/* SPDX-License-Identifier: MIT */
#include "paneld/policy/event-text.h"

#include <inttypes.h>

#include "paneld/util/text.h"

#define FIELD(name, type, member) \
    { name, FIELD_##type, offsetof(Event, member), NULL }
#define ENUM(name, member, words) \
    { name, FIELD_ENUM, offsetof(Event, member), words }
#define NUMBER_FIELD(name, member) FIELD(name, NUMBER, member)
#define BOOLEAN_FIELD(name, member) FIELD(name, BOOL, member)
#define MODE_FIELD(name, member) ENUM(name, member, refresh_mode_names)
#define KEY_AS_FIELD(id, field, section, name, udev, type, ...) \
    type##_FIELD(name, setup.keys.field),
#define FIELDS(...) ((const Field[]){__VA_ARGS__, {0}})

const char *const cause_names[] = {"restore",        "request",      "hotkey",
                                   "program",        "firmware",     "floor",
                                   "automatic",      "dim",          "undim",
                                   "power",          "desktop",      "trial",
                                   "power-state",    "hold",         "desktop-key",
                                   "desktop-slider", "desktop-dim",  "desktop-ambient",
                                   "desktop-hdr",    "desktop-pick", "chose",
                                   "unattended",     "put-back",     "shut",
                                   "same-press",     "adopted",      NULL};
const char *const desktop_state_names[] = {"unheard", "awaited",  "plain",      "asks",
                                           "echoes",  "echo-due", "choice-due", "carries",
                                           "moving",  "dimming",  "forcing",    NULL};
const char *const level_status_names[] = {"fine",     "no-backlight", "failing", "desktop-adjusts",
                                          "conceded", "waits",        NULL};
const char *const light_status_names[] = {
    "off",           "no-backlight", "other-adjuster", "screen-off", "dimmed", "on-hold",
    "checking-zero", "no-reading",   "unsure",         "falling",    "held",   "waiting",
    "program-set",   "chosen",       "following",      NULL};
const char *const rate_status_names[] = {
    "left-alone",     "released",    "variable",   "reached",
    "picked",         "unsteady",    "refused",    "ignored",
    "overruled",      "agent-stuck", "fault",      "hold",
    "no-agent",       "output-off",  "screen-off", "display-manager",
    "systemd-silent", "settling",    "booting",    "seat-busy",
    "changing",       NULL};
const char *const power_state_names[] = {"ac", "battery", "saver", NULL};
const char *const profile_names[] = {"", "power-saver", "performance", NULL};
const char *const control_names[] = {"slider", "key", "own", NULL};
const char *const leased_rate_names[] = {"", "top", "low", NULL};
static const char *const sensor_names[] = {"missing", "present", "refused", "reading", NULL};
const char *const console_names[] = {"free", "booting", "display-manager", "unknown", NULL};
static const char *const action_names[] = {
    "close-card",   "write",       "move-slider", "hand-level",  "hand-over",
    "save",         "set-rate",    "ask-screen",  "ask-console", "sensor-need",
    "sync-desktop", "set-picture", "reset-gamma", "power-need",  "read-back"};

static const Field start_fields[] = {
    FIELD("percent", NUMBER, start.saved.percent),
    FIELD("battery-percent", NUMBER, start.saved.battery_percent),
    FIELD("span", NUMBER, start.saved.span),
    FIELD("span-of", U32, start.saved.max_brightness),
    FIELD("response", RESPONSE, start.saved.response),
    FIELD("has-mode", BOOL, start.saved.has_refresh_mode),
    ENUM("mode", start.saved.refresh_mode, refresh_mode_names),
    ENUM("overridden-mode", start.saved.overridden_mode, refresh_mode_names),
    FIELD("has-auto", BOOL, start.saved.has_auto_brightness),
    FIELD("auto", BOOL, start.saved.auto_brightness),
    FIELD("overridden-auto", BOOL, start.saved.overridden_auto_brightness),
    FIELD("curve", CURVE, start.saved.preference.curve),
    FIELD("alternative", CURVE, start.saved.preference.alternative),
    FIELD("votes", U32, start.saved.preference.votes_needed),
    FIELD("replaced", REPLACED, start.saved),
    FIELD("on-trial", BOOL, start.saved.on_trial),
    FIELD("rate-is-leased", BOOL, start.saved.rate_is_leased),
    FIELD("confirmed-hz", NUMBER, start.saved.confirmed_hz),
    FIELD("restarted", BOOL, start.restarted),
    FIELD("handover", BOOL, start.handover.present),
    FIELD("handover-passing", BOOL, start.handover.passing),
    FIELD("handover-percent", NUMBER, start.handover.percent),
    FIELD("handover-gamma", BOOL, start.handover.gamma_is_dark),
    FIELD("battery", BOOL, start.power.on_battery),
    FIELD("adapters", U32, start.power.adapters),
    FIELD("charge", NUMBER, start.power.charge),
    ENUM("profile", start.power.profile, profile_names),
    {0},
};

static const Field setup_fields[] = {
    FIELD("device", U32, setup.device),
    FIELD("floor", U32, setup.curve.floor),
    FIELD("ceiling", U32, setup.curve.ceiling),
    FIELD("max", U32, setup.max_brightness),
    FIELD("linear", BOOL, setup.curve.linear),
    FIELD("least-step", U32, setup.curve.least_step),
    FIELD("depth", NUMBER, setup.curve.depth),
    FIELD("glow", NUMBER, setup.curve.glow),
    FIELD("dwell", SECONDS, setup.dwell),
    FIELD("reads-back", BOOL, setup.reads_back),
    FIELD("least-reading", NUMBER, setup.least_reading),
    FIELD("native-hz", NUMBER, setup.native_hz),
    FIELD("low-hz", NUMBER, setup.low_hz),
    FIELD("battery-hz", NUMBER, setup.battery_hz),
    FIELD("saver-hz", NUMBER, setup.saver_hz),
    FIELD("lacks-yes", BOOL, setup.low_lacks_yes),
    FIELD("listed", BOOL, setup.low_is_listed),
    FIELD("needs-trial", BOOL, setup.low_needs_trial),
    POLICY_KEYS(KEY_AS_FIELD){0},
};

static const Field desktop_fields[] = {
    FIELD("id", U32, desktop.id),
    FIELD("owner", OWNER, desktop.owner),
    FIELD("hz", NUMBER, desktop.hz),
    FIELD("off", BOOL, desktop.off),
    FIELD("variable", BOOL, desktop.variable),
    FIELD("hold", BOOL, desktop.hold),
    FIELD("fault", BOOL, desktop.fault),
    FIELD("layout", U32, desktop.layout_serial),
    FIELD("resets", U32, desktop.reset_serial),
    FIELD("adjusts", BOOL, desktop.adjusts),
    FIELD("other-adjuster", BOOL, desktop.other_adjuster),
    FIELD("idle", BOOL, desktop.idle),
    FIELD("watches-input", BOOL, desktop.watches_input),
    FIELD("no-input", BOOL, desktop.no_input),
    FIELD("takes-picture", BOOL, desktop.takes_picture),
    FIELD("darkens", BOOL, desktop.darkens),
    FIELD("uses-gamma", BOOL, desktop.uses_gamma),
    FIELD("echoes", BOOL, desktop.echoes),
    FIELD("carries", BOOL, desktop.carries_level),
    FIELD("forces", BOOL, desktop.forces),
    FIELD("asks", BOOL, desktop.asks),
    FIELD("has-slider", BOOL, desktop.has_slider),
    FIELD("moves-slider", BOOL, desktop.moves_slider),
    FIELD("dims", BOOL, desktop.dims),
    FIELD("slider", NUMBER, desktop.slider),
    FIELD("offset", NUMBER, desktop.offset),
    FIELD("boost", NUMBER, desktop.boost),
    {0},
};

const EventForm event_forms[] = {
    [EVENT_START] = {"start", start_fields},
    [EVENT_CONFIGURE] = {"configure", setup_fields},
    [EVENT_TIMER] = {"timer", NULL},
    [EVENT_STOP] = {"stop", NULL},
    [EVENT_UEVENT] = {"uevent", FIELDS(FIELD("hotkey", BOOL, hotkey))},
    [EVENT_POWER] = {"power", FIELDS(FIELD("battery", BOOL, power.on_battery),
                                     FIELD("adapters", U32, power.adapters),
                                     FIELD("charge", NUMBER, power.charge),
                                     ENUM("profile", power.profile, profile_names))},
    [EVENT_LID] = {"lid", FIELDS(FIELD("closed", BOOL, on))},
    [EVENT_SLEEP] = {"sleep", FIELDS(FIELD("asleep", BOOL, on))},
    [EVENT_HOTPLUG] = {"hotplug", NULL},
    [EVENT_SENSOR] = {"sensor", FIELDS(ENUM("state", sensor.state, sensor_names),
                                       FIELD("lux", NUMBER, sensor.lux))},
    [EVENT_SESSION] = {"session", FIELDS(FIELD("id", U32, session.id),
                                         FIELD("graphical", BOOL, session.graphical),
                                         FIELD("vacant", BOOL, session.vacant),
                                         FIELD("inhibited", BOOL, session.idle_inhibited))},
    [EVENT_SEAT] = {"seat", NULL},
    [EVENT_DESKTOP] = {"desktop", desktop_fields},
    [EVENT_ASK] = {"ask", FIELDS(ENUM("by", ask.control, control_names),
                                 FIELD("value", NUMBER, ask.value))},
    [EVENT_EXPECT_WRITES] = {"expect-writes", FIELDS(FIELD("duration", SECONDS, duration))},
    [EVENT_SET] = {"set",
                   FIELDS(FIELD("percent", NUMBER, percent), FIELD("duration", SECONDS, duration))},
    [EVENT_ADJUST] = {"adjust",
                      FIELDS(FIELD("by", NUMBER, percent), FIELD("duration", SECONDS, duration))},
    [EVENT_DIM] = {"dim", FIELDS(FIELD("duration", SECONDS, duration))},
    [EVENT_UNDIM] = {"undim", NULL},
    [EVENT_REAPPLY] = {"reapply", NULL},
    [EVENT_AUTO] = {"auto", FIELDS(FIELD("on", BOOL, on))},
    [EVENT_FORGET] = {"forget", NULL},
    [EVENT_MODE] = {"mode", FIELDS(ENUM("to", mode, refresh_mode_names))},
    [EVENT_TRY] = {"try", FIELDS(FIELD("running", BOOL, on))},
    [EVENT_RELEASE] = {"release", NULL},
    [EVENT_LEASE] = {"lease", FIELDS(FIELD("to", U32, lease.level),
                                     ENUM("rate", lease.rate, leased_rate_names),
                                     FIELD("picture", NUMBER, lease.picture))},
    [EVENT_SET_LEVEL] = {"set-level", FIELDS(FIELD("to", NUMBER, percent),
                                             FIELD("duration", SECONDS, duration))},
    [EVENT_PICK] = {"pick", FIELDS(FIELD("hz", NUMBER, hz))},
    [EVENT_HOLD] = {"hold", FIELDS(FIELD("on", BOOL, on))},
    [EVENT_WRITTEN] = {"written", NULL},
    [EVENT_WRITE_FAILED] = {"write-failed", FIELDS(FIELD("busy", BOOL, busy))},
    [EVENT_READING] = {"reading", FIELDS(FIELD("known", BOOL, reading.is_known),
                                         FIELD("value", U32, reading.value))},
    [EVENT_SCREEN] = {"screen", FIELDS(FIELD("dpms-off", BOOL, screen.dpms_off),
                                       FIELD("disabled", BOOL, screen.disabled),
                                       FIELD("backlight-off", BOOL, screen.backlight_off),
                                       FIELD("lid-closed", BOOL, screen.lid_closed))},
    [EVENT_CONSOLE] = {"console", FIELDS(ENUM("state", console, console_names))},
    [EVENT_RATE] = {"rate",
                    FIELDS(FIELD("refused", BOOL, rate.refused),
                           FIELD("before", NUMBER, rate.before_hz),
                           FIELD("after", NUMBER, rate.after_hz), FIELD("held", BOOL, rate.held))},
    [EVENT_CAUGHT_UP] = {"caught-up", NULL},
    [EVENT_PICTURE] = {"picture", NULL},
    [EVENT_GAMMA_RESET] = {"gamma-reset", FIELDS(FIELD("failed", BOOL, failed))},
    [EVENT_SAVED] = {"saved", FIELDS(FIELD("failed", BOOL, failed))},
    [EVENT_HANDED_OVER] = {"handed-over", FIELDS(FIELD("failed", BOOL, failed))},
};

static void append_number(char **text, const char *before, double number) {
    CLEANUP_FREE char *brief = xasprintf("%.15g", number);

    text_append(text, "%s%.*g", before, strtod(brief, NULL) == number ? 15 : 17, number);
}

char *field_format(const Field *field, const void *object) {
    const void *value = (const char *)object + field->offset;
    const LightCurve *curve = value;
    const State *state = value;
    char *text = xstrdup("");

    switch (field->type) {
    case FIELD_BOOL:
        text_append(&text, "%s", *(const bool *)value ? "yes" : "no");
        break;
    case FIELD_U32:
        text_append(&text, "%" PRIu32, *(const uint32_t *)value);
        break;
    case FIELD_NUMBER:
        append_number(&text, "", *(const double *)value);
        break;
    case FIELD_SECONDS:
        append_number(&text, "", (double)*(const usec_t *)value / USEC_PER_SEC);
        break;
    case FIELD_ENUM:
        text_append(&text, "%s", field->words[*(const unsigned *)value]);
        break;
    case FIELD_OWNER:
        text_append(&text, "%s", (const char *)value);
        break;
    case FIELD_CURVE:
        for (size_t i = 0; i < curve->count; i++) {
            append_number(&text, i > 0 ? "," : "", curve->points[i].lux);
            append_number(&text, ":", curve->points[i].percent);
        }
        break;
    case FIELD_RESPONSE:
        string_replace(&text, response_format(value));
        break;
    case FIELD_REPLACED:
        for (size_t i = 0; i < state->replaced_count; i++) {
            text_append(&text, "%s%s", i > 0 ? "," : "", state->replaced[i].owner);
            append_number(&text, ":", state->replaced[i].hz);
        }
        break;
    }
    return text;
}

char *step_format(usec_t now, const Event *event, const Actions *actions) {
    static const Event blank;
    const EventForm *form = &event_forms[event->kind];
    char *text = xasprintf("event %" PRIu64 ".%06" PRIu64 " %s", now / USEC_PER_SEC,
                           now % USEC_PER_SEC, form->name);

    for (const Field *field = form->fields; field && field->name; field++) {
        CLEANUP_FREE char *value = field_format(field, event);
        CLEANUP_FREE char *zero = field_format(field, &blank);

        if (!streq(value, zero))
            text_append(&text, " %s=%s", field->name, value);
    }
    if (event->level != LEVEL_UNKNOWN)
        text_append(&text, " level=%" PRId32, event->level);

    bool moves = actions->desktop_is != actions->desktop_was;
    text_append(&text, "%s", actions->todo || moves ? " =>" : "");
    if (moves)
        text_append(&text, " desktop=%s->%s", desktop_state_names[actions->desktop_was],
                    desktop_state_names[actions->desktop_is]);
    for (unsigned i = 0; i < ARRAY_SIZE(action_names); i++) {
        unsigned action = actions->todo & 1U << i;

        if (action)
            text_append(&text, " %s", action_names[i]);
        if (action & ACTION_WRITE)
            append_number(&text, "=", actions->level);
    }
    return text;
}
