/* SPDX-License-Identifier: MIT */
/*
 * The policy's state, by owner, and the functions that its files share. Nothing outside this folder
 * includes it. When an owner goes, its struct is zeroed whole. None has a pointer, so that
 * snapshot.c can log the bytes.
 */
#pragma once

#include "paneld/policy/light-filter.h"
#include "paneld/policy/policy.h"
#include "paneld/policy/timeouts.h"

/* Owner: the panel */

typedef struct Brightness {
    double percent; /* negative before there is any */
    Cause cause;
    double chosen[2]; /* on AC, and on battery; negative where nothing was */
    double lifted;    /* the share to which a person has raised the power state's, or 0 */
} Brightness;

typedef enum UndoKind {
    UNDO_NONE,
    UNDO_PROGRAM, /* its choices, which may prove to be a login's or the way back from a dim */
    UNDO_STEP,    /* until the panel is known to be open */
} UndoKind;

typedef struct Level {
    Brightness own;
    bool unsaved; /* it was found on the backlight, and has not been seen on a lit screen */
    UndoKind undo;
    Brightness before;
} Level;

/* The last step that a key may have made. */
typedef struct Press {
    usec_t at; /* 0 if there is none */
    bool by_firmware, up;
} Press;

typedef struct Screen {
    ScreenFacts facts;       /* the last answer */
    bool asleep, lid_closed; /* by logind's signals, so it will signal their end too */
    bool lid_opened;         /* neither is set before the first signal */
    bool was_enabled;        /* so the driver is not one that always says "disabled" */
    bool asking;
    bool fresh; /* this very step has brought the answer */
    usec_t changed_at, poll_at;

    bool gamma_is_dark; /* or may be, from the last agent that darkened by it */
    usec_t gamma_tried_at;
} Screen;

/* The last level that a person has set. It is learnt once its light has proved steady. */
typedef struct Correction {
    Learning state;
    usec_t at;
    double percent, lux;

    /* All that they set until the light changes is one correction, so each begins from this. */
    bool is_open;
    Preference before;
} Correction;

typedef struct Light {
    bool on;
    SensorNeed need;
    SensorFacts sensor;
    LightFilter filter;
    Correction correction;
    usec_t moved_at;
    bool held; /* the curve would darken in more light, or brighten in less */

    bool has_slept;    /* the screen has been dark since this was turned on */
    bool zero_checked; /* since the screen came on */
    usec_t rest_until;

    /* In a dark room, a change of the screen's own light reaches the sensor. */
    usec_t glow_until;
    double glow_from_lux, glow_direction;
} Light;

typedef struct PowerTrack {
    bool on_battery; /* once the adapter has settled */
    usec_t changed_at, wait;
    unsigned drops; /* that were followed, since the source was last steady */
    bool is_low;
    bool held;

    /* As it was last acted on. */
    PowerState state, in_effect; /* which a hold makes AC */
    unsigned need;
} PowerTrack;

typedef struct Rate {
    RateStatus status;
    Cause cause; /* of the next change */
    usec_t settled_at, calm_at;
    double picked_hz;       /* by a person, until the power state changes; or 0 */
    bool is_picked_by_hand; /* in the desktop's settings, so it is not paneld's to undo */
    usec_t trial_until;     /* 0 without a trial */
    bool trial_seen;        /* the low rate has been on the screen */
    bool released;          /* paneld is about to go */
    double inherited_hz;    /* what the low rate replaced under whoever had the display before */
} Rate;

/* Owner: the backlight device */

typedef enum WriteState {
    WRITE_IDLE,
    WRITE_WAITING, /* for a lit screen */
    WRITE_RUNNING,
} WriteState;

typedef struct Ramp {
    uint32_t from, to; /* a target outside the range is never written */
    double from_picture, to_picture;
    usec_t start, duration;
} Ramp;

