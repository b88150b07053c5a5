/* SPDX-License-Identifier: MIT */
#include "paneld/linux/loop.h"

#include <signal.h>
#include <time.h>
#include <unistd.h>

usec_t clock_us(clockid_t clock) {
    struct timespec ts;

    clock_gettime(clock, &ts);
    return (usec_t)ts.tv_sec * USEC_PER_SEC + (usec_t)ts.tv_nsec / 1000;
}

usec_t now_us(void) {
    return clock_us(CLOCK_MONOTONIC);
}

static int on_time(UNUSED sd_event_source *source, UNUSED uint64_t time, void *userdata) {
    Timer *timer = userdata;

    timer->when = USEC_NEVER;
    timer->expired(timer->userdata);
    return 0;
}

void timer_init(Timer *timer, sd_event *event, void (*expired)(void *userdata), void *userdata) {
    *timer = (Timer){.expired = expired, .userdata = userdata};
    /* This fails only for want of memory or descriptors. */
    if (sd_event_add_time(event, &timer->source, CLOCK_MONOTONIC, USEC_NEVER, 1, on_time, timer) <
        0)
        abort();
    /* A flood of requests must not hold up a ramp. */
    sd_event_source_set_priority(timer->source, SD_EVENT_PRIORITY_NORMAL - 1);
    timer_set(timer, USEC_NEVER);
}

void timer_set(Timer *timer, usec_t when) {
    timer->when = when;
    if (when != USEC_NEVER)
        sd_event_source_set_time(timer->source, when);
    sd_event_source_set_enabled(timer->source,
                                when == USEC_NEVER ? SD_EVENT_OFF : SD_EVENT_ONESHOT);
}

bool timer_is_set(const Timer *timer) {
    return timer->when != USEC_NEVER;
}

void timer_wait(Timer *timer) {
    usec_t now = now_us();

    if (timer->when > now)
        usleep((useconds_t)(timer->when - now));
    on_time(timer->source, 0, timer);
}

void timer_finish(Timer *timer) {
    timer->source = sd_event_source_disable_unref(timer->source);
}

int loop_add_signal(sd_event *event, int number, sd_event_signal_handler_t handler,
                    void *userdata) {
    sigset_t set;

    sigemptyset(&set);
    sigaddset(&set, number);
    sigprocmask(SIG_BLOCK, &set, NULL);
    return sd_event_add_signal(event, NULL, number, handler, userdata);
}
