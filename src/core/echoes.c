/* SPDX-License-Identifier: MIT */
#include "paneld/core/echoes.h"

#define ECHO_WITHIN (3 * USEC_PER_SEC)

void echoes_expect(Echoes *e, usec_t now, uint32_t raw) {
    e->writes[e->next].until = now + ECHO_WITHIN;
    e->writes[e->next].raw = raw;
    e->next = (e->next + 1) % ARRAY_SIZE(e->writes);
}

bool echoes_match(const Echoes *e, usec_t now, uint32_t raw) {
    for (size_t i = 0; i < ARRAY_SIZE(e->writes); i++)
        if (now < e->writes[i].until && (raw == e->writes[i].raw || raw + 1 == e->writes[i].raw))
            return true;
    return false;
}
