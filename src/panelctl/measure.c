/* SPDX-License-Identifier: MIT */
/* measure: the run. */
#include <fcntl.h>
#include <math.h>
#include <stdio.h>

#include "lease.h"
#include "measurement.h"
#include "output.h"
#include "paneld/config/file.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/bus.h"
#include "paneld/linux/loop.h"
#include "paneld/linux/meter.h"
#include "scanout.h"

#define SECONDS_DEFAULT 300
#define SAMPLE_EVERY (1020 * USEC_PER_MSEC) /* the kernel keeps a reading for 1 s */
#define ZERO_RATES_MAX 10
#define DIM_PERCENT 30
#define BRIGHT_PERCENT 95 /* at the very top, some drivers wrap to dark */
#define REASON "Measuring the screen's draw"

typedef struct Run {
    LeaseClient lease;
    Meter meter;
    Experiment experiment;
    uint32_t levels[2];

    /* What is on the screen. */
    uint32_t level;
    bool low_rate;
    double rate_at;
    usec_t read_at;
} Run;

static void run_clear(Run *run) {
    lease_close(&run->lease);
    meter_close(&run->meter);
    experiment_clear(&run->experiment);
}

static double now_seconds(void) {
    return (double)now_us() / USEC_PER_SEC;
}

static double duty_of(const json_object *panel, double level) {
    double least = panel_dimmest_share(panel);

    return least + (1 - least) * level / json_number(panel, "max_brightness");
}

static int open_meter(Run *run) {
    CLEANUP(power_clear) Power power = {0};

    power_scan(run->lease.survey.udev, &power);
    power_read(&power);
    if (!power.has_battery)
        return fail(EXIT_FAILURE, "this machine has no battery, and only a battery tells the draw");
    if (!power.on_battery)
        return fail(EXIT_FAILURE, "the laptop is on AC; pull the adapter, and run this again");
    meter_open(&run->meter, &power);
    /* Just after the plug is pulled, firmware may still give a rate of 0. */
    for (int i = 0; i < ZERO_RATES_MAX && meter_gives_zero(&run->meter); i++)
        if (lease_wait(&run->lease, now_us() + SAMPLE_EVERY))
            return EXIT_FAILURE;
    if (!meter_choose(&run->meter))
        return fail(EXIT_FAILURE,
                    "the battery tells neither its power, its current nor its energy");
    return EXIT_SUCCESS;
}

/* Nobody touches the laptop for minutes. Desktops listen to one of these two ways. */
static int inhibit_idling(sd_bus *system_bus, sd_bus **ret_session_bus) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
    int fd = -1;

    if (bus_connect(sd_bus_open_user, ret_session_bus) >= 0 &&
        bus_name_has_owner(*ret_session_bus, "org.freedesktop.ScreenSaver"))
        sd_bus_call_method(*ret_session_bus, "org.freedesktop.ScreenSaver",
                           "/org/freedesktop/ScreenSaver", "org.freedesktop.ScreenSaver", "Inhibit",
                           NULL, NULL, "ss", "panelctl", REASON);
    if (sd_bus_call_method(system_bus, LOGIND, LOGIND_PATH, LOGIND ".Manager", "Inhibit", NULL,
                           &reply, "ssss", "idle", "panelctl", REASON, "block") < 0 ||
        sd_bus_message_read(reply, "h", &fd) <= 0)
        return -1;
    return fcntl(fd, F_DUPFD_CLOEXEC, 0);
}

static int renew(Run *run) {
    const char *rate = !run->experiment.has_low_rate ? "" : run->low_rate ? "low" : "top";

    return lease_show(&run->lease, run->level, rate);
}

/* Waits until the kernel will ask the battery anew. *ret is NAN if that does not answer. */
static int read_battery(Run *run, double *ret) {
    LeaseClient *lease = &run->lease;

    if (lease_wait(lease, run->read_at + SAMPLE_EVERY) || lease_check(lease) || renew(run))
        return EXIT_FAILURE;
    if (!json_flag(lease->panel, "on_battery"))
        return fail(EXIT_FAILURE, "stopped, since the adapter was plugged in");
    if (lease_screen_is_off(lease))
        return fail(EXIT_FAILURE,
                    "stopped, since the screen went off; turn idle blanking off first");
    if (run->experiment.has_low_rate && rate_same(json_number(lease->panel, "refresh_hz"),
                                                  lease->limits->rates.low_hz) != run->low_rate)
        return fail(EXIT_FAILURE, "stopped, since something else has changed the refresh rate");
    if (!meter_read(&run->meter, ret))
        *ret = NAN;
    run->read_at = now_us();
    return EXIT_SUCCESS;
}

static int switch_rate(Run *run, bool low) {
    double asked_at = now_seconds();
    bool reached = false;

    if (!run->experiment.has_low_rate || low == run->low_rate)
        return EXIT_SUCCESS;
    if (lease_show_rate(&run->lease, run->level, low, &reached))
        return EXIT_FAILURE;
    if (!reached)
        return fail(EXIT_FAILURE, "stopped, since the rate did not change: %s",
                    json_text(run->lease.panel, "refresh_status"));
    run->low_rate = low;
    run->rate_at = (asked_at + now_seconds()) / 2;
    run->read_at = now_us(); /* the switch itself draws power */
    return EXIT_SUCCESS;
}

/* Each screen update draws power, so progress is shown only where the readings settle anyway. It
 * comes after the write, from which amdgpu returns to self refresh only once a frame is drawn. */
