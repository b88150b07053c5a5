/* SPDX-License-Identifier: MIT */
/* All that the policy can be told. docs/scenarios.md has each event's text form. */
#pragma once

#include "paneld/policy/state.h"

typedef enum EventKind {
    /* The daemon */
    EVENT_START,
    EVENT_CONFIGURE,
    EVENT_TIMER,
    EVENT_STOP,

    /* The machine */
    EVENT_UEVENT, /* of the backlight, with a SOURCE */
    EVENT_POWER,
    EVENT_LID,
    EVENT_SLEEP,
    EVENT_HOTPLUG,
    EVENT_SENSOR,

    /* The seat */
    EVENT_SESSION,
    EVENT_SEAT, /* the VT has changed, or the boot has ended */
    EVENT_DESKTOP,
    EVENT_ASK, /* a person has used the desktop's own controls */
    EVENT_EXPECT_WRITES,

    /* Clients */
    EVENT_SET,
    EVENT_ADJUST,
    EVENT_DIM,
    EVENT_UNDIM,
    EVENT_REAPPLY,
    EVENT_AUTO,
    EVENT_FORGET,
    EVENT_MODE,
    EVENT_TRY,
    EVENT_RELEASE,
    EVENT_LEASE,
    EVENT_SET_LEVEL,
    EVENT_PICK, /* a rate */
    EVENT_HOLD,

    /* The results of actions */
    EVENT_WRITTEN,
    EVENT_WRITE_FAILED,
    EVENT_READING,
    EVENT_SCREEN,
    EVENT_CONSOLE,
    EVENT_RATE,
    EVENT_CAUGHT_UP,
    EVENT_PICTURE,
    EVENT_GAMMA_RESET,
    EVENT_SAVED,
    EVENT_HANDED_OVER,

    EVENT_KIND_COUNT,
} EventKind;

/* For the next daemon in this boot, if the backlight is not on the saved level. */
typedef struct Handover {
    bool present;
    bool passing; /* what is on the backlight was not meant to stay */
    double percent;
    bool gamma_is_dark; /* or may be, and a console would keep that */
} Handover;

typedef enum PowerProfile {
    PROFILE_NONE, /* or a balanced one */
    PROFILE_SAVER,
    PROFILE_PERFORMANCE,
} PowerProfile;

typedef struct PowerFacts {
    bool on_battery;
    uint32_t adapters; /* one bit for each that is online */
    double charge;     /* of all batteries, in percent; 0 if it is unknown */
    PowerProfile profile;
} PowerFacts;

typedef struct Start {
    State saved;
    Handover handover;
    bool restarted; /* an earlier daemon had the panel in this boot, and has just ended */
    PowerFacts power;
} Start;

/* The backlight device, and what the panel's limits and settings come to. */
typedef struct Setup {
    uint32_t device; /* another number for each backlight that appears; 0 without one */
    Curve curve;
    uint32_t max_brightness;
    usec_t dwell;
    bool reads_back;      /* its actual_brightness may tell what a level gives */
    double least_reading; /* that stands for the panel's rated floor; or 0 */
    PolicySettings keys;

    double native_hz, low_hz, battery_hz, saver_hz; /* as in Rates */
    bool low_is_listed, low_needs_trial, low_lacks_yes;
} Setup;

static inline usec_t setup_ramp(const Setup *setup) {
    return (usec_t)(setup->keys.ramp_ms * USEC_PER_MSEC);
}

static inline usec_t setup_dim_fade(const Setup *setup) {
    return (usec_t)(setup->keys.dim_fade_ms * USEC_PER_MSEC);
}

typedef struct SessionFacts {
    uint32_t id; /* another number for each that becomes active at the seat; 0 without one */
    bool graphical, idle_inhibited;
    bool vacant; /* nobody is logged in at the seat, which may show a login screen */
} SessionFacts;

/* What the agent at the seat says. The interface's manual page explains each fact. */
typedef struct DesktopFacts {
    uint32_t id;                  /* of its connection; 0 without an agent */
    char owner[STATE_OWNER_SIZE]; /* under which a replaced rate is saved */
    double hz;                    /* 0 if the panel is off, or unknown to it */
    bool off, variable, hold, fault;
    uint32_t layout_serial;
    uint32_t reset_serial; /* moves on when it may reset the rate; 0 if it cannot say */
    bool adjusts, other_adjuster;
    bool idle, watches_input, no_input;

    /* It wants to be told the picture's share; it can show that; and does so by the gamma ramp. */
    bool takes_picture, darkens, uses_gamma;

    /* How its level reaches the backlight. */
    bool asks, carries_level, echoes, forces;

    /* What it wants, if it asks or carries. */
    bool has_slider, moves_slider, dims;
    double slider; /* in percent of its travel */
    double offset; /* which its automatic brightness adds to the slider */
    double boost;  /* a factor for the light, less 1 */
} DesktopFacts;

typedef enum Control {
    CONTROL_SLIDER,
    CONTROL_KEY,
    CONTROL_OWN, /* either, on a desktop that writes the outcome itself */
} Control;

typedef struct Ask {
    Control control;
    double value; /* the slider's position, or a number of steps */
} Ask;

typedef struct ScreenFacts {
    bool dpms_off, disabled, backlight_off, lid_closed;
} ScreenFacts;

typedef enum SensorState {
    SENSOR_MISSING,
    SENSOR_PRESENT,
    SENSOR_REFUSED,
    SENSOR_READING,
} SensorState;

typedef struct SensorFacts {
    SensorState state;
    double lux; /* while reading */
} SensorFacts;

/* What systemd says of desktops that may be about to take the card. */
typedef enum ConsoleState {
    CONSOLE_FREE,
    CONSOLE_BOOTING,
    CONSOLE_DISPLAY_MANAGER,
    CONSOLE_UNKNOWN,
} ConsoleState;

/* An agent reports the rate by itself, so the rest of this is for the console. */
typedef struct RateResult {
    bool refused;
    double before_hz, after_hz; /* 0 if they could not be read */
    bool held;                  /* the card stays open, since the mode is not the console's own */
} RateResult;

typedef enum LeasedRate {
    LEASED_RATE_NONE, /* it stays with the refresh mode */
    LEASED_RATE_TOP,  /* the one that the low rate replaces */
    LEASED_RATE_LOW,
} LeasedRate;

/* What a client wants to see for a few seconds. The level may lie outside the range. */
typedef struct LeaseTerms {
    uint32_t level;
    LeasedRate rate;
    double picture; /* in percent; 0 for a full one */
} LeaseTerms;

/* What the driver says that it shows. */
typedef struct Reading {
    bool is_known;
    uint32_t value;
} Reading;

#define LEVEL_UNKNOWN (-1)

typedef struct Event {
    EventKind kind;
    int32_t level; /* what the backlight's brightness file holds now, or LEVEL_UNKNOWN */
    union {
        Start start;
        Setup setup;
        PowerFacts power;
        SessionFacts session;
        DesktopFacts desktop;
        Ask ask;
        ScreenFacts screen;
        SensorFacts sensor;
        ConsoleState console;
        RateResult rate;
        LeaseTerms lease;
        Reading reading;
        RefreshMode mode;
        double hz;
        bool on;     /* for auto, try, hold and sleep; for the lid, that it is closed */
        bool hotkey; /* for a uevent; otherwise SOURCE is sysfs */
        bool busy;   /* for write-failed: somebody else has the backlight */
        bool failed; /* for saved, handed-over and gamma-reset */
        struct {
            double percent; /* for adjust, a difference; for set-level, a level */
            usec_t duration;
        };
    };
} Event;
