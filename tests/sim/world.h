/* SPDX-License-Identifier: MIT */
/* A laptop, its programs and its user, in simulated time, around the real policy. */
#pragma once

#include <stdio.h>

#include "paneld/policy/runner.h"
#include "wish.h"

#define TOP_HZ 60.0
#define MIDDLE_HZ 54.0
#define LOW_HZ 48.0

typedef struct World World;

/* Who has really written the backlight. The policy is told no more than the kernel tells. */
typedef enum Writer {
    BY_PANELD,
    BY_HOTKEY,
    BY_FIRMWARE,
    BY_PROGRAM,
    BY_GNOME,
    BY_KWIN,
} Writer;

/* Something that happens later. */
typedef struct Task {
    usec_t at;
    void (*run)(World *w, uint32_t value);
    uint32_t value;
    bool is_urgent; /* it is a message or a write, and not the end of a long wait */
} Task;

typedef struct Machine {
    uint32_t max_brightness;
    uint32_t sysfs, duty;
    Writer writer; /* of sysfs */
    bool drops_in_dark, fails, forgets, signals_lid;
    bool dpms_off, lid_closed, asleep, docked;
    bool disk_is_full, run_is_full;
    PowerFacts power;
    usec_t pulled_at;
    double lux;
    bool has_sensor;
    double hz;
    bool card_held, refuses_low;
    double gamma; /* the share that a desktop has left in the ramp, or 0 */
    ConsoleState console;
} Machine;

typedef enum DesktopKind {
    KIND_CONSOLE,
    KIND_SWAY, /* or any other desktop that keeps no level of its own */
    KIND_GNOME,
    KIND_PLASMA,
    KIND_COUNT,
} DesktopKind;

/* One user's session. Only the active one does anything. */
typedef struct Session {
    bool exists, is_greeter;
    DesktopKind kind;
    uint32_t agent; /* the id of its connection, or 0 */
    bool can_ask;   /* GNOME's extension is on, or the agent came before PowerDevil */
    usec_t lag;
    double hz;
    uint32_t layout_serial, resets;
    bool hold, variable, ignores_requests;

    bool is_old, refuses_picture; /* its agent knows nothing of the picture; or cannot darken it */
    bool uses_gamma;
    double picture; /* the last that its agent was told, or 0 for a full one */

    double slider; /* in percent of its travel */
    bool dims, adjusts, hdr;
    double offset, boost;
    uint32_t seen_level; /* GNOME's last reading of the backlight, or KWin's last frame */
} Session;

/* Messages between the daemon and the desktop, which arrive late and in order. */
typedef struct Message {
    Action action; /* on the way down, or 0 */
    double value;
    Event event; /* on the way up */
} Message;

typedef struct Channel {
    Message messages[64];
    size_t first, count;
    usec_t last_at;
} Channel;

typedef struct Seat {
    Session sessions[2], *active; /* which is never NULL, but need not exist */
    uint32_t serial;              /* of the active session */
    bool agent_is_starting;
    bool idle_inhibited;
    Channel up, down;
    usec_t logind_free_at; /* when it will have made GNOME's writes so far */

    bool no_input, is_idle;
    bool awaits_restore; /* an idle daemon will write noted_level back at the next input */
    uint32_t noted_level;
    uint32_t fight_level; /* with which a program answers each of paneld's writes, or 0 */
} Seat;

/* What the daemon holds around its policy. */
typedef struct Daemon {
    Runner runner;
    unsigned actions; /* that the present event has led to */
    Setup setup;
    Event told[EVENT_KIND_COUNT]; /* the last of each kind */
    State disk;
    Handover mark;
} Daemon;

struct World {
    uint64_t random;
    usec_t now, active_at;
    uint32_t serial;
    Task tasks[256];
    size_t task_count;

    Machine machine;
    Seat seat;
    Daemon daemon;
    Wish wish;

    usec_t quiet_until; /* the end of the dwell */
    bool is_unsettled;  /* news of somebody's write or wish is still on its way to the daemon */

