/* SPDX-License-Identifier: MIT */
/* A laptop, its programs and its user, in simulated time, around the real policy. */
#pragma once

#include <stdio.h>

#include "paneld/policy/runner.h"
#include "paneld/policy/timeouts.h"

#define LOW_HZ 48.0

/* Who has really written the backlight. The policy is told no more than the kernel tells. */
typedef enum Writer {
    BY_PANELD,
    BY_HOTKEY,
    BY_PERSON, /* through brightnessctl, or a desktop's key or slider */
    BY_FIRMWARE,
    BY_IDLE_DIM,
    BY_SYSTEMD,
    BY_ECHO,
    BY_RESET,
    BY_KWIN,
    BY_ADJUSTER,
} Writer;

typedef enum DesktopKind {
    DESKTOP_NONE,
    DESKTOP_SWAY,
    DESKTOP_GNOME,
    DESKTOP_PLASMA,
    DESKTOP_KIND_COUNT,
} DesktopKind;

typedef struct World World;

/* Something that happens later. */
typedef struct Task {
    usec_t at;
    void (*run)(World *w, uint32_t value);
    uint32_t value;
} Task;

typedef struct Machine {
    uint32_t max_brightness;
    uint32_t sysfs, duty;
    Writer writer; /* of sysfs */
    bool drops_in_dark, fails, forgets, signals_lid;
    bool dpms_off, lid_closed, asleep;
    PowerFacts power;
    double lux;
    bool has_sensor;
    double hz;
    bool card_held, refuses_low;
    ConsoleState console;
} Machine;

typedef struct Seat {
    SessionFacts session;
    DesktopKind desktop;
    DesktopFacts agent;
    bool agent_hung, ignores_requests;
    double asked_hz, plasma_hz;
    usec_t lag;
    usec_t wakes_at;          /* KWin hangs until then */
    size_t writes_since_read; /* paneld's, since GNOME read the level that it will echo */

    uint32_t own_level; /* what the desktop believes the level to be */
    uint32_t handed_level;
    bool reset_is_reported; /* by an agent that the daemon knew before, and that still runs */
    bool echoing, echoes_paneld, animating;
    bool crawls; /* KWin takes seconds for each step, as on a crowded machine */

    bool fights; /* a program answers each of paneld's writes with fight_level */
    uint32_t fight_level;
    bool idle_dimmed;
    uint32_t undimmed_level;
} Seat;

/* What the daemon holds around its policy. */
typedef struct Daemon {
    Runner runner;
    PolicyView before; /* the last step */
    unsigned actions;  /* that the present event has led to */
    Setup setup;
    Event told[EVENT_KIND_COUNT]; /* the last of each kind */
    State disk;
    Handover mark;
} Daemon;

/* What the rules go by. It follows what really happens, and not what the policy makes of that. */
typedef struct Truth {
    double percent; /* that the user expects; negative where even a perfect policy could not know */
    bool dimmed, dim_is_sure, idle;
    bool covered;       /* by a level outside the range, which was written on a lit screen */
    bool black_allowed; /* the same, and that level was 0 */
    bool set_by_paneld; /* or by a hotkey, so that the desktop does not know the level */

    double chosen[16381]; /* every level that a person has chosen, or that looks just like one */
    double doubtful[8];   /* levels whose nature has yet to show */
    size_t doubtful_count;
    uint32_t rounded_level; /* the last shown level that somebody wrote back a little lower */
    bool reset_is_spent, echoes_forgotten;
    usec_t doubt_until, guess_until, requested_at;
    usec_t steps_until;         /* after this, KWin seems to have arrived */
    usec_t restore_doubt_until; /* the part of the doubt that a restored or reset level causes */

    uint32_t written[300];
    size_t written_count, echo_count;
    uint32_t written_under; /* the agent that has warned of echoes since before all of those */
    usec_t wished_at, wrote_at, synced_at, caught_up_at, quiet_until, quick_until;

    uint32_t leased_level;
    usec_t leased_at;

    bool low_is_unwanted, plasmas_is_unwanted, released;
    unsigned rate_changes_by_hand;

    Policy *twin; /* one that has met none of the owners that have gone */
} Truth;

struct World {
    uint64_t random;
    usec_t now, active_at;
    uint32_t serial;
    Task tasks[128];
    size_t task_count;

    Machine machine;
    Seat seat;
    Daemon daemon;
    Truth truth;

    uint64_t event_count;
    FILE *trace;     /* may be NULL */
    int broken_rule; /* 0 while all hold */
    char fault[200];
};

/* world.c: time, chance and the machine */

uint32_t pick(World *w, uint32_t low, uint32_t high);
bool one_in(World *w, uint32_t count);

/* Mostly a small part of the longest. */
usec_t pick_delay(World *w, usec_t longest);
void later(World *w, usec_t delay, void (*run)(World *w, uint32_t value), uint32_t value);
bool is_pending(const World *w, void (*run)(World *w, uint32_t value));
void cancel(World *w, void (*run)(World *w, uint32_t value));
void pass_time(World *w, usec_t duration);
void narrate(const World *w, const char *format, ...) PRINTF_LIKE(2, 3);

bool is_lit(const World *w);
bool write_backlight(World *w, uint32_t level, Writer writer);
bool uevent_is_pending(const World *w);
void deliver_uevents(World *w);
void firmware_acts(World *w);
void set_mode(World *w, double hz);

/* daemon.c: carries out the policy's actions, as src/daemon does */

void tell(World *w, Event event);
void tell_sensor(World *w);
void daemon_start(World *w, bool restarted);
void daemon_end(World *w, bool cleanly);

/* desktops.c */

void desktop_start(World *w, DesktopKind kind);
void desktop_end(World *w);
void agent_start(World *w);
void agent_end(World *w);
void agent_reports(World *w);
void desktop_sets_monitors(World *w, double hz);
void desktop_hears_write(World *w);
void desktop_is_handed(World *w, uint32_t level);
void desktop_is_asked(World *w, double hz);
void desktop_syncs(World *w);
bool desktop_is_syncing(const World *w);

/* story.c: what may happen next */

void story_begin(World *w);
void story_step(World *w);
void story_rest(World *w);

/* truth.c and rules.c */

void truth_choose(World *w, double percent);
void truth_excuse(World *w, uint32_t level);
void truth_write(World *w, uint32_t level, Writer writer);
void truth_event(World *w, const Event *event, const PolicyView *before, const Actions *actions);
bool truth_was_chosen(const World *w, double percent);

void rules_check_event(World *w, const Event *event, const PolicyView *before,
                       const Actions *actions);
void rules_check_repeat(World *w, EventKind kind);
void rules_check_rest(World *w);
void rules_end_twin(World *w);
void rule_breaks(World *w, int rule, const char *format, ...) PRINTF_LIKE(3, 4);
