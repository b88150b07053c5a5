/* SPDX-License-Identifier: MIT */
/*
 * paneld-gamma-guard: runs beside the agent while that darkens an X server's picture. Its input
 * ends only if the agent dies, and it then puts the gamma ramps back.
 */
#include <signal.h>
#include <stdio.h>

#include "picture/ramps.h"

static void on_gone(UNUSED Listener *listener) {
}

int main(void) {
    Listener listener = {.gone = on_gone};

    /* Whoever stops the agent's whole unit or terminal must not stop this first. */
    signal(SIGTERM, SIG_IGN);
    signal(SIGINT, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
    while (getchar() != EOF)
        continue;
    if (sd_event_new(&listener.event) < 0)
        return EXIT_FAILURE;
    ramps_mend(&listener);
    sd_event_unref(listener.event);
    return EXIT_SUCCESS;
}
