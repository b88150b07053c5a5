/* SPDX-License-Identifier: MIT */
#include "paneld/core/fight.h"

#include "paneld/core/backoff.h"

#define STRIKES_PROMPT 3 /* corrections that are made at once */
#define STRIKES_MAX 7
#define ANSWER_WITHIN USEC_PER_SEC /* a write this soon after a correction undoes it on purpose */

static bool is_answer(const Fight *f, usec_t now) {
    return f->corrected_at > 0 && now - f->corrected_at < ANSWER_WITHIN;
}

bool fight_on(Fight *f, usec_t now) {
    if (!f->correcting)
        f->strikes = is_answer(f, now) ? f->strikes + 1 : 0;
    f->correcting = !fight_is_lost(f);
    return f->correcting;
}

bool fight_is_lost(const Fight *f) {
    return f->strikes >= STRIKES_MAX;
}

void fight_pause(Fight *f, usec_t now) {
    f->correcting = false;
    if (!is_answer(f, now) || fight_is_lost(f))
        f->strikes = 0;
}

usec_t fight_patience(const Fight *f) {
    return f->correcting && f->strikes >= STRIKES_PROMPT ? backoff(f->strikes - STRIKES_PROMPT) : 0;
}

void fight_wrote(Fight *f, usec_t now) {
    if (f->correcting)
        f->corrected_at = now;
    f->correcting = false;
}
