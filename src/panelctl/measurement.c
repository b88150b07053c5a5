/* SPDX-License-Identifier: MIT */
#include "measurement.h"

#include <math.h>

#include "output.h"
#include "scanout.h"

typedef struct Minutes {
    bool known;
    double gained, error;
} Minutes;

static double hundredths(double value) {
    return round(value * 100) / 100 + 0.0;
}

/* Rounds to what is printed, and widens the interval so that it still covers the old one. */
static Estimate rounded(Estimate e) {
    double watts = hundredths(e.watts);

    return (Estimate){watts, ceil((e.error_watts + fabs(watts - e.watts)) * 100 - 1e-6) / 100};
}

static bool is_measurable(Estimate e) {
    return fabs(e.watts) > e.error_watts;
}

/* How much longer a full battery lasts, if that is taken off this draw. */
static Minutes minutes_of(const Measurement *m, Estimate e, double from_watts) {
    double to_watts = from_watts - e.watts, watt_minutes = 60 * m->full_wh;

    if (m->full_wh == 0 || from_watts <= 0 || to_watts <= 0)
        return (Minutes){0};
    return (Minutes){true, round(watt_minutes / to_watts - watt_minutes / from_watts) + 0.0,
                     ceil(watt_minutes * e.error_watts / (to_watts * to_watts))};
}

static Minutes minutes_of_rate(const Measurement *m) {
    const Findings *f = &m->findings;

    return minutes_of(m, f->saved, f->base_watts + m->duty * f->backlight.watts);
}

static Minutes minutes_of_light(const Measurement *m) {
    const Findings *f = &m->findings;

    return minutes_of(m, f->backlight, f->base_watts + f->backlight.watts);
}

static void add_number(json_object *object, const char *key, bool known, double value) {
    json_object_object_add(object, key, known ? json_new_number(value) : NULL);
}

static json_object *to_json(Estimate e, Minutes minutes, const char *watts_key,
                            const char *minutes_key) {
    json_object *object = json_object_new_object();

    add_number(object, watts_key, true, e.watts);
    add_number(object, "error_watts", true, e.error_watts);
    json_object_object_add(object, "measurable", json_object_new_boolean(is_measurable(e)));
    add_number(object, minutes_key, minutes.known, minutes.gained);
    add_number(object, "error_minutes", minutes.known, minutes.error);
    return object;
}

static void print_as_json(const Measurement *m) {
    CLEANUP(json_object_putp) json_object *result = json_object_new_object();
    json_object *refresh = NULL;

    if (m->low_hz > 0) {
        refresh =
            to_json(rounded(m->findings.saved), minutes_of_rate(m), "saved_watts", "saved_minutes");
        add_number(refresh, "top_hz", m->counted_hz[0] > 0, m->counted_hz[0]);
        add_number(refresh, "low_hz", m->counted_hz[1] > 0, m->counted_hz[1]);
    }
    json_object_object_add(result, "refresh", refresh);
    json_object_object_add(
        result, "backlight",
        to_json(rounded(m->findings.backlight), minutes_of_light(m), "watts", "minutes"));
    print_json(result);
}

static void print_estimate(const char *label, const char *verb, const char *opposite, Estimate e,
                           Minutes minutes) {
    if (!is_measurable(e)) {
        print_field(label, "no measurable difference (%.2f W, give or take %.2f)", e.watts,
                    e.error_watts);
        return;
    }
    print_field(label, "%s %.2f W, give or take %.2f", e.watts > 0 ? verb : opposite, fabs(e.watts),
                e.error_watts);
    if (minutes.known)
        print_field("", "that is %.0f minutes of a full battery, give or take %.0f",
                    fabs(minutes.gained), minutes.error);
}

static void print_rates(const Measurement *m) {
    CLEANUP_FREE char *verb = xasprintf("%.2f Hz saves", m->low_hz);
    CLEANUP_FREE char *opposite = xasprintf("%.2f Hz costs", m->low_hz);

    print_estimate("Low rate", verb, opposite, rounded(m->findings.saved), minutes_of_rate(m));
    if (m->why_not_counted)
        print_field("Frames", "not counted, since %s", m->why_not_counted);
    else
        print_field("Frames", "counted %.2f Hz at the top rate, and %.2f Hz at the low one",
                    m->counted_hz[0], m->counted_hz[1]);
    if (scanout_exceeds(m->counted_hz[1], m->low_hz))
        print_field("Warning",
                    "the panel scans out at %.2f Hz while its mode says %.2f Hz, so the "
                    "driver does not really lower the rate",
                    m->counted_hz[1], m->low_hz);
}

void measurement_print(const Measurement *m, bool json) {
    if (json) {
        print_as_json(m);
        return;
    }
    print_line("Measured, each with its 95 %% interval:");
    if (m->low_hz > 0)
        print_rates(m);
    else
        print_field("Low rate", "not measured: %s", m->why_no_rates);
    print_estimate("Backlight", "from off to full it adds", "from off to full it saves",
                   rounded(m->findings.backlight), minutes_of_light(m));
}