    Tally *tally;
    uint64_t event_count;
    FILE *trace;     /* may be NULL */
    int broken_rule; /* 0 while all hold */
    char fault[200];
};

typedef void Job(World *w, uint32_t value);

/* world.c: time, chance and the machine */

uint32_t pick(World *w, uint32_t low, uint32_t high);
bool one_in(World *w, uint32_t count);

/* Mostly a small part of the longest. */
usec_t pick_delay(World *w, usec_t longest);
void soon(World *w, usec_t delay, Job *run, uint32_t value);
void later(World *w, usec_t delay, Job *run, uint32_t value);
bool is_pending(const World *w, Job *run);
void cancel(World *w, Job *run);
void pass_time(World *w, usec_t duration);

/* Passes time until no message and no write is on its way. */
void settle(World *w);
void narrate(const World *w, const char *format, ...) PRINTF_LIKE(2, 3);
void rule_breaks(World *w, int rule, const char *format, ...) PRINTF_LIKE(3, 4);

bool is_lit(const World *w);
bool is_disabled(const World *w);
bool is_logged_in(const World *w);
bool write_backlight(World *w, uint32_t level, Writer writer);
void deliver_uevents(World *w);
void firmware_acts(World *w);
void set_mode(World *w, double hz);

/* daemon.c: the policy's host */

void tell(World *w, Event event);
void tell_sensor(World *w);
void tell_session(World *w);
void daemon_start(World *w, bool restarted);
void daemon_end(World *w, bool cleanly);

/* agent.c: the agent, and its two ways to the daemon */

bool desktop_asks(const World *w);
bool desktop_carries(const World *w);
bool desktop_darkens(const World *w);

/* The share of its light that the picture on the screen has, in percent. */
double picture_on_screen(const World *w);
DesktopFacts agent_facts(const World *w);
void agent_start(World *w);
void agent_end(World *w);
void agent_reports(World *w);
void agent_asks(World *w, Control control, double value);
void agent_is_told(World *w, Action action, double value);
void agent_forget_messages(World *w);

/* desktops.c: GNOME and Plasma, with the habits and the times that they have */

void desktop_logs_in(World *w);
void desktop_stops(World *w);
void desktop_changes_route(World *w, bool asked);
void desktop_arranges_monitors(World *w, double hz);
void desktop_hears_write(World *w);
void desktop_dims(World *w, bool dims);

/* position is in percent of the slider's travel. */
void desktop_moves_slider(World *w, double position);
void desktop_is_handed(World *w, uint32_t level);

/* The level that its slider stands for while it does not ask. */
uint32_t desktop_own_level(const World *w);
void kwin_animates(World *w);

/* person.c: a person's input, and all that waits for it or for its end */

void person_gives_input(World *w);
void person_works(World *w, usec_t duration);
void person_leaves(World *w);
void person_is_gone(World *w);
void idle_daemon_dims(World *w, uint32_t level);
void follow_idleness(World *w);

/* story.c and steps-*.c: what may happen next. A step does nothing if it is not possible. */

void story_begin(World *w);
void story_step(World *w);
void story_rest(World *w);
void rest_with_nobody_there(World *w);

typedef struct Step {
    unsigned weight;
    void (*run)(World *w); /* NULL ends a list */
    const char *name;
} Step;

#define STEP(weight, function) \
    { weight, function, #function }

extern const Step level_steps[], machine_steps[], power_steps[], seat_steps[];

void choose_level(World *w);
void go_idle(World *w);
void change_light(World *w);
void move_adapter(World *w);
void move_lid(World *w);
void suspend(World *w);
void restart_daemon(World *w, bool cleanly);
void pick_settings(World *w);
void add_backlight(World *w);
void log_in(World *w, DesktopKind kind);
void log_out(World *w);

/* steps-power.c */

void pick_power_settings(World *w);
bool has_shares(const World *w);
PowerState power_state(const World *w);
double wanted_rate(const World *w);
void await_power_state(World *w);

/* rules.c */

void rules_check_event(World *w, const Event *event, const Actions *actions);
void rules_check_save(World *w);
void rules_check_repeat(World *w, EventKind kind);
void rules_check_rest(World *w);
