/* SPDX-License-Identifier: MIT */
/*
 * The policy's state, by owner, and the functions that its files share. Nothing outside this folder
 * includes it. When an owner goes, its struct is zeroed whole.
 */
#pragma once

#include "paneld/policy/light-filter.h"
#include "paneld/policy/policy.h"
#include "paneld/policy/timeouts.h"

/* Owner: the panel */

/* Another program's level outside the range. It lies over the brightness, and is never saved. */
typedef struct Outside {
    bool present, in_dim;
    uint32_t level;
    unsigned strikes;   /* corrections in a row that the program has undone */
    usec_t answered_at; /* when the last of them was written */
    usec_t quiet_at;    /* when the program has been silent for long enough to try again */
} Outside;

typedef struct Level {
    double percent; /* the brightness; negative before there is any */
    Cause cause;
    Outside outside;
    usec_t written_at; /* by another program; 0 if that write cannot be taken back */

    double chosen[2];      /* on AC, and on battery; negative where nothing was */
    bool unsaved, lowered; /* by another writer, and not yet seen on a lit screen */

    /* Another program's decrease was an idle dim after all, if darkness or idleness follows. */
    usec_t lowered_at; /* 0 if none is in doubt */
    double chosen_before[2];
} Level;

/* How things stood before another program's last write, which may prove to be nobody's wish. */
typedef struct Undo {
    Level level;
    bool dimmed;
} Undo;

typedef struct Screen {
    ScreenFacts facts;       /* the last answer */
    bool asleep, lid_closed; /* by logind's signals, so it will signal their end too */
    bool lid_opened;         /* neither is set before the first signal */
    bool asking;
    bool fresh; /* this very step has brought the answer */
    usec_t seen_at, changed_at, poll_at;
} Screen;

/* The last level that a person has set. It is learnt once its light has proved steady. */
typedef struct Correction {
    Learning state;
    usec_t at;
    double percent, lux;

    /* All that they set until the light changes is one correction, so each begins from this. */
    bool is_open;
    Taste before;
} Correction;

typedef struct Light {
    bool on;
    SensorNeed need;
    SensorFacts sensor;
    LightFilter filter;
    Correction correction;
    usec_t moved_at;
    bool held; /* the curve's level for this light lay the wrong way */

    bool zero_checked; /* since the screen came on */
    usec_t rest_until;

    /* In a dark room, a change of the screen's own light reaches the sensor. */
    usec_t glow_until;
    double glow_from_lux, glow_direction;
} Light;

typedef struct Rate {
    RateStatus status;
    Cause cause;     /* of the next change */
    bool on_battery; /* once the adapter has settled */
    usec_t settled_at, calm_at;
    usec_t trial_until;  /* 0 without a trial */
    bool trial_seen;     /* the low rate has been on the screen */
    bool released;       /* paneld is about to go */
    double inherited_hz; /* what the low rate replaced under whoever had the display before */
} Rate;

/* Owner: the backlight device */

typedef enum WriteState {
    WRITE_IDLE,
    WRITE_WAITING, /* for a lit screen */
    WRITE_RUNNING,
} WriteState;

typedef struct Ramp {
    uint32_t from, to; /* a target outside the range is never written */
    usec_t start, duration;
    bool handed; /* a desktop that carries the level gets the steps */
} Ramp;

/* paneld's recent writes, which a desktop may write back: late, and rounded down. */
typedef struct Echoes {
    uint32_t levels[256];
    size_t count;
    unsigned heard, truncations; /* since the light last moved */
} Echoes;

typedef struct Lease {
    LeaseTerms terms;
    bool held;
    usec_t until;
} Lease;

typedef struct Backlight {
    uint32_t level;   /* what sysfs holds, which includes a write that failed */
    uint32_t applied; /* the last level that the driver took */
    uint32_t sent;    /* how far the ramp has come */
    Ramp ramp;
    WriteState state;
    bool stale;     /* the light may differ from sysfs, so a write is owed */
    bool unchecked; /* the last write may have met a dark screen, and been dropped */
    bool failing;
    usec_t wrote_at, dwell_until, failing_since, retry_at, reread_at;
    usec_t uevent_by; /* 0 unless level has changed, and no uevent has told why */
    Echoes echoes;
    Lease lease;
    bool lent; /* sysfs may have a leased level, so the next daemon must not believe it */
} Backlight;