/* What is known of a write at the moment that its uevent comes. */
typedef enum Writer {
    WRITER_UNKNOWN,
    WRITER_HOTKEY,
    WRITER_PERSON,   /* through the desktop, which has said so */
    WRITER_ADJUSTER, /* the desktop's automatic brightness */
    WRITER_DESKTOP,  /* at work on a level of its own */
    WRITER_ROUNDING, /* the desktop, with what it has made of paneld's level */
    WRITER_UNWANTED,
} Writer;

typedef enum ForeignState {
    FOREIGN_NONE,
    FOREIGN_UNJUDGED,     /* until the screen and the agent have answered */
    FOREIGN_UNCHOSEN,     /* nobody was there */
    FOREIGN_DESKTOP,      /* the desktop has the backlight for now */
    FOREIGN_OUT_OF_RANGE, /* somebody meant it, but it is outside the range */
} ForeignState;

/* Another writer's level. It is shown in place of the brightness, and is never saved. */
typedef struct Foreign {
    ForeignState state;
    Writer writer;
    uint32_t level;
    uint32_t displaced; /* the level that was there before */
    bool in_dim;

    unsigned strikes;   /* corrections in a row that the writer has undone */
    usec_t answered_at; /* when the last of them was written */
    usec_t quiet_at;    /* when the writer has been silent for long enough to try again */
} Foreign;

typedef struct Lease {
    LeaseTerms terms;
    bool held;
    usec_t until;
} Lease;

/* A step that is made again if the driver reads back no change. */
typedef struct Attempt {
    double delta; /* 0 if there is none */
    double percent;
    uint32_t from_reading;
    unsigned repeats;
    Cause cause;
} Attempt;

typedef struct Feedback {
    Response seen; /* which shapes the scale from the next request on */
    unsigned contradictions;
    bool is_due;     /* the last write has yet to be read back */
    uint32_t level;  /* of that write */
    Reading reading; /* once it has been */
    Attempt attempt;
} Feedback;

typedef struct BacklightState {
    uint32_t level;     /* what sysfs holds, which includes a write that failed */
    uint32_t applied;   /* the last level that the driver took */
    uint32_t displaced; /* and the one before the change that awaits its uevent */
    uint32_t sent;      /* how far the ramp has come */
    Ramp ramp;
    WriteState state;
    bool stale;     /* the light may differ from sysfs, so a write is owed */
    bool unchecked; /* the last write may have met a dark screen, and been dropped */
    bool failing;
    usec_t wrote_at, dwell_until, failing_since, retry_at, reread_at;
    usec_t uevent_by;   /* 0 unless level has changed, and no uevent has told why */
    bool owns_uevent;   /* the next one tells of paneld's own write */
    unsigned roundings; /* by the desktop, of the present target */
    Foreign foreign;
    Lease lease;
    Feedback feedback;
} BacklightState;

/* Owner: the seat's active session */

#define DIMS_MAX 4U /* a dim that is made in many steps is still put back in few */

typedef struct Noted {
    uint32_t own, shown;
} Noted;

/* What an idle daemon may have noted while nobody was there, to put it back when they return. */
typedef struct Spell {
    unsigned restores;     /* that may still come: one for each dim, and 0 once the spell is over */
    Noted noted[DIMS_MAX]; /* at the first dims since a person was there, and at the last */
    unsigned count;
    uint32_t dim;         /* the last level that a program wrote in it, or UINT32_MAX */
    usec_t worked;        /* since the last of those, by a person */
    usec_t working_since; /* 0 while nobody does */
    uint32_t missed_by;   /* how far the last write was from the level that it put back */
} Spell;

typedef struct Session {
    SessionFacts facts;
    bool dimmed;
    bool dims_for_idleness;
    bool sets_mode; /* its desktop has yet to say that it has lit the panel */
    Spell spell;
} Session;

/* Owner: one agent's connection. Only desktop.c writes this. */

typedef enum SyncState {
    SYNC_NONE,
    SYNC_DUE,
    SYNC_OPEN,
    SYNC_OVERTAKEN, /* it is open, and there has been cause for another */
} SyncState;

