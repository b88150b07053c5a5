/* SPDX-License-Identifier: MIT */
#include "paneld/panelctl/trial.h"

#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>

#include "paneld/config/file.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/loop.h"
#include "paneld/panelctl/output.h"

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

int trial_open(Trial *t, const Options *options) {
    if (client_connect(&t->bus) != EXIT_SUCCESS ||
        client_get_panel(t->bus, options->panel, &t->panel) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    t->connector = xstrdup(json_text(t->panel, "connector"));
    survey_take(options->root, &t->survey);
    for (size_t i = 0; i < t->survey.count; i++) {
        if (streq(t->survey.pairings[i].connector->name, t->connector)) {
            t->pairing = &t->survey.pairings[i];
            t->limits = &t->survey.limits[i];
        }
    }
    if (!t->pairing || !*json_text(t->panel, "backlight"))
        return fail(EXIT_FAILURE, "%s has no backlight; 'panelctl doctor' says why", t->connector);
    if (json_flag(t->panel, "desktop_auto_brightness"))
        return fail(EXIT_FAILURE, DESKTOP_HAS_THE_LEVEL);
    t->signals = catch_signals();
    return EXIT_SUCCESS;
}

void trial_release(Trial *t) {
    if (t->held)
        client_call(t->bus, t->connector, "Reapply", "");
    t->held = false;
}

void trial_close(Trial *t) {
    trial_release(t);
    closep(&t->signals);
    survey_clear(&t->survey);
    json_object_put(t->panel);
    free(t->connector);
    sd_bus_flush_close_unref(t->bus);
}

int trial_check(Trial *t) {
    bool was_held = t->held;

    json_object_put(t->panel);
    t->panel = NULL;
    int status = client_get_panel(t->bus, t->connector, &t->panel);
    t->held = was_held && json_flag(t->panel, "leased");
    if (status != EXIT_SUCCESS || t->held == was_held)
        return status;
    if (!streq(json_text(t->panel, "backlight_code"), "fine"))
        return fail(EXIT_FAILURE, "stopped: %s", json_text(t->panel, "backlight_status"));
    return fail(EXIT_FAILURE, "stopped, since a key, another program, a sleep or a long pause has "
                              "brought the usual level back");
}

bool trial_screen_is_off(const Trial *t) {
    return connector_dpms_is_off(t->pairing->connector) ||
           (t->pairing->backlight && backlight_is_off(t->pairing->backlight));
}

int trial_wait(Trial *t, usec_t until) {
    struct pollfd signals = {.fd = t->signals, .events = POLLIN};
    usec_t left = until - MIN(until, now_us());

    return poll(&signals, 1, (int)((left + USEC_PER_MSEC - 1) / USEC_PER_MSEC)) > 0
               ? fail(EXIT_FAILURE, "interrupted")
               : EXIT_SUCCESS;
}

static int wait_and_check(Trial *t, usec_t pause) {
    return trial_wait(t, now_us() + pause) != EXIT_SUCCESS ? EXIT_FAILURE : trial_check(t);
}

static int take_lease(Trial *t, uint32_t level, const char *rate, double picture) {
    int status = picture > 0
                     ? client_call(t->bus, t->connector, "LeaseWithPicture", "ud", level, picture)
                     : client_call(t->bus, t->connector, "Lease", "us", level, rate);

    t->held |= status == EXIT_SUCCESS;
    t->level = level;
    t->rate = rate;
    t->picture = picture;
    t->renewed_at = now_us();
    return status;
}

int trial_renew(Trial *t) {
    return t->held && now_us() > t->renewed_at + RENEW_EVERY
               ? take_lease(t, t->level, t->rate, t->picture)
               : EXIT_SUCCESS;
}

/* The agent offers to darken only once it hears that this is wanted. */
int trial_show_picture(Trial *t, uint32_t level, double picture, bool *ret) {
    usec_t deadline = now_us() + (*json_text(t->panel, "desktop") ? PICTURE_WITHIN : 0);
    int status = take_lease(t, level, "", picture);

    do {
        if (status == EXIT_SUCCESS)
            status = wait_and_check(t, LOOK_FOR_RATE);
        *ret = streq(json_text(t->panel, "picture_code"), "works");
    } while (status == EXIT_SUCCESS && !*ret && now_us() < deadline);
    return status;
}

int trial_show(Trial *t, uint32_t level, const char *rate) {
    usec_t deadline = now_us() + LEVEL_WITHIN;
    int status = take_lease(t, level, rate, 0);

    /* A desktop that rounds the level may never let it be the very same. */
    while (status == EXIT_SUCCESS && json_number(t->panel, "applied_level") != level &&
           now_us() < deadline)
        status = wait_and_check(t, LOOK_FOR_LEVEL);
    return status;
}

int trial_show_rate(Trial *t, uint32_t level, bool low, bool *ret) {
    usec_t deadline = now_us() + RATE_WITHIN;
    int status = EXIT_SUCCESS;

    do {
        status = trial_show(t, level, low ? "low" : "top");
        if (status == EXIT_SUCCESS)
            status = wait_and_check(t, LOOK_FOR_RATE);
    } while (status == EXIT_SUCCESS && panel_rate_is_pending(t->panel) && now_us() < deadline);
    *ret = rate_same(json_number(t->panel, "refresh_hz"), t->limits->rates.low_hz) == low;
    return status;
}