static int run_block(Run *run) {
    Experiment *e = &run->experiment;
    Condition condition = e->blocks[e->begun].condition;
    double end = now_seconds() + e->block_seconds, value = NAN;

    if (switch_rate(run, condition.low_rate) || read_battery(run, &value))
        return EXIT_FAILURE;
    run->level = run->levels[condition.duty > e->duties[0]];
    if (renew(run))
        return EXIT_FAILURE;
    fprintf(stderr, "Block %zu of %zu; %.0f s to go\n", e->begun + 1, e->block_count,
            (double)(e->block_count - e->begun) * e->block_seconds);
    experiment_begin_block(e, run->rate_at, now_seconds(), isnan(value) ? e->value : value);

    /* A slow switch must not eat up the block. */
    end = fmax(end, now_seconds() + e->block_seconds / 2);
    do {
        if (read_battery(run, &value))
            return EXIT_FAILURE;
        if (!isnan(value))
            experiment_sample(e, now_seconds(), value);
    } while (now_seconds() + 0.5 < end);

    const char *obstacle = experiment_obstacle(e);
    return obstacle ? fail(EXIT_FAILURE, "%s; a larger --seconds may do", obstacle) : EXIT_SUCCESS;
}

/* If the rate cannot go down and up again, the backlight is measured alone. */
static int prepare_rates(Run *run, Measurement *m, char **ret_why) {
    LeaseClient *lease = &run->lease;
    const Rates *rates = &lease->limits->rates;
    bool reached = rates->low_hz > 0;

    if (reached)
        fprintf(stderr,
                "Half of the time the panel runs at %.2f Hz. If its picture goes wrong, press "
                "Ctrl+C.\n",
                rates->low_hz);
    for (int low = 1; low >= 0 && reached; low--)
        if (lease_show_rate(lease, run->level, low, &reached))
            return EXIT_FAILURE;
    run->experiment.has_low_rate = reached;
    m->low_hz = reached ? rates->low_hz : 0;
    m->why_no_rates = *ret_why = rates->low_hz > 0
                                     ? xasprintf("the rate cannot be switched: %s",
                                                 json_text(lease->panel, "refresh_status"))
                                     : xstrdup("this panel has no lower rate");
    return reached ? EXIT_SUCCESS
                   : fail(EXIT_SUCCESS, "only the backlight is measured, since %s", *ret_why);
}

static int plan(Run *run, const Options *options) {
    const json_object *panel = run->lease.panel;
    Experiment *e = &run->experiment;
    Curve curve = panel_curve(panel);

    curve.depth = 0; /* a darker picture saves nothing */
    run->levels[0] = curve_level(&curve, DIM_PERCENT);
    run->levels[1] = curve_level(&curve, BRIGHT_PERCENT);
    if (run->levels[0] == run->levels[1])
        return fail(EXIT_FAILURE, "the backlight has no two levels to compare");
    for (size_t i = 0; i < ARRAY_SIZE(run->levels); i++)
        e->duties[i] = duty_of(panel, run->levels[i]);
    e->counts_energy = run->meter.counts_energy;
    e->before.duty = duty_of(panel, run->level);
    run->rate_at = now_seconds();
    experiment_plan(e, options->seconds > 0 ? options->seconds : SECONDS_DEFAULT);
    return EXIT_SUCCESS;
}

/* Waiting for blanks keeps the GPU awake, so this comes after the last reading. */
static int count_frames(Run *run, Measurement *m) {
    LeaseClient *lease = &run->lease;

    for (int i = 0; i < 2 && m->low_hz > 0 && !m->why_not_counted; i++) {
        if (switch_rate(run, i == 0 ? run->low_rate : !run->low_rate) || lease_check(lease) ||
            renew(run))
            return EXIT_FAILURE;
        m->why_not_counted = scanout_count(lease->bus, lease->panel, lease->pairing->connector,
                                           &m->counted_hz[run->low_rate]);
    }
    if (scanout_exceeds(m->counted_hz[1], m->low_hz))
        fail(EXIT_SUCCESS, "the panel does not really run at %.2f Hz", m->low_hz);
    return EXIT_SUCCESS;
}

int command_measure(const Options *options) {
    CLEANUP(run_clear) Run run = {.lease = LEASE_CLOSED};
    CLEANUP_BUS sd_bus *session_bus = NULL;
    CLEANUP_FREE char *why_no_rates = NULL;
    Measurement m = {0};

    if (lease_open(&run.lease, options) || open_meter(&run))
        return EXIT_FAILURE;

    CLEANUP_CLOSE UNUSED int inhibitor = inhibit_idling(run.lease.bus, &session_bus);
    fputs("Leave the laptop alone until this ends. The brightness will go up and down.\n", stderr);
    run.level = (uint32_t)json_number(run.lease.panel, "level");
    if (prepare_rates(&run, &m, &why_no_rates) || plan(&run, options))
        return EXIT_FAILURE;
    while (run.experiment.begun < run.experiment.block_count)
        if (run_block(&run))
            return EXIT_FAILURE;
    if (!estimate_findings(&run.experiment, &m.findings))
        return fail(EXIT_FAILURE, "the battery gave too few readings; a larger --seconds may do");
    if (count_frames(&run, &m))
        return EXIT_FAILURE;

    lease_release(&run.lease);
    client_wait_while(run.lease.bus, panel_rate_is_pending, CLIENT_RATE_WITHIN);
    m.duty = run.experiment.before.duty;
    m.full_wh = run.meter.full_wh;
    measurement_print(&m, options->json);
    return EXIT_SUCCESS;
}
