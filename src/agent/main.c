/* SPDX-License-Identifier: MIT */
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>

#include "paneld/agent/relay.h"
#include "paneld/agent/session.h"
#include "paneld/config/file.h"
#include "paneld/linux/log.h"

#define EXIT_NO_DESKTOP 3

static const char help[] =
    "Usage: paneld-agent [--desktop NAME] [--verbose]\n"
    "Change the laptop panel's refresh rate through the desktop, when paneld asks.\n"
    "\n"
    "  --desktop NAME   Use this back end, instead of finding out: %s\n"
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

static int run(const char *only) {
    CLEANUP_FREE char *session = session_find();
    CLEANUP_CLOSE int lock = session_lock(session);

    if (lock == -EWOULDBLOCK) {
        log_info("Another paneld-agent is already running in this session.");
        return EXIT_SUCCESS;
    }
    if (lock < 0)
        log_warning_errno(lock, "Cannot tell whether another paneld-agent is running");

    /* A write to a desktop that has just ended is no reason to die of a signal. */
    signal(SIGPIPE, SIG_IGN);

    int r = relay_run(session, only);
    return r == -ENODEV ? EXIT_NO_DESKTOP : r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

int main(int argc, char **argv) {
    static const struct option options[] = {
        {"desktop", required_argument, NULL, 'd'},
        {"verbose", no_argument, NULL, 'v'},
        {"version", no_argument, NULL, 'V'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    CLEANUP_FREE char *names = relay_desktop_names();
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
        return run(only);
    return EXIT_USAGE;
}