typedef struct DesktopExchange {
    DesktopFacts facts;
    DesktopState state;
    usec_t until;       /* in MOVING and FORCING; 0 if the state has no time */
    SyncState question; /* whether the desktop has caught up */
    double slider;      /* where that is, if it asks; negative if that is unknown */
    uint32_t level;     /* what its slider stands for, if it carries the level */
    usec_t remind_at;   /* when to hand it the level again if it has stalled; or 0 */
    bool was_there;     /* its last frame was at that level */
} DesktopExchange;

/* Owner: one agent's connection, for as long as that takes the picture */

typedef struct Picture {
    uint32_t agent;
    double sent; /* 0 before the first: the session may have been left dark */
    bool is_on_its_way;
    usec_t next_at;
} Picture;

/* Owner: whoever has the display, be that an agent's connection or the console */

typedef struct Display {
    uint32_t agent;
    bool is_console, holds_card;
    bool asking;          /* systemd, about the console */
    ConsoleState console; /* its last answer */

    double hz;          /* as read back; 0 if unknown */
    double usual_hz;    /* the last that was not the low rate */
    double replaced_hz; /* what the low rate replaced; 0 if there is nothing to go back to */
    double given_hz;    /* the last that was asked for */
    double refused_hz;
    usec_t resets_until;
    double asked_hz; /* 0 unless a switch is under way */
    unsigned attempts, setbacks;
    usec_t asked_at, retry_at, reached_at;
} Display;

struct Policy {
    /* This step */
    usec_t now;
    Actions actions;

    Setup setup;
    Curve plain_curve; /* the setup's, before a response shaped it */
    PowerFacts power;
    bool configured, restarted, stopping;
    State saved;
    double to_save[2]; /* the choices that save_at waits with */
    usec_t save_at;    /* 0 if nothing waits */
    Handover handover;
    bool is_saving, saving_fails;

