/* SPDX-License-Identifier: MIT */
#include <getopt.h>
#include <stdio.h>

#include "manager.h"
#include "paneld/linux/log.h"

static const char help[] =
    "Usage: paneld [--root DIR] [--verbose]\n"
    "Keep the laptop's panel within its limits. systemd starts it as paneld.service.\n"
    "\n"
    "  --root DIR   Read profiles and configuration, and keep state, under DIR\n"
    "  --verbose    Log each event, and what came of it\n"
    "  --version    Print the version\n"
    "  --help       Print this text\n"
    "\n"
    "Examples:\n"
    "  panelctl reload             Read /etc/paneld again\n"
    "  journalctl -b -u paneld     See what it found and chose\n";

int main(int argc, char **argv) {
    static const struct option options[] = {
        {"root", required_argument, NULL, 'r'},
        {"verbose", no_argument, NULL, 'v'},
        {"version", no_argument, NULL, 'V'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    const char *root = "";
    bool verbose = false;

    for (int option = 0; (option = getopt_long(argc, argv, "hv", options, NULL)) >= 0;) {
        if (option == 'r')
            root = optarg;
        else if (option == 'v')
            verbose = true;
        else if (option == 'h' || option == 'V')
            return fputs(option == 'h' ? help : "paneld " VERSION "\n", stdout) < 0;
        else
            return EXIT_USAGE;
    }

    log_open("paneld", verbose);
    if (optind < argc) {
        log_error("unexpected argument %s; did you mean panelctl?", argv[optind]);
        return EXIT_USAGE;
    }
    return manager_run(root) < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
