/* SPDX-License-Identifier: MIT */
/*
 * What has been learnt from a person's corrections.
 *
 * A correction that surprises may be a change of preference, or an odd choice for a reason of their
 * own, such as a film. So a second curve is kept, as it would be had that been decided the other
 * way. The two change places once enough later corrections have spoken for the second.
 */
#pragma once

#include "paneld/policy/light-curve.h"

typedef struct Preference {
    LightCurve curve, alternative;
    uint32_t votes_needed; /* for the alternative; 0 if there is none */
} Preference;

/* Returns false if the correction is set aside, since it contradicts what was learnt for clearly
 * other light. */
bool preference_correct(Preference *preference, LightPoint point);

/* The person has lived with the curve's level for this light, and left it alone. */
void preference_accept(Preference *preference, double lux);
