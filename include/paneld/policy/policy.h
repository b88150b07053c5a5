/* SPDX-License-Identifier: MIT */
/*
 * Decides a panel's level and rate. It does no I/O, reads no clock and calls nothing back.
 *
 * The first events are start, session and configure. Levels in sysfs units are integers, and those
 * in percent of the usable range are doubles.
 */
#pragma once

#include "paneld/policy/event.h"

typedef struct Policy Policy;

/* In the order in which they are to be carried out. */
typedef enum Action {
    ACTION_CLOSE_CARD = 1 << 0,    /* which gives the console its own mode back */
    ACTION_WRITE = 1 << 1,         /* level; the very next event is written or write-failed */
    ACTION_MOVE_SLIDER = 1 << 2,   /* of a desktop that asks, to the view's slider */
    ACTION_HAND_LEVEL = 1 << 3,    /* have a desktop that carries the level write the slider's */
    ACTION_HAND_OVER = 1 << 4,     /* the view's handover; answered by handed-over */
    ACTION_SAVE = 1 << 5,          /* the view's saved state; answered by saved */
    ACTION_SET_RATE = 1 << 6,      /* the view's goal; answered by rate */
    ACTION_ASK_SCREEN = 1 << 7,    /* answered by screen, with facts no older than this */
    ACTION_ASK_CONSOLE = 1 << 8,   /* answered by console */
    ACTION_SENSOR_NEED = 1 << 9,   /* the view's need has changed; answered by sensor */
    ACTION_SYNC_DESKTOP = 1 << 10, /* answered by caught-up, however late that is */
    ACTION_SET_PICTURE = 1 << 11,  /* the view's sent_picture; answered by picture, likewise */
    ACTION_RESET_GAMMA = 1 << 12,  /* of the console; answered by gamma-reset */
    ACTION_POWER_NEED = 1 << 13,   /* the view's need has changed; what it brings comes as power */
    ACTION_READ_BACK = 1 << 14,    /* answered at once by reading */
} Action;

typedef enum Cause {
    CAUSE_RESTORE,
    CAUSE_REQUEST,
    CAUSE_HOTKEY,
    CAUSE_PROGRAM,
    CAUSE_FIRMWARE,
    CAUSE_FLOOR,
    CAUSE_AUTOMATIC,
    CAUSE_DIM,
    CAUSE_UNDIM,
    CAUSE_POWER,
    CAUSE_DESKTOP,
    CAUSE_TRIAL,
    CAUSE_POWER_STATE,
    CAUSE_HOLD,

    /* The reasons that a desktop gives */
    CAUSE_DESKTOP_KEY,
    CAUSE_DESKTOP_SLIDER,
    CAUSE_DESKTOP_DIM,
    CAUSE_DESKTOP_AMBIENT,
    CAUSE_DESKTOP_HDR,
    CAUSE_DESKTOP_PICK,

    /* What another program's write turns out to be */
    CAUSE_PROGRAM_CHOSE,
    CAUSE_PROGRAM_UNATTENDED,
    CAUSE_PROGRAM_PUT_BACK,
    CAUSE_PROGRAM_SHUT,
    CAUSE_PROGRAM_SAME_PRESS,
    CAUSE_PROGRAM_ADOPTED,
    CAUSE_COUNT,
} Cause;

static inline bool cause_is_programs(Cause cause) {
    return cause == CAUSE_PROGRAM || cause >= CAUSE_PROGRAM_CHOSE;
}

/* Whether automatic brightness may learn from such a change. */
static inline bool cause_teaches(Cause cause) {
    return cause == CAUSE_REQUEST || cause == CAUSE_HOTKEY || cause == CAUSE_DESKTOP_KEY ||
           cause == CAUSE_DESKTOP_SLIDER || cause == CAUSE_PROGRAM_CHOSE ||
           cause == CAUSE_PROGRAM_ADOPTED;
}

/* Where the exchange with the desktop stands. desktop.c draws how these follow each other. */
typedef enum DesktopState {
    DESKTOP_UNHEARD,    /* there is no agent */
    DESKTOP_AWAITED,    /* nor is there yet, in a graphical session that has just begun */
    DESKTOP_PLAIN,      /* it keeps no level of its own, and writes like any program */
    DESKTOP_ASKS,       /* it never writes */
    DESKTOP_ECHOES,     /* it writes back what it sees, and a level of its own for new monitors */
    DESKTOP_ECHO_DUE,   /* and has cause to, until it has caught up */
    DESKTOP_CHOICE_DUE, /* or is about to write what a person has chosen */
    DESKTOP_CARRIES,    /* it trusts its slider, and writes what that says */
    DESKTOP_MOVING,     /* and is on its way there */
    DESKTOP_DIMMING,    /* or dims for idleness */
    DESKTOP_FORCING,    /* it writes levels that nobody wants */
} DesktopState;

/* A change of the level or, if hz is not 0, of the rate. */
typedef struct Change {
    Cause cause;
    uint32_t level;
    double hz;
    double picture; /* in percent; 0 where it is not part of the change */
    bool is_step;
} Change;