/* Owner: the seat's active session */

typedef struct Session {
    SessionFacts facts;
    bool dimmed;
    bool dims_for_idleness;
    bool sets_mode; /* its desktop has yet to say that it has lit the panel */
} Session;

/* Owner: one agent's connection */

#define NOT_HANDED UINT32_MAX /* the desktop is on its way to a level of its own */

typedef struct Desktop {
    DesktopFacts facts;

    uint32_t handed_level;
    uint32_t distance;   /* from that, of the nearest write so far; UINT32_MAX before the first */
    usec_t writes_until; /* any write before this is the desktop's */
    usec_t busy_until;   /* it is on its way to handed_level, so paneld does not write */
    bool is_short;       /* its last write fell short of the ramp's last step */

    bool is_behind; /* it has had cause to write since it was last asked to catch up */
    bool is_asked;  /* and has yet to answer */
    usec_t asked_at, caught_up_at;
    usec_t time_left; /* to reach handed_level in, while writes_until stands at USEC_NEVER */

    usec_t resets_until;    /* the first level that is written before this is the desktop's */
    bool resets_for_paneld; /* which has asked for another rate */
    bool has_reset;
    uint32_t reset_level;
} Desktop;

/* Owner: whoever has the display, be that an agent's connection or the console */

typedef struct Display {
    uint32_t agent;
    bool is_console, holds_card;
    bool asking;          /* systemd, about the console */
    ConsoleState console; /* its last answer */

    double hz;          /* as read back; 0 if unknown */
    double usual_hz;    /* the last that was not the low rate */
    double replaced_hz; /* what the low rate replaced; 0 if there is nothing to go back to */
    double refused_hz;
    double asked_hz; /* 0 unless a switch is under way */
    unsigned attempts, setbacks;
    usec_t asked_at, retry_at, reached_at;
} Display;

struct Policy {
    /* This step */
    usec_t now;
    Actions actions;

    Setup setup;
    PowerFacts power;
    bool configured, restarted, stopping;
    State saved;
    usec_t save_at; /* 0 if nothing waits */
    Handover handover;

    Level level;
    Undo undo;
    Screen screen;
    Light light;
    Rate rate;
    Backlight backlight;
    Session session;
    Desktop desktop;
    Display display;
};

/* Whether that time has come. If not, the timer is set for it. */
static inline bool is_due(Policy *p, usec_t at) {
    if (p->now < at)
        p->actions.wake_at = MIN(p->actions.wake_at, at);
    return p->now >= at;
}

/* When to poll next for something that has been awaited since then. */
static inline usec_t next_poll(const Policy *p, usec_t since) {
    return p->now + CLAMP(p->now - since, TIME_POLL_FIRST, TIME_POLL_MAX);
}

static inline bool awaits_uevent(const Policy *p) {
    return p->backlight.uevent_by > 0;
}

static inline bool is_on_trial(const Policy *p) {
    return p->rate.trial_until > 0;
}

static inline void announce(Policy *p, Change change) {
    if (p->actions.change_count < ARRAY_SIZE(p->actions.changes))
        p->actions.changes[p->actions.change_count++] = change;
}

/* screen.c: whether the screen is lit. DPMS sends no event, so an answer holds for one step. */

void screen_answer(Policy *p, const Event *event);
void screen_ask(Policy *p);
void screen_may_have_changed(Policy *p);

/* As last heard. A screen is on while it has a picture, and lit while somebody can see that. */
bool screen_is_on(const Policy *p);
bool screen_is_lit(const Policy *p);
bool screen_is_known(const Policy *p);

/* True if this step has brought that answer. Otherwise they ask, until it comes. */
bool screen_await_on(Policy *p);
bool screen_await_lit(Policy *p);

/* ramp.c: gets the backlight to a target, inside the range and never within a dwell. */

