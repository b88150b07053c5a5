/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/rate-status.h"

static char *describe_no_goal(const Rate *rate) {
    const RefreshPolicy *policy = &rate->policy;
    const Rates *rates = &rate->limits->rates;
    bool chosen = rate->saved->state.has_refresh_mode || rate->limits->refresh_mode_is_set;

    if (policy->released)
        return xstrdup("released; the rate is left alone until paneld starts again");
    if (policy->mode == REFRESH_UNMANAGED && chosen)
        return xstrdup("the rate is left alone, as chosen");
    if (rates->low_hz == 0)
        return xasprintf("no low rate: %s", rates->why_no_low);
    if (policy->mode == REFRESH_UNMANAGED)
        return xasprintf("the rate is left alone, since no profile vouches for %.2f Hz; "
                         "'panelctl refresh try' shows it for 15 s",
                         rates->low_hz);
    if (policy->variable)
        return xstrdup("the panel runs at a variable rate, so it is left alone (SwitchUnderVrr)");
    return xasprintf("on AC; %.2f Hz is for the battery", rates->low_hz);
}

static char *describe_failure(const Rate *rate, double goal) {
    const Rates *rates = &rate->limits->rates;
    const char *failure = rate->failure ? rate->failure : "the request had no effect";

    switch (refresh_verdict(&rate->policy)) {
    case REFRESH_OVERRULED:
        return xasprintf(
            "%.2f Hz was chosen again and again, so paneld has stopped asking for %.2f Hz",
            rate->policy.current_hz, goal);
    case REFRESH_REFUSED:
        if (goal == rates->low_hz && !rates->low_is_listed)
            return xasprintf("%.2f Hz is not in the EDID, and %s: an EDID override is needed (see "
                             "'panelctl doctor')",
                             goal, failure);
        return xasprintf("cannot set %.2f Hz: %s", goal, failure);
    case REFRESH_IGNORED:
        return xasprintf("gave up on %.2f Hz: %s", goal, failure);
    default:
        return NULL;
    }
}

/* Only a console's rate is read from the kernel, which may have refused what a desktop believes. */
static char *describe_success(const Rate *rate) {
    const char *why = rate->policy.trial_until > 0        ? "on trial"
                      : rate->policy.mode == REFRESH_AUTO ? "on battery"
                                                          : "as chosen";

    if (!rate->desktop)
        return xasprintf("%s: %.2f Hz on the console", why, rate->policy.current_hz);
    return xasprintf("%s: %.2f Hz under %s, as the desktop reports", why, rate->policy.current_hz,
                     rate->desktop);
}

char *rate_describe(const Rate *rate, bool *ret_pending) {
    const RefreshPolicy *policy = &rate->policy;
    double goal = refresh_goal(policy);

    if (rate->call) {
        *ret_pending = now_us() < rate->answer_by;
        return xasprintf("%s %.2f Hz",
                         *ret_pending ? "changing to"
                                      : "paneld-agent does not answer the request for",
                         rate->asked_hz);
    }

    *ret_pending = false;
    if (rate->desktop_fault)
        return xasprintf("the rate is left alone under %s: %s", rate->desktop, rate->desktop_fault);

    *ret_pending = policy->on_battery != policy->adapter_pulled && policy->low_hz > 0;
    if (*ret_pending)
        return xstrdup("waiting for the adapter to settle");
    if (goal == 0)
        return describe_no_goal(rate);
    if (rate_same(policy->current_hz, goal))
        return describe_success(rate);

    char *failure = describe_failure(rate, goal);
    if (failure)
        return failure;

    *ret_pending = !rate->obstacle.text || rate->obstacle.passing;
    if (rate->obstacle.text)
        return xasprintf("%.2f Hz has to wait: %s", goal, rate->obstacle.text);
    return xasprintf("changing to %.2f Hz", goal);
}
