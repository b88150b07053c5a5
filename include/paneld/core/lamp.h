/* SPDX-License-Identifier: MIT */
/*
 * All that is decided about one backlight: takes events to the level, and its result to the dimmer.
 *
 * After each event the caller asks for two moments. At lamp_look_at() it finds out whether the
 * screen is lit, and answers with lamp_screen_is(). At lamp_write_at() it writes the dimmer's next
 * level, and answers with lamp_wrote() or lamp_failed().
 */
#pragma once

#include "paneld/core/dimmer.h"
#include "paneld/core/echoes.h"
#include "paneld/core/fight.h"
#include "paneld/core/level.h"

typedef enum Screen {
    SCREEN_LIT,
    SCREEN_DARK,
    SCREEN_DARK_UNTIL_TOLD, /* an event will tell of the light */
} Screen;

typedef enum Writer {
    WRITER_UNKNOWN, /* no event has told */
    WRITER_PROGRAM, /* SOURCE=sysfs */
    WRITER_HOTKEY,  /* firmware, at a key press */
    WRITER_DEPUTY,  /* a desktop, on its way to a level that paneld gave it */
} Writer;

/* Why a write is owed, in rising order of its claim on a dark screen. */
typedef enum Debt {
    DEBT_NONE,
    DEBT_IF_LIT,   /* a precaution, which a dark screen does not need */
    DEBT_ONCE_LIT, /* paneld's own */
    DEBT_NOW,      /* a client asked, or the screen was seen lit */
} Debt;

/* While a desktop is known to write a level that nobody asked for. */
typedef struct Distrust {
    usec_t until;
    bool of_all; /* or only of the first level that it writes */
    bool has_raw;
    uint32_t raw;
} Distrust;

typedef struct Lamp {
    Level level;
    Dimmer dimmer;
    usec_t ramp_duration;
    uint32_t aimed_at; /* the shown level, as the dimmer was last told it */
    Debt debt;

    Echoes echoes;
    unsigned truncations; /* echoes one under the present target */
    Distrust distrust;
    Fight fight;
    bool unjudged; /* another program wrote dimmer.seen; what that means depends on the screen */
    Level before_judged;
    usec_t judged_at;

    usec_t looked_at, look_again_at;
    unsigned dark_looks;
    usec_t asleep_until; /* between logind's two signals, with a limit in case it dies */
    bool session_idle;
    bool standing_back; /* the desktop adjusts the level itself */
} Lamp;

/* What the next daemon must know if the light is not on the saved level. */
typedef struct Handover {
    bool present, dimmed;
    uint32_t raw;
    double percent;
} Handover;

/* Starts on raw, the present content of sysfs, which counts as chosen if it is in the range. */
void lamp_init(Lamp *lamp, usec_t now, uint32_t raw, LevelRules rules, usec_t dwell,
               usec_t ramp_duration);

/* If the range moves, ramps to the same percentage of the new one. */
void lamp_configure(Lamp *lamp, usec_t now, LevelRules rules, usec_t dwell, usec_t ramp_duration);

/* Heads for percent because a client asked, even if the screen is off. */
void lamp_request(Lamp *lamp, usec_t now, double percent, usec_t duration);

/* The target of a relative request. Returns false if there is nowhere to go that way. */
bool lamp_adjusted(Lamp *lamp, usec_t now, double delta, double *ret);
void lamp_dim(Lamp *lamp, usec_t now, bool dimmed);
void lamp_reapply(Lamp *lamp, usec_t now);

/* These head for percent once the screen is lit: a saved choice, or the level for the light. */
void lamp_recall(Lamp *lamp, usec_t now, double percent);
void lamp_automate(Lamp *lamp, usec_t now, double percent, usec_t duration);

/* Takes in what sysfs holds: for each uevent, and before each write. Returns whether that is news.
 */
bool lamp_observe(Lamp *lamp, usec_t now, uint32_t raw, Writer writer);

/* For that long, undoes what other programs write. */
void lamp_distrust(Lamp *lamp, usec_t now, usec_t duration, bool of_all);

/* GNOME has set up its monitors, and writes the level that it last set itself: about now. */
void lamp_undo_desktop_reset(Lamp *lamp, usec_t now);
void lamp_stand_back(Lamp *lamp, usec_t now, bool standing_back);
void lamp_session_is(Lamp *lamp, bool idle);

/* Firmware may change the duty behind sysfs when the adapter changes or the screen comes on. */
void lamp_adapter_changed(Lamp *lamp, usec_t now);
void lamp_screen_came_on(Lamp *lamp, usec_t now);
void lamp_sleep(Lamp *lamp, usec_t now);
void lamp_resume(Lamp *lamp, usec_t now, uint32_t raw);

/* Ends a dim, and cuts a ramp short so that the next write is its last. */
void lamp_wind_up(Lamp *lamp, usec_t now);
Handover lamp_hand_over(const Lamp *lamp);

/* After a restart, which changes no brightness but ends a dim. */
void lamp_take_over(Lamp *lamp, usec_t now, double saved_percent, Handover handover);

usec_t lamp_look_at(const Lamp *lamp, usec_t now);
void lamp_screen_is(Lamp *lamp, usec_t now, Screen screen);
bool lamp_waits_for_light(const Lamp *lamp);

usec_t lamp_write_at(const Lamp *lamp, usec_t now);
void lamp_wrote(Lamp *lamp, usec_t now, uint32_t raw);
void lamp_failed(Lamp *lamp, usec_t now, uint32_t seen);
