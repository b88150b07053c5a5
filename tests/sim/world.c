/* SPDX-License-Identifier: MIT */
#include "world.h"

#include "../unit/random.h"

uint32_t pick(World *w, uint32_t low, uint32_t high) {
    return (uint32_t)random_between(&w->random, low, high);
}

bool one_in(World *w, uint32_t count) {
    return pick(w, 1, count) == 1;
}

usec_t pick_delay(World *w, usec_t longest) {
    usec_t delay = random_between(&w->random, 0, longest);

    return delay >> pick(w, 0, 8);
}

static void schedule(World *w, Task task) {
    if (w->task_count == ARRAY_SIZE(w->tasks))
        rule_breaks(w, 10, "the world cannot keep up with the policy");
    else
        w->tasks[w->task_count++] = task;
}

void soon(World *w, usec_t delay, Job *run, uint32_t value) {
    schedule(w, (Task){w->now + delay, run, value, true});
}

void later(World *w, usec_t delay, Job *run, uint32_t value) {
    schedule(w, (Task){w->now + delay, run, value, false});
}

static Task take_task(World *w, size_t i) {
    Task task = w->tasks[i];

    memmove(w->tasks + i, w->tasks + i + 1, (--w->task_count - i) * sizeof(Task));
    return task;
}

static size_t find_task(const World *w, Job *run) {
    size_t i = 0;

    while (i < w->task_count && w->tasks[i].run != run)
        i++;
    return i;
}

bool is_pending(const World *w, Job *run) {
    return find_task(w, run) < w->task_count;
}

void cancel(World *w, Job *run) {
    while (is_pending(w, run))
        take_task(w, find_task(w, run));
}

void pass_time(World *w, usec_t duration) {
    usec_t end = w->now + duration;

    for (unsigned rounds = 0; !w->broken_rule; rounds++) {
        size_t first = 0;

        for (size_t i = 1; i < w->task_count; i++)
            first = w->tasks[i].at < w->tasks[first].at ? i : first;

        usec_t task_at = w->task_count > 0 ? w->tasks[first].at : USEC_NEVER;
        if (MIN(task_at, w->daemon.runner.pending.wake_at) > end)
            break;
        w->now = MAX(w->now, MIN(task_at, w->daemon.runner.pending.wake_at));
        if (rounds > 1000 + duration / MSEC(1)) {
            rule_breaks(w, 10, "the policy spins");
        } else if (w->daemon.runner.pending.wake_at < task_at) {
            tell(w, (Event){.kind = EVENT_TIMER});
        } else {
            Task task = take_task(w, first);

            task.run(w, task.value);
        }
    }
    w->now = MAX(w->now, end);
}

void settle(World *w) {
    for (unsigned rounds = 0; !w->broken_rule; rounds++) {
        usec_t last = 0;

        for (size_t i = 0; i < w->task_count; i++)
            last = w->tasks[i].is_urgent ? MAX(last, w->tasks[i].at) : last;
        if (last == 0)
            break;
        if (rounds > 10000)
            rule_breaks(w, 10, "the messages never end");
        pass_time(w, last - MIN(last, w->now));
    }
    w->is_unsettled = false;
}

void rule_breaks(World *w, int rule, const char *format, ...) {
    va_list arguments;

    if (w->broken_rule)
        return;
    va_start(arguments, format);
    CLEANUP_FREE char *text = xvasprintf(format, arguments);
    va_end(arguments);
    snprintf(w->fault, sizeof(w->fault), "%s", text);
    w->broken_rule = rule;
}

void narrate(const World *w, const char *format, ...) {
    va_list arguments;

    if (!w->trace || w->broken_rule)
        return;
    va_start(arguments, format);
    CLEANUP_FREE char *text = xvasprintf(format, arguments);
    va_end(arguments);
    fprintf(w->trace, "# %s\n", text);
}

bool is_lit(const World *w) {
    return !w->machine.dpms_off && !w->machine.lid_closed && !w->machine.asleep;
}

bool is_disabled(const World *w) {
    return w->machine.lid_closed && w->machine.docked;
}

bool is_logged_in(const World *w) {
    return w->seat.active->exists && !w->seat.active->is_greeter;
}

static void on_uevent(World *w, uint32_t hotkey) {
    tell(w, (Event){.kind = EVENT_UEVENT, .hotkey = hotkey});
}

void deliver_uevents(World *w) {
    while (is_pending(w, on_uevent) && !w->broken_rule)
        on_uevent(w, take_task(w, find_task(w, on_uevent)).value);
}

static void on_fight(World *w, UNUSED uint32_t value) {
    if (w->seat.fight_level && w->machine.sysfs != w->seat.fight_level)
        write_backlight(w, w->seat.fight_level, BY_PROGRAM);
}

bool write_backlight(World *w, uint32_t level, Writer writer) {
    static const char *const names[] = {"paneld",    "a hotkey", "firmware",
                                        "a program", "GNOME",    "KWin"};
    Machine *m = &w->machine;

    if (!w->daemon.setup.device)
        return false;
    if (writer != BY_PANELD)
        narrate(w, "%s writes %u", names[writer], level);
    m->sysfs = level;
    m->writer = writer;
    if (!m->fails && !(m->dpms_off && m->drops_in_dark && writer == BY_PANELD))
        m->duty = level;
    w->active_at = w->now;
    w->is_unsettled |= writer != BY_PANELD;

    /* A slow driver holds back the uevent of another program's write; paneld waits for its own. */
    if (writer != BY_FIRMWARE) {
        soon(w, writer == BY_PANELD ? 0 : pick_delay(w, MSEC(100)), on_uevent, writer == BY_HOTKEY);
        desktop_hears_write(w);
    }
    if (writer == BY_PANELD && w->seat.fight_level)
        soon(w, MSEC(1) + pick_delay(w, MSEC(500)), on_fight, 0);
    return !m->fails;
}

/* It goes to full light behind sysfs, or changes sysfs with no uevent. The latter would pass for
 * the write of a desktop whose own uevent came next. */
void firmware_acts(World *w) {
    const Session *s = w->seat.active;
    Machine *m = &w->machine;

    if (!m->forgets || (s->adjusts && !desktop_asks(w)) || m->sysfs < w->daemon.setup.curve.floor ||
        m->sysfs > w->daemon.setup.curve.ceiling)
        return;
    if (one_in(w, 2) && !w->is_unsettled && !is_pending(w, on_uevent) && s->kind == KIND_CONSOLE &&
        w->now >= w->wish.fade_until)
        write_backlight(w, one_in(w, 2) ? m->max_brightness : pick(w, 0, m->max_brightness),
                        BY_FIRMWARE);
    else
        m->duty = m->max_brightness;
}

void set_mode(World *w, double hz) {
    w->machine.hz = hz;
    w->active_at = w->now;
}
