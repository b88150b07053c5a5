/* SPDX-License-Identifier: MIT */
#include "laptop.h"

#include <stdio.h>

#include "paneld/util/text.h"

#define FIELD(name, type, member) \
    { name, FIELD_##type, offsetof(Laptop, member), NULL }
#define ENUM(name, member, ...) \
    { \
        name, FIELD_ENUM, offsetof(Laptop, member), (const char *const[]) { \
            __VA_ARGS__, NULL \
        } \
    }

const Field laptop_settings[] = {
    FIELD("level", U32, sysfs),
    FIELD("dpms-off", BOOL, screen.dpms_off),
    FIELD("disabled", BOOL, screen.disabled),
    FIELD("backlight-off", BOOL, screen.backlight_off),
    FIELD("lid-closed", BOOL, screen.lid_closed),
    FIELD("slow-lid", BOOL, slow_lid),
    FIELD("fails", BOOL, fails),
    FIELD("busy", BOOL, busy),
    FIELD("dead-below", U32, dead_below),
    FIELD("coarseness", U32, coarseness),
    FIELD("refuses", BOOL, refuses),
    FIELD("ignores", BOOL, ignores),
    FIELD("slow-disk", BOOL, slow_disk),
    FIELD("disk-full", BOOL, disk_full),
    FIELD("hangs", BOOL, hangs),
    {"console", FIELD_ENUM, offsetof(Laptop, console), console_names},
    FIELD("console-hz", NUMBER, console_hz),
    {0},
};

const Field laptop_observations[] = {
    FIELD("level", U32, sysfs),
    FIELD("shown", U32, runner.view.level),
    FIELD("applied", U32, runner.view.applied_level),
    FIELD("percent", NUMBER, runner.view.percent),
    FIELD("picture", NUMBER, picture),
    FIELD("told-picture", NUMBER, runner.view.picture),
    FIELD("dimmed", BOOL, runner.view.dimmed),
    FIELD("leased", BOOL, runner.view.leased),
    FIELD("saving-fails", BOOL, runner.view.saving_fails),
    {"desktop", FIELD_ENUM, offsetof(Laptop, runner.view.desktop), desktop_state_names},
    FIELD("idle-dim", U32, runner.view.idle_dim_sec),
    {"status", FIELD_ENUM, offsetof(Laptop, runner.view.level_status), level_status_names},
    {"light", FIELD_ENUM, offsetof(Laptop, runner.view.light_status), light_status_names},
    ENUM("learning", runner.view.learning, "none", "pending", "done", "set-aside", "unheard",
         "light-passed"),
    ENUM("need", runner.view.sensor_need, "unused", "watched", "claimed"),
    FIELD("lux", NUMBER, runner.view.lux),
    {"rate", FIELD_ENUM, offsetof(Laptop, runner.view.rate_status), rate_status_names},
    {"mode", FIELD_ENUM, offsetof(Laptop, runner.view.mode), refresh_mode_names},
    {"power", FIELD_ENUM, offsetof(Laptop, runner.view.power_state), power_state_names},
    FIELD("power-need", U32, runner.view.power_need),
    FIELD("share", NUMBER, runner.view.light_share),
    FIELD("hz", NUMBER, runner.view.hz),
    FIELD("goal", NUMBER, runner.view.goal_hz),
    FIELD("replaced", NUMBER, runner.view.replaced_hz),
    FIELD("trial", BOOL, runner.view.on_trial),
    FIELD("through-agent", BOOL, runner.view.through_agent),
    FIELD("holds-card", BOOL, holds_card),
    FIELD("holds-sensor", BOOL, holds_sensor),
    {"verdict", FIELD_ENUM, offsetof(Laptop, verdict), cause_names},
    FIELD("saved", NUMBER, disk.percent),
    FIELD("saved-battery", NUMBER, disk.battery_percent),
    FIELD("saved-curve", CURVE, disk.preference.curve),
    FIELD("saved-votes", U32, disk.preference.votes_needed),
    FIELD("saved-replaced", REPLACED, disk),
    FIELD("saved-trial", BOOL, disk.on_trial),
    FIELD("saved-leased", BOOL, disk.rate_is_leased),
    FIELD("saved-has-mode", BOOL, disk.has_refresh_mode),
    FIELD("saved-has-auto", BOOL, disk.has_auto_brightness),
    FIELD("handover", BOOL, mark.present),
    FIELD("timer", BOOL, has_timer),
    FIELD("timer-in", SECONDS, timer_in),
    FIELD("writes", U32, writes),
    FIELD("picture-updates", U32, picture_updates),
    FIELD("gamma-resets", U32, gamma_resets),
    FIELD("read-backs", U32, read_backs),
    FIELD("looks", U32, looks),
    FIELD("saves", U32, saves),
    FIELD("handovers", U32, handovers),
    FIELD("wakeups", U32, wakeups),
    FIELD("console-questions", U32, console_questions),
    FIELD("syncs", U32, syncs),
    {0},
};

char **laptop_list(Laptop *l, const char *name) {
    return streq(name, "written")    ? &l->written
           : streq(name, "handed")   ? &l->handed
           : streq(name, "pictures") ? &l->pictures
           : streq(name, "rates")    ? &l->rates
           : streq(name, "why")      ? &l->why
                                     : NULL;
}

static void list_add(char **list, const char *label, double number) {
    text_append(list, "%s%s%.10g", *list ? "," : "", label, number);
}

static usec_t read_clock(Runner *runner) {
    return ((Laptop *)runner->userdata)->now;
}

static int32_t read_level(Runner *runner) {
    return ((Laptop *)runner->userdata)->reading;
}

static void observe(Runner *runner, usec_t now, const Event *event, const Actions *actions) {
    Laptop *l = runner->userdata;

    string_replace(&l->line, step_format(now, event, actions));
    if (l->verbose)
        printf("play: %s\n", l->line);
    l->told[event->kind] = *event;
    l->sysfs = event->level == LEVEL_UNKNOWN ? l->sysfs : (uint32_t)event->level;
    if (event->kind == EVENT_SCREEN)
        l->screen = event->screen;
    if (event->kind == EVENT_START)
        l->disk = event->start.saved;
    for (const Change *c = actions->changes; c < actions->changes + actions->change_count; c++) {
        CLEANUP_FREE char *label = xasprintf("%s:", cause_names[c->cause]);

        list_add(&l->why, label, c->hz > 0 ? c->hz : c->level);
    }
    l->verdict = actions->verdict != CAUSE_RESTORE ? actions->verdict : l->verdict;
}

void laptop_step(Laptop *l, const Event *event) {
    l->reading = event->level;
    runner_step(&l->runner, *event);
}

static void answer(Laptop *l, Event event) {
    event.level = (int32_t)l->sysfs;
    laptop_step(l, &event);
}

static void set_rate(Laptop *l, double hz) {
    bool obeys = !l->refuses && !l->ignores;
    Event event = {.kind = EVENT_RATE, .rate.refused = l->refuses}, report = l->told[EVENT_DESKTOP];

    list_add(&l->rates, "", hz);
    if (l->hangs)
        return;
    if (!l->runner.view.through_agent) {
        event.rate.before_hz = l->console_hz;
        event.rate.after_hz = l->console_hz = obeys ? hz : l->console_hz;
        event.rate.held = l->holds_card = l->console_hz != 60;
    } else if (obeys) {
        report.desktop.hz = hz;
        answer(l, report);
    }
    answer(l, event);
}

static void answer_sensor(Laptop *l) {
    Event event = {.kind = EVENT_SENSOR, .sensor = l->sensor};

    l->holds_sensor = l->runner.view.sensor_need == SENSOR_CLAIMED;
    if (!l->holds_sensor && l->sensor.state != SENSOR_MISSING)
        event.sensor = (SensorFacts){.state = SENSOR_PRESENT};
    answer(l, event);
}

static Reading read_back(const Laptop *l) {
    uint32_t level = MAX(l->sysfs, l->dead_below);

    return (Reading){true, level - (l->coarseness > 0 ? level % l->coarseness : 0)};
}

static void carry_out(Runner *runner, Action action) {
    Laptop *l = runner->userdata;

    switch (action) {
    case ACTION_CLOSE_CARD:
        l->console_hz = 60;
        l->holds_card = false;
        break;
    case ACTION_WRITE:
        l->writes++;
        list_add(&l->written, "", l->sysfs = l->runner.pending.level);
        answer(l, (Event){.kind = l->fails ? EVENT_WRITE_FAILED : EVENT_WRITTEN, .busy = l->busy});
        break;
    case ACTION_MOVE_SLIDER:
        list_add(&l->handed, "", runner->view.slider);
        break;
    case ACTION_HAND_LEVEL:
        list_add(&l->handed, "", runner->view.slider_level);
        break;
    case ACTION_SAVE:
        l->saves++;
        if (!l->disk_full)
            l->disk = *runner->view.saved;
        if (!l->slow_disk)
            answer(l, (Event){.kind = EVENT_SAVED, .failed = l->disk_full});
        break;
    case ACTION_HAND_OVER:
        if (!l->disk_full)
            l->mark = runner->view.handover;
        l->handovers++;
        answer(l, (Event){.kind = EVENT_HANDED_OVER, .failed = l->disk_full});
        break;
    case ACTION_SET_RATE:
        set_rate(l, l->runner.view.goal_hz);
        break;
    case ACTION_ASK_SCREEN:
        l->looks++;
        if (!l->slow_lid)
            answer(l, (Event){.kind = EVENT_SCREEN, .screen = l->screen});
        break;
    case ACTION_ASK_CONSOLE:
        l->console_questions++;
        if (!l->hangs)
            answer(l, (Event){.kind = EVENT_CONSOLE, .console = l->console});
        break;
    case ACTION_SENSOR_NEED:
        answer_sensor(l);
        break;
    case ACTION_SET_PICTURE:
        list_add(&l->pictures, "", l->picture = runner->view.sent_picture);
        l->picture_updates++;
        if (!l->hangs)
            answer(l, (Event){.kind = EVENT_PICTURE});
        break;
    case ACTION_RESET_GAMMA:
        l->gamma_resets++;
        answer(l, (Event){.kind = EVENT_GAMMA_RESET, .failed = l->refuses});
        break;
    case ACTION_READ_BACK:
        l->read_backs++;
        answer(l, (Event){.kind = EVENT_READING, .reading = read_back(l)});
        break;
    case ACTION_POWER_NEED:
        break;
    case ACTION_SYNC_DESKTOP:
        l->syncs++;
        if (!l->hangs)
            answer(l, (Event){.kind = EVENT_CAUGHT_UP});
        break;
    }
}

void laptop_init(Laptop *l, bool verbose) {
    static const Host host = {read_clock, read_level, observe, carry_out};

    *l = (Laptop){.verbose = verbose,
                  .now = 1000 * USEC_PER_SEC,
                  .disk = state_empty,
                  .console_hz = 60,
                  .picture = 100};
    runner_init(&l->runner, &host, l);
    l->told[EVENT_START].start.saved = state_empty;
}

void laptop_finish(Laptop *l) {
    runner_finish(&l->runner);
    free(l->line);
    free(l->written);
    free(l->handed);
    free(l->pictures);
    free(l->rates);
    free(l->why);
}

void laptop_run(Laptop *l, usec_t until) {
    for (runner_drain(&l->runner); l->runner.pending.wake_at <= until; runner_drain(&l->runner)) {
        l->now = MAX(l->now, l->runner.pending.wake_at);
        l->wakeups++;
        answer(l, (Event){.kind = EVENT_TIMER});
    }
    l->now = MAX(l->now, until);
    l->has_timer = l->runner.pending.wake_at != USEC_NEVER;
    l->timer_in = l->has_timer ? l->runner.pending.wake_at - l->now : 0;
}

void laptop_restart(Laptop *l, bool same_boot) {
    PowerFacts power = l->told[EVENT_POWER].kind == EVENT_POWER ? l->told[EVENT_POWER].power
                                                                : l->told[EVENT_START].start.power;

    l->mark = same_boot ? l->mark : (Handover){0};
    l->told[EVENT_SESSION].kind = EVENT_SESSION;
    carry_out(&l->runner, ACTION_CLOSE_CARD);
    answer(l, (Event){.kind = EVENT_START, .start = {l->disk, l->mark, same_boot, power}});
    answer(l, l->told[EVENT_SESSION]);
    answer(l, l->told[EVENT_CONFIGURE]);
}
