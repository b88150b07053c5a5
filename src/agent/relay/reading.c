/* SPDX-License-Identifier: MIT */
#include "paneld/linux/log.h"
#include "relay/parts.h"

#define READ_AFTER (100 * USEC_PER_MSEC) /* changes come in bursts */
#define RETRY_DOUBLINGS_MAX 9U           /* from 1 s */

static bool has_same_outputs(const View *a, const View *b) {
    for (const ViewOutput *output = a->outputs; output < a->outputs + a->count; output++) {
        const ViewOutput *twin = view_find(b, output->name);

        if (!twin || (twin->hz > 0) != (output->hz > 0))
            return false;
    }
    return a->count == b->count;
}

void reading_take(Relay *relay) {
    View view = {0};

    timer_set(&relay->read_timer, USEC_NEVER);
    int r = relay->desktop->back_end->read(relay->desktop, &view);
    if (r < 0 && relay->read_failures == 0)
        log_warning_errno(r, "Cannot read the outputs from %s", relay->desktop->back_end->name);
    if (r < 0) {
        usec_t pause = USEC_PER_SEC << MIN(relay->read_failures, RETRY_DOUBLINGS_MAX);

        timer_set(&relay->read_timer, now_us() + pause);
        relay->read_failures++;
    } else {
        if (view.hold_until > 0 && !timer_is_set(&relay->read_timer))
            timer_set(&relay->read_timer, view.hold_until);
        relay->dockings += !has_same_outputs(&relay->view, &view);
        relay->view = view;
        relay->read_failures = 0;
    }
    relay->fault = r < 0 ? desktop_strerror(r) : NULL;
    relay->other_adjuster = rival_find(&relay->adjuster);
    shades_review(relay);
    relay->has_read = true;
    report_send(relay);
}

void reading_schedule(Relay *relay) {
    timer_set(&relay->read_timer, now_us() + READ_AFTER);
}

/* Nothing tells of a program's start. But an adjuster matters only while the daemon adjusts too,
 * and then shows itself by changing the level. */
void reading_look_for_adjuster(Relay *relay) {
    if (!relay->other_adjuster && panels_max(&relay->panels, "AutoBrightness") > 0) {
        relay->other_adjuster = rival_find(&relay->adjuster);
        if (relay->other_adjuster)
            report_send(relay);
    }
}

const char *reading_obstacle(const Relay *relay) {
    return relay->fault ? relay->fault : relay->view.hold;
}