typedef struct Actions {
    unsigned todo; /* a set of Action */
    uint32_t level;
    usec_t wake_at; /* for the next timer event, in place of any earlier time; may be USEC_NEVER */
    Change changes[8];
    size_t change_count;
    Cause verdict; /* on another writer's last level; CAUSE_RESTORE if there is none */
    DesktopState desktop_was, desktop_is;
} Actions;

Policy *policy_new(void);
void policy_free(Policy *p);
Actions policy_step(Policy *p, usec_t now, const Event *event);

typedef enum LevelStatus {
    LEVEL_FINE,
    LEVEL_NO_BACKLIGHT,
    LEVEL_FAILING,
    LEVEL_DESKTOP_ADJUSTS,
    LEVEL_CONCEDED,
    LEVEL_WAITS_FOR_SCREEN,
} LevelStatus;

typedef enum LightStatus {
    LIGHT_OFF,
    LIGHT_NO_BACKLIGHT,
    LIGHT_OTHER_ADJUSTER,
    LIGHT_SCREEN_OFF,
    LIGHT_DIMMED,
    LIGHT_ON_HOLD,
    LIGHT_CHECKING_ZERO,
    LIGHT_NO_READING,
    LIGHT_UNSURE,
    LIGHT_FALLING,
    LIGHT_HELD,
    LIGHT_WAITING,
    LIGHT_PROGRAM_SET,
    LIGHT_CHOSEN,
    LIGHT_FOLLOWING,
} LightStatus;

/* What has become of the last level that a person set. */
typedef enum Learning {
    LEARNING_NONE,
    LEARNING_PENDING,
    LEARNING_DONE,
    LEARNING_SET_ASIDE,
    LEARNING_UNHEARD,
    LEARNING_LIGHT_PASSED,
} Learning;

typedef enum RateStatus {
    RATE_LEFT_ALONE,
    RATE_RELEASED,
    RATE_VARIABLE,
    RATE_REACHED,
    RATE_PICKED,
    RATE_UNSTEADY,
    RATE_REFUSED,
    RATE_IGNORED,
    RATE_OVERRULED,
    RATE_AGENT_STUCK,
    RATE_DESKTOP_FAULT,
    RATE_DESKTOP_HOLDS,
    RATE_NO_AGENT,
    RATE_OUTPUT_OFF,
    RATE_SCREEN_OFF,
    RATE_DISPLAY_MANAGER,
    RATE_SYSTEMD_SILENT,

    RATE_SETTLING, /* this and the following pass by themselves */
    RATE_BOOTING,
    RATE_SEAT_BUSY,
    RATE_CHANGING,
} RateStatus;

typedef enum SensorNeed {
    SENSOR_UNUSED,
    SENSOR_WATCHED, /* to say what is missing */
    SENSOR_CLAIMED,
} SensorNeed;

typedef enum PowerState {
    POWER_AC,
    POWER_BATTERY,
    POWER_SAVER,
} PowerState;

typedef enum PowerReason {
    POWER_BY_PLUG,
    POWER_BY_CHARGE,
    POWER_BY_PROFILE,
    POWER_UNSTEADY, /* the plug says battery, and that has to last first */
} PowerReason;

/* A set of what the daemon is to find out, beyond the plug. */
typedef enum PowerNeed {
    NEED_PROFILE = 1 << 0,
    NEED_CHARGE = 1 << 1,
    NEED_POLL = 1 << 2, /* of the charge, which may fall with no event */
} PowerNeed;

typedef struct PolicyView {
    const State *saved; /* until the next step */
    const Curve *curve; /* likewise: that of the setup, as the driver's response has shaped it */
    Handover handover;
    bool stopping, saving_fails;

    LevelStatus level_status;
    double percent; /* which a dim does not lower */
    uint32_t level, applied_level;
    double picture, sent_picture; /* in percent: what goes with level, and how far it has come */
    double darkest_picture;       /* that the scale, or a lease, calls for */
    bool dimmed, leased;
    bool is_foreign;       /* another writer has set the level */
    uint32_t idle_dim_sec; /* for the present power source */

    DesktopState desktop;
    double slider;         /* the brightness that the desktop's slider is to show */
    uint32_t slider_level; /* and the level of that */

    LightStatus light_status;
    Learning learning;
    SensorNeed sensor_need;
    double lux; /* that the level is meant for; negative if there is none */

    PowerState power_state;
    PowerReason power_reason;
    usec_t power_wait; /* for which an unsteady source has to stay off */
    unsigned power_need;
    double light_share; /* in percent */
    bool held;

    RateStatus rate_status;
    RefreshMode mode;
    double hz, goal_hz;
    double replaced_hz; /* to put back if paneld goes */
    bool on_trial, through_agent;
    bool lacks_trial; /* so the low rate is not used, whatever the mode */
} PolicyView;

PolicyView policy_view(const Policy *p);
