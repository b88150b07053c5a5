/* SPDX-License-Identifier: MIT */
/* paneld's recent writes. GNOME's shell writes back each level that it sees: late, and truncated.
 */
#pragma once

#include "paneld/util/base.h"

typedef struct Echoes {
    struct {
        usec_t until;
        uint32_t raw;
    } writes[128];
    size_t next;
} Echoes;

void echoes_expect(Echoes *echoes, usec_t now, uint32_t raw);

/* Whether raw repeats a recent write, or lies one under it. */
bool echoes_match(const Echoes *echoes, usec_t now, uint32_t raw);
