/* SPDX-License-Identifier: MIT */
#include "paneld/policy/runner.h"

void runner_init(Runner *runner, const Host *host, void *userdata) {
    *runner = (Runner){
        .host = host, .userdata = userdata, .policy = policy_new(), .pending.wake_at = USEC_NEVER};
}

void runner_finish(Runner *runner) {
    policy_free(runner->policy);
    runner->policy = NULL;
    runner->pending = (Actions){.wake_at = USEC_NEVER};
}

void runner_step(Runner *runner, Event event) {
    const Host *host = runner->host;

    /* Another program may have written already, and that must show as a change. */
    if (event.kind != EVENT_WRITTEN)
        event.level = host->read_level(runner);

    usec_t now = host->now(runner);
    Actions actions = policy_step(runner->policy, now, &event);
    runner->view = policy_view(runner->policy);
    host->observe(runner, now, &event, &actions);
    actions.todo |= runner->pending.todo;
    runner->pending = actions;
}

void runner_drain(Runner *runner) {
    Actions *pending = &runner->pending;

    while (pending->todo) {
        Action first = pending->todo & -pending->todo;

        pending->todo &= ~(unsigned)first;
        runner->host->carry_out(runner, first);
    }
}

void runner_run(Runner *runner, Event event) {
    runner_step(runner, event);
    runner_drain(runner);
}
