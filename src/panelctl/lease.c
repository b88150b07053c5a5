/* SPDX-License-Identifier: MIT */
#include "lease.h"

#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>

#include "output.h"
#include "paneld/config/file.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/loop.h"

#define LOOK_FOR_LEVEL (20 * USEC_PER_MSEC)
#define LOOK_FOR_RATE (200 * USEC_PER_MSEC)
#define LEVEL_WITHIN (1500 * USEC_PER_MSEC)
#define PICTURE_WITHIN (6 * USEC_PER_SEC)
#define RENEW_EVERY (2 * USEC_PER_SEC)
#define RATE_WITHIN (60 * USEC_PER_SEC)

static int catch_signals(void) {
    sigset_t signals;

    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGHUP);

    int fd = signalfd(-1, &signals, SFD_CLOEXEC);
    if (fd >= 0)
        sigprocmask(SIG_BLOCK, &signals, NULL);
    return fd;
}

int lease_open(LeaseClient *lease, const Options *options) {
    if (client_connect(&lease->bus) != EXIT_SUCCESS ||
        client_get_panel(lease->bus, options->panel, &lease->panel) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    lease->connector = xstrdup(json_text(lease->panel, "connector"));
    survey_take(options->root, &lease->survey);
    for (size_t i = 0; i < lease->survey.count; i++) {
        if (streq(lease->survey.pairings[i].connector->name, lease->connector)) {
            lease->pairing = &lease->survey.pairings[i];
            lease->limits = &lease->survey.limits[i];
        }
    }
    if (!lease->pairing || !*json_text(lease->panel, "backlight"))
        return fail(EXIT_FAILURE, "%s has no backlight; 'panelctl doctor' says why",
                    lease->connector);
    if (json_flag(lease->panel, "desktop_auto_brightness"))
        return fail(EXIT_FAILURE, DESKTOP_HAS_THE_LEVEL);
    lease->signals = catch_signals();
    return EXIT_SUCCESS;
}

void lease_release(LeaseClient *lease) {
    if (lease->held)
        client_call(lease->bus, lease->connector, "Reapply", "");
    lease->held = false;
}

void lease_close(LeaseClient *lease) {
    lease_release(lease);
    closep(&lease->signals);
    survey_clear(&lease->survey);
    json_object_put(lease->panel);
    free(lease->connector);
    sd_bus_flush_close_unref(lease->bus);
}

int lease_check(LeaseClient *lease) {
    bool was_held = lease->held;

    json_object_put(lease->panel);
    lease->panel = NULL;
    int status = client_get_panel(lease->bus, lease->connector, &lease->panel);
    lease->held = was_held && json_flag(lease->panel, "leased");
    if (status != EXIT_SUCCESS || lease->held == was_held)
        return status;
    if (!streq(json_text(lease->panel, "backlight_code"), "fine"))
        return fail(EXIT_FAILURE, "stopped: %s", json_text(lease->panel, "backlight_status"));
    return fail(EXIT_FAILURE, "stopped, since a key, another program, a sleep or a long pause has "
                              "brought the usual level back");
}

bool lease_screen_is_off(const LeaseClient *lease) {
    return connector_dpms_is_off(lease->pairing->connector) ||
           (lease->pairing->backlight && backlight_is_off(lease->pairing->backlight));
}

int lease_wait(LeaseClient *lease, usec_t until) {
    struct pollfd signals = {.fd = lease->signals, .events = POLLIN};
    usec_t left = until - MIN(until, now_us());

    return poll(&signals, 1, (int)((left + USEC_PER_MSEC - 1) / USEC_PER_MSEC)) > 0
               ? fail(EXIT_FAILURE, "interrupted")
               : EXIT_SUCCESS;
}

static int wait_and_check(LeaseClient *lease, usec_t pause) {
    return lease_wait(lease, now_us() + pause) != EXIT_SUCCESS ? EXIT_FAILURE : lease_check(lease);
}

static int take_lease(LeaseClient *lease, uint32_t level, const char *rate, double picture) {
    int status =
        picture > 0
            ? client_call(lease->bus, lease->connector, "LeaseWithPicture", "ud", level, picture)
            : client_call(lease->bus, lease->connector, "Lease", "us", level, rate);

    lease->held |= status == EXIT_SUCCESS;
    lease->level = level;
    lease->rate = rate;
    lease->picture = picture;
    lease->renewed_at = now_us();
    return status;
}

int lease_renew(LeaseClient *lease) {
    return lease->held && now_us() > lease->renewed_at + RENEW_EVERY
               ? take_lease(lease, lease->level, lease->rate, lease->picture)
               : EXIT_SUCCESS;
}

/* The agent offers to darken only once it hears that this is wanted. */
int lease_show_picture(LeaseClient *lease, uint32_t level, double picture, bool *ret) {
    usec_t deadline = now_us() + (*json_text(lease->panel, "desktop") ? PICTURE_WITHIN : 0);
    int status = take_lease(lease, level, "", picture);

    do {
        if (status == EXIT_SUCCESS)
            status = wait_and_check(lease, LOOK_FOR_RATE);
        *ret = streq(json_text(lease->panel, "picture_code"), "works");
    } while (status == EXIT_SUCCESS && !*ret && now_us() < deadline);
    return status;
}

int lease_show(LeaseClient *lease, uint32_t level, const char *rate) {
    usec_t deadline = now_us() + LEVEL_WITHIN;
    int status = take_lease(lease, level, rate, 0);

    /* A desktop that rounds the level may never let it be the very same. */
    while (status == EXIT_SUCCESS && json_number(lease->panel, "applied_level") != level &&
           now_us() < deadline)
        status = wait_and_check(lease, LOOK_FOR_LEVEL);
    return status;
}

int lease_show_rate(LeaseClient *lease, uint32_t level, bool low, bool *ret) {
    usec_t deadline = now_us() + RATE_WITHIN;
    int status = EXIT_SUCCESS;

    do {
        status = lease_show(lease, level, low ? "low" : "top");
        if (status == EXIT_SUCCESS)
            status = wait_and_check(lease, LOOK_FOR_RATE);
    } while (status == EXIT_SUCCESS && panel_rate_is_pending(lease->panel) && now_us() < deadline);
    *ret = rate_same(json_number(lease->panel, "refresh_hz"), lease->limits->rates.low_hz) == low;
    return status;
}