    PowerTrack track;
    Level level;
    Press press;
    Screen screen;
    Light light;
    Rate rate;
    BacklightState backlight;
    Session session;
    DesktopExchange desktop;
    Picture picture;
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

static inline void level_confirm(Policy *p, UndoKind kind) {
    if (p->level.undo == kind)
        p->level.undo = UNDO_NONE;
}

static inline double idle_dim_sec(const Policy *p) {
    return p->power.on_battery ? p->setup.keys.idle_dim_sec_on_battery
                               : p->setup.keys.idle_dim_sec_on_ac;
}

/* Whether the battery has a level of its own, and that applies. */
static inline bool uses_battery_level(const Policy *p) {
    return p->setup.keys.separate_battery_level && p->power.on_battery && !p->track.held;
}

static inline bool awaits_uevent(const Policy *p) {
    return p->backlight.uevent_by > 0;
}

static inline bool power_is_settled(const Policy *p) {
    return p->track.on_battery == p->power.on_battery;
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

/* The lid is closed, or the panel is out of use: as the last answer has it, or by signals alone. */
bool screen_is_shut(const Policy *p);
bool screen_is_said_to_be_shut(const Policy *p);

/* True if this step has brought that answer. Otherwise they ask, until it comes. */
bool screen_await_on(Policy *p);
bool screen_await_lit(Policy *p);

/* ramp.c: gets the backlight to a target, inside the range and never within a dwell. */

void ramp_reset(Policy *p, uint32_t level);
void ramp_start(Policy *p, uint32_t target, double picture, usec_t duration);

/* The picture's share at this moment. It goes by the clock alone, whatever the backlight does. */
double ramp_picture(const Policy *p);

/* Writes once, even if sysfs has the level. */
void ramp_rewrite(Policy *p);
void ramp_hold(Policy *p);
void ramp_displace(Policy *p, uint32_t level);
void ramp_wrote(Policy *p, const Event *event);
void ramp_failed(Policy *p, const Event *event);
void ramp_advance(Policy *p);

/* Whether two levels differ by no more than a desktop's rounding. */
bool ramp_is_near(const Policy *p, uint32_t a, uint32_t b);

/* Whether the backlight has yet to get the target. */
bool ramp_is_owed(const Policy *p);

/* picture.c: has the agent show the ramp's picture, once a frame at most. */

void picture_done(Policy *p, const Event *event);
void picture_gamma_reset(Policy *p, const Event *event);
void picture_advance(Policy *p);

static inline bool picture_has_agent(const Policy *p) {
    return (p->setup.curve.depth > 0 || p->backlight.lease.terms.picture > 0) &&
           p->desktop.facts.takes_picture;
}

static inline bool picture_darkens(const Policy *p) {
    return picture_has_agent(p) && p->desktop.facts.darkens;
}

/* scale.c: when the scale changes, moves each percentage so that its light stays. */

/* Shapes the plain curve by this response, which may be empty. before is the curve that was in use,
 * or NULL if only the saved state tells of it. */
void scale_follow(Policy *p, const Curve *before, const Response *response);

/* feedback.c: learns what each level gives, from the writes that paneld makes anyway. */

#define CONTRADICTIONS_MAX 3 /* a new driver makes one, and a reading that wanders makes many */

/* The saved response if it can be this device's, or else an empty one. */
Response feedback_recall(const Policy *p);
void feedback_note_write(Policy *p, uint32_t level);
bool feedback_is_useful(const Policy *p);

/* Takes what has been learnt into the scale. Call it when the level is about to move anyway. */
void feedback_apply(Policy *p);

/* Notes a step that has just begun, from a screen that had this level. */
void feedback_note_step(Policy *p, uint32_t from_level, double delta, Cause cause);

/* Returns whether the next write has to wait for a reading. */
bool feedback_advance(Policy *p);

/* reading.c: acts on what the driver reads back. */

void reading_hear(Policy *p, const Event *event);

/* lease.c: a level and a rate that a client tries out. They end by themselves, and are not saved.
 */

void lease_take(Policy *p, const Event *event);
void lease_end(Policy *p);
void lease_expire(Policy *p);

/* In place of ramp_advance(), while a lease is held. */
void lease_advance(Policy *p);

/* share.c: the share of the light that the power state leaves. It lies over the brightness. */

bool share_is_set(const Policy *p); /* for any state */
double share_now(const Policy *p);

/* The light that a brightness gives under it; and the brightness that gives a light, up to 100. */
double share_light(const Policy *p, double percent);
double share_percent(const Policy *p, double light);

/* The same, and it lifts the share as far as a light above that of 100 % needs. */
double share_reach(Policy *p, double light);

/* Where a step ends: it is seen, and goes no lower than lowest_light. At the top it moves the
 * share. */
double share_step(Policy *p, double from, double delta, double lowest_light);

/* level.c: the brightness, what of it is saved, and so the level that belongs on the screen. */

/* The brightness, or the level outside the range that somebody has put over it. */
double level_percent(const Policy *p);

/* The brightness with a dim and what the desktop adds; and that, or another writer's level. */
uint32_t level_own(const Policy *p);
uint32_t level_shown(const Policy *p);

/* The picture's share that goes with the shown level. */
double level_picture(const Policy *p);

/* What clients are told. */
double level_reported_percent(const Policy *p);
double level_applied_percent(const Policy *p);
bool level_is_conceded(const Policy *p);

/* Starts a ramp to the shown level, unless that is the target already. */
void level_show(Policy *p, Cause cause, usec_t duration);

void level_configure(Policy *p, bool is_new_device, int32_t found);
void level_choose(Policy *p, double percent, usec_t duration, Cause cause);
bool level_adjust(Policy *p, double delta, usec_t duration, Cause cause);
void level_automate(Policy *p, double percent, usec_t duration, Cause cause);
void level_keep(Policy *p);
void level_dim(Policy *p, usec_t duration, Cause cause);
void level_undim(Policy *p);
void level_make_writable(Policy *p);
void level_reapply(Policy *p);
void level_follow_power(Policy *p, Cause cause);

/* Shows what is on the backlight in place of the brightness; and ends that. */
void level_cover(Policy *p, ForeignState state);
void level_uncover(Policy *p);

/* Takes the level that covers the brightness for the brightness, and perhaps for a choice. */
void level_adopt(Policy *p, Cause cause, bool is_choice);

/* Notes the brightness as it is now, unless an earlier one of this kind is noted; and goes back. */
void level_prepare_undo(Policy *p, UndoKind kind);
void level_undo(Policy *p, UndoKind kind);
void level_advance(Policy *p);

/* spell.c: whether a person is there, and what happened to the level while nobody was. */

bool spell_person_is_there(const Policy *p);
bool spell_is_open(const Policy *p);

/* The screen has been dimmed or covered, and an idle daemon may want this level back. */
void spell_note(Policy *p, uint32_t level);
bool spell_knows(const Policy *p, uint32_t level);

/* Whether the foreign level puts one of those back, which uses up one restore. */
bool spell_take_restore(Policy *p);
void spell_close(Policy *p);

/* Counts the time that a person works. True once they have gone on working at the shown level. */
bool spell_is_outlasted(Policy *p);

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

/* desktop.c: the exchange with the desktop about the level. */

/* Forgets the agent. After a login, another is expected. */
void desktop_reset(Policy *p, bool logs_in);
void desktop_report(Policy *p, const DesktopFacts *facts);
void desktop_ask(Policy *p, const Event *event);
void desktop_expect_writes(Policy *p, const Event *event);
void desktop_caught_up(Policy *p, const Event *event);

/* Another program has written the level that was there already. */
void desktop_saw_same_level(Policy *p);

/* What the desktop's state says of the level that has just been written. */
Writer desktop_explain_write(Policy *p);

/* Has the agent catch up. Until it has, what it last said may be out of date. */
void desktop_question(Policy *p);
void desktop_advance(Policy *p, const Event *event);

static inline bool desktop_has_answered(const Policy *p) {
    return p->desktop.question == SYNC_NONE;
}

static inline bool desktop_asks(const Policy *p) {
    return p->desktop.state == DESKTOP_ASKS;
}

/* Its automatic brightness writes the backlight, so paneld leaves that alone. */
static inline bool desktop_writes_ambient(const Policy *p) {
    return p->desktop.facts.adjusts && !desktop_asks(p);
}

/* request.c: a person's wish for a level, from a client or from the desktop. */

void request_set(Policy *p, double percent, usec_t duration, Cause cause);
void request_set_level(Policy *p, const Event *event);
void request_step(Policy *p, double delta, usec_t duration, Cause cause);

/* Whether this repeats, by the other route, a step that the same key has just made. */
bool request_repeats_press(const Policy *p, bool by_firmware, bool up);

/* writer.c: what another writer's level means. */

void writer_read(Policy *p, uint32_t level);
void writer_uevent(Policy *p, const Event *event);
void writer_advance(Policy *p);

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
void rate_pick(Policy *p, const Event *event);
void rate_follow_plug(Policy *p);
void rate_end_pick(Policy *p);

/* The desktop may be about to go back to its own rate, which is then no person's pick. */
void rate_expect_reset(Policy *p);

/* A compositor may be about to start, and the console may have set its own mode again. */
void rate_recheck(Policy *p, usec_t calm_after);
void rate_hotplug(Policy *p, const Event *event);
void rate_close_card(Policy *p);
void rate_result(Policy *p, const Event *event);
void rate_advance(Policy *p, const Event *event);

/* power.c: the power state, from the plug, the charge, the profile and the holds. */

void power_hear(Policy *p, const Event *event);
void power_hold(Policy *p, const Event *event);
void power_advance(Policy *p);
PowerReason power_reason(const Policy *p);

/* seat.c: the session and its desktop, as they come and go. */

void seat_session(Policy *p, const Event *event);
void seat_switch(Policy *p, const Event *event);
void seat_desktop(Policy *p, const Event *event);
void seat_advance(Policy *p);
