/* SPDX-License-Identifier: MIT */
/* A lamp on a simulated laptop, driven as src/daemon/brightness.c drives it. */
#pragma once

#include "paneld/core/lamp.h"
#include "test.h"

#define SEC USEC_PER_SEC

typedef struct Laptop {
    Lamp lamp;
    LevelRules rules;
    usec_t dwell, now, quiet_until;
    uint32_t sysfs, duty; /* firmware can change the second alone */
    bool dark;
    double saved;
    unsigned writes, looks;
} Laptop;

static inline void laptop_start(Laptop *l) {
    lamp_init(&l->lamp, l->now, l->sysfs, l->rules, l->dwell, 200 * MS);
}

static inline void laptop_write(Laptop *l) {
    uint32_t raw = dimmer_next_level(&l->lamp.dimmer, l->now);

    assert_between(raw, l->rules.curve.floor, l->rules.curve.ceiling);
    assert_true(l->now >= l->quiet_until);
    l->sysfs = l->duty = raw;
    l->writes++;
    lamp_wrote(&l->lamp, l->now += MS, raw);
    l->quiet_until = l->now + l->dwell;
}

static inline void laptop_run(Laptop *l, usec_t duration) {
    for (usec_t end = l->now + duration;;) {
        usec_t look_at = lamp_look_at(&l->lamp, l->now), write_at = lamp_write_at(&l->lamp, l->now);
        double percent = 0;

        if (level_take_saved(&l->lamp.level, &percent))
            l->saved = percent;
        if (MIN(look_at, write_at) > end) {
            l->now = MAX(l->now, end);
            return;
        }
        l->now = MAX(l->now, MIN(look_at, write_at));
        if (look_at <= write_at) {
            l->looks++;
            lamp_screen_is(&l->lamp, l->now, l->dark ? SCREEN_DARK : SCREEN_LIT);
        } else {
            laptop_write(l);
        }
    }
}

static inline void laptop_write_from_outside(Laptop *l, uint32_t raw) {
    l->sysfs = l->duty = raw;
    lamp_observe(&l->lamp, l->now, raw, WRITER_PROGRAM);
    laptop_run(l, 0);
}

/* A crash, and the next daemon. */
static inline void laptop_restart(Laptop *l) {
    Handover handover = lamp_hand_over(&l->lamp);

    laptop_start(l);
    lamp_take_over(&l->lamp, l->now, l->saved, handover);
}