void ramp_reset(Policy *p, uint32_t level);
void ramp_start(Policy *p, uint32_t target, usec_t duration, bool handed);

/* Writes once, even if sysfs has the level. */
void ramp_rewrite(Policy *p);
void ramp_hold(Policy *p);
void ramp_displace(Policy *p, uint32_t level);
void ramp_wrote(Policy *p, const Event *event);
void ramp_failed(Policy *p, const Event *event);
void ramp_advance(Policy *p);

/* Whether two levels differ by no more than a desktop's rounding. */
bool ramp_is_near(const Policy *p, uint32_t a, uint32_t b);

/* A desktop may echo paneld's writes until it has caught up with them, and for a little longer. */
bool ramp_may_be_echoed(const Policy *p);

/* Forgets the writes once that time is over, so that the next wait does not bring them back. */
void ramp_expire_echoes(Policy *p);

/* lease.c: a level and a rate that a client tries out. They end by themselves, and are not saved.
 */

void lease_take(Policy *p, const Event *event);
void lease_end(Policy *p);
void lease_expire(Policy *p);

/* In place of ramp_advance(), while a lease is held. */
void lease_advance(Policy *p);

/* level.c: the brightness, what of it is saved, and so the level that belongs on the screen. */

double level_percent(const Policy *p);
uint32_t level_shown(const Policy *p);
bool level_is_conceded(const Policy *p);

void level_configure(Policy *p, bool is_new_device, int32_t found);
void level_choose(Policy *p, double percent, usec_t duration);
bool level_adjust(Policy *p, double delta, usec_t duration);
void level_automate(Policy *p, double percent, usec_t duration);
void level_keep(Policy *p);
void level_dim(Policy *p, usec_t duration);
void level_undim(Policy *p);
void level_make_writable(Policy *p);
void level_reapply(Policy *p);
void level_follow_power(Policy *p);

/* Takes what another writer has put on the backlight for the brightness; and takes that back. */
void level_adopt(Policy *p, Cause cause);
void level_undo(Policy *p);
void level_advance(Policy *p);

/* light.c: automatic brightness. */

void light_configure(Policy *p);
void light_choose(Policy *p, const Event *event);
void light_forget(Policy *p, const Event *event);
void light_hear(Policy *p, const Event *event);

/* A person has changed the brightness, from that. */
void light_correct(Policy *p, double from_percent);
bool light_is_in_charge(const Policy *p);
void light_advance(Policy *p);
LightStatus light_status(const Policy *p);

/* writer.c: who has changed the backlight, and what that means. */

void writer_read(Policy *p, uint32_t level);
void writer_uevent(Policy *p, const Event *event);
void writer_expect(Policy *p, const Event *event);
void writer_desktop_resets(Policy *p);
void writer_systemd_restored(Policy *p, const Event *event);
void writer_dismiss(Policy *p);
void writer_advance(Policy *p);

/* Asks the desktop to catch up once a ramp has ended, or while a level of its own is due. */
void writer_sync(Policy *p);
void writer_caught_up(Policy *p, const Event *event);

/* rate.c: which refresh rate to ask for, of whom, and when to stop asking. */

RefreshMode rate_mode(const Policy *p);
bool rate_lacks_trial(const Policy *p);
double rate_goal(const Policy *p);
double rate_owed(const Policy *p);

void rate_configure(Policy *p, const Setup *before);
void rate_choose(Policy *p, const Event *event);
void rate_try(Policy *p, const Event *event);
void rate_release(Policy *p, const Event *event);
void rate_retry(Policy *p, Cause cause);
void rate_follow_power(Policy *p);

/* A compositor may be about to start, and the console may have set its own mode again. */
void rate_recheck(Policy *p, usec_t calm_after);
void rate_hotplug(Policy *p, const Event *event);
void rate_close_card(Policy *p);
void rate_result(Policy *p, const Event *event);
void rate_advance(Policy *p, const Event *event);

/* seat.c: the session and its desktop, as they come and go. */

void seat_session(Policy *p, const Event *event);
void seat_switch(Policy *p, const Event *event);
void seat_desktop(Policy *p, const Event *event);
void seat_advance(Policy *p);
