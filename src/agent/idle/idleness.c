/* SPDX-License-Identifier: MIT */
#include "idle/idleness.h"

#include "desktop/detect.h"

void idleness_start(Idleness *i, Desktop *desktop, Hook changed) {
    *i = (Idleness){.desktop = desktop, .changed = changed};
    /* Inhibitions are watched from the start, since a video may be playing already when the user
     * sets an idle time. */
    if (!detect_own_dimming(desktop))
        inhibitions_watch(&i->inhibitions, desktop->listener->event, changed);
}

void idleness_finish(Idleness *i) {
    for (Watch watch = 0; watch < WATCH_COUNT; watch++)
        idleness_watch(i, watch, 0);
    inhibitions_finish(&i->inhibitions);
}

static const char *watch_for_dim(Idleness *i, uint32_t ms) {
    if (detect_own_dimming(i->desktop))
        return ms > 0 ? "the desktop dims by itself" : NULL;

    const char *obstacle = i->desktop->back_end->watch_idle(i->desktop, WATCH_DIM, ms);
    i->inhibitions.linger_for = ms * USEC_PER_MSEC;
    return obstacle || ms == 0 ? obstacle : i->inhibitions.obstacle;
}

bool idleness_watch(Idleness *i, Watch watch, uint32_t ms) {
    if (ms == i->ms[watch])
        return false;
    i->ms[watch] = ms;
    i->expired[watch] = false;
    i->obstacle[watch] = watch == WATCH_DIM
                             ? watch_for_dim(i, ms)
                             : i->desktop->back_end->watch_idle(i->desktop, watch, ms);
    return true;
}

void idleness_hear(Idleness *i, Watch watch, bool expired) {
    if (expired == i->expired[watch])
        return;
    i->expired[watch] = expired;
    hook_call(i->changed);
}

bool idleness_knows_input(const Idleness *i) {
    return i->ms[WATCH_INPUT] > 0 && !i->obstacle[WATCH_INPUT];
}

bool idleness_calls_for_dim(const Idleness *i) {
    return i->expired[WATCH_DIM] && !i->obstacle[WATCH_DIM] && !inhibitions_hold(&i->inhibitions);
}
