/* SPDX-License-Identifier: MIT */
#include "parts.h"

bool request_repeats_press(const Policy *p, bool by_firmware, bool up) {
    const Press *last = &p->press;

    return last->at > 0 && p->now < last->at + TIME_SAME_PRESS &&
           last->by_firmware != by_firmware && last->up == up;
}

/* A write that a request overtakes needs no explanation. */
static void conclude(Policy *p, double before) {
    p->backlight.uevent_by = 0;
    light_correct(p, before);
}

void request_set(Policy *p, double percent, usec_t duration, Cause cause) {
    feedback_apply(p);

    double before = level_reported_percent(p);
    lease_end(p);
    p->level.undo = UNDO_NONE;
    level_choose(p, percent, duration, cause);
    conclude(p, before);
}

void request_set_level(Policy *p, const Event *event) {
    feedback_apply(p);
    request_set(p, share_reach(p, event->percent), event->duration, CAUSE_REQUEST);
}

/* Not every logind signals the lid, and to ask it first would slow each key down. So the step is
 * made, and is taken back if the panel proves to be shut. */
void request_step(Policy *p, double delta, usec_t duration, Cause cause) {
    if (screen_is_said_to_be_shut(p) || (delta != 0 && request_repeats_press(p, false, delta > 0)))
        return;
    if (delta != 0)
        feedback_apply(p);

    double before = level_reported_percent(p);
    lease_end(p);
    if (!level_adjust(p, delta, duration, cause))
        return;
    feedback_note_step(p, p->backlight.applied, delta, cause);
    p->press = (Press){p->now, false, delta > 0};
    conclude(p, before);
}
