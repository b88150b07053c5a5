/* SPDX-License-Identifier: MIT */
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <systemd/sd-daemon.h>

#include "desktop/detect.h"
#include "desktop/session.h"
#include "paneld/config/file.h"
#include "paneld/linux/log.h"
#include "relay/relay.h"

#define EXIT_NO_DESKTOP 3
#define START_PATIENCE (5 * USEC_PER_SEC) /* autostart can run ahead of the desktop */
#define RESTART_PATIENCE (30 * USEC_PER_SEC)
#define DETECT_PAUSE_US 250000

static const char help[] =
    "Usage: paneld-agent [--desktop NAME] [--verbose]\n"
    "Tell paneld what the desktop wants and whether anybody is there, and move the\n"
    "desktop's slider or change the panel's refresh rate when paneld asks.\n"
    "\n"
    "  --desktop NAME   Use this back end, instead of finding out:\n"
    "                   %s\n"
    "  --verbose        Log each request\n"
    "  --version        Print the version\n"
    "  --help           Print this text\n"
    "\n"
    "Examples:\n"
    "  exec paneld-agent                     In the configuration of sway or i3\n"
    "  systemctl --user start paneld-agent   In a desktop that systemd manages\n";

static bool is_listed(const char *name, const char *names) {
    CLEANUP_FREE char *word = xasprintf(" %s ", name);
    CLEANUP_FREE char *words = xasprintf(" %s ", names);

    return strstr(words, word);
}

/* The lock is held only while a desktop is served, so that the next one can start its own agent. */
static RelayEnd serve(Relay *relay, Desktop *desktop) {
    CLEANUP_FREE char *session = session_find();
    CLEANUP_CLOSE int lock = session_lock(session);

    if (lock == -EWOULDBLOCK) {
        log_info("Another paneld-agent is already running in this session.");
        sd_notify(true, "READY=1");
        return RELAY_STOPPED;
    }
    if (lock < 0)
        log_warning_errno(lock, "Cannot tell whether another paneld-agent is running");
    log_info("Using the %s back end.", desktop->back_end->name);
    return relay_run(relay, desktop, session);
}

/* A desktop that is there but silent is waited for as long as its session lasts. */
static Desktop *await_desktop(Relay *relay, const char *only, const char *session,
                              usec_t patience) {
    usec_t deadline = now_us() + patience;
    bool was_silent = false;

    for (; now_us() < deadline && !session_has_ended(session); usleep(DETECT_PAUSE_US)) {
        usec_t start = now_us();
        Desktop *desktop = detect_desktop(relay_listener(relay), only);

        if (desktop)
            return desktop;
        if (now_us() - start < DESKTOP_PATIENCE)
            continue;
        if (!was_silent)
            log_info("The desktop does not answer yet; waiting for it.");
        was_silent = true;
        deadline = now_us() + patience;
    }
    return NULL;
}

/* Waits for a desktop and serves it. Returns its back end, or NULL if none came. */
static const BackEnd *attend(const char *only, const char *session, usec_t patience,
                             RelayEnd *ret) {
    CLEANUP(relay_freep) Relay *relay = relay_new();
    Desktop *desktop = relay ? await_desktop(relay, only, session, patience) : NULL;

    *ret = relay ? RELAY_STOPPED : RELAY_FAILED;
    if (!desktop)
        return NULL;

    const BackEnd *back_end = desktop->back_end;
    *ret = serve(relay, desktop);
    desktop_close(desktop);
    return back_end;
}

static int run(const char *only, const char *names) {
    CLEANUP_FREE char *session = session_find();
    RelayEnd end = RELAY_FAILED;

    /* A write to a desktop that has just ended is no reason to die of a signal. */
    signal(SIGPIPE, SIG_IGN);

    const BackEnd *served = attend(only, session, START_PATIENCE, &end);
    if (!served && end != RELAY_FAILED) {
        log_error("Found no desktop to talk to (tried: %s). Start paneld-agent from inside the "
                  "desktop, with its WAYLAND_DISPLAY or DISPLAY.",
                  only ? only : names);
        return EXIT_NO_DESKTOP;
    }
    while (served && end == RELAY_DESKTOP_GONE) {
        log_info("The desktop has ended; waiting for it to restart.");
        served = attend(served->name, session, RESTART_PATIENCE, &end);
    }
    return end == RELAY_FAILED ? EXIT_FAILURE : EXIT_SUCCESS;
}

int main(int argc, char **argv) {
    static const struct option options[] = {
        {"desktop", required_argument, NULL, 'd'},
        {"verbose", no_argument, NULL, 'v'},
        {"version", no_argument, NULL, 'V'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    CLEANUP_FREE char *names = detect_names();
    const char *only = NULL;
    bool verbose = false;

    for (int option = 0; (option = getopt_long(argc, argv, "hv", options, NULL)) >= 0;) {
        if (option == 'd')
            only = optarg;
        else if (option == 'v')
            verbose = true;
        else if (option == 'h')
            return printf(help, names) < 0;
        else if (option == 'V')
            return puts("paneld-agent " VERSION) < 0;
        else
            return EXIT_USAGE;
    }

    log_open("paneld-agent", verbose);
    if (optind < argc)
        log_error("unexpected argument %s", argv[optind]);
    else if (only && !is_listed(only, names))
        log_error("unknown desktop %s; this build has: %s", only, names);
    else
        return run(only, names);
    return EXIT_USAGE;
}
