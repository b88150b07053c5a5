/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/carrier.h"

#define DONE_AFTER_ARRIVAL (500 * USEC_PER_MSEC)
#define DONE_AFTER_SILENCE (3 * USEC_PER_SEC)
#define DONE_AT_LATEST (30 * USEC_PER_SEC)
#define SCALE_STEPS 10000

bool carrier_offer(Carrier *c, usec_t now, uint32_t raw, bool is_news) {
    if (!c->take || (c->until == 0 && (raw == c->raw || !is_news)))
        return false;
    if (raw != c->raw && c->take(c->userdata, raw) < 0)
        return false;
    c->raw = raw;
    c->expected_until = now + DONE_AT_LATEST;
    c->until = now + DONE_AFTER_SILENCE;
    return true;
}

void carrier_heard(Carrier *c, usec_t now, uint32_t raw, uint32_t max_brightness) {
    if (now >= c->expected_until)
        return;
    if (carrier_repeats(c, raw, max_brightness))
        c->expected_until = now + DONE_AFTER_ARRIVAL;
    c->until = MIN(now + DONE_AFTER_SILENCE, c->expected_until);
}

bool carrier_repeats(const Carrier *c, uint32_t raw, uint32_t max_brightness) {
    return c->raw > 0 && raw >= c->raw && raw - c->raw <= max_brightness / (SCALE_STEPS / 2);
}
