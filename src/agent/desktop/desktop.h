/* SPDX-License-Identifier: MIT */
/* What the agent needs of a desktop. Calls block, for DESKTOP_PATIENCE at most: the daemon does not
 * wait for the agent. */
#pragma once

#include <limits.h>
#include <sys/queue.h>

#include "paneld/linux/bus-names.h"
#include "paneld/linux/bus.h"
#include "paneld/linux/loop.h"

#define DESKTOP_PATIENCE (10 * USEC_PER_SEC)

typedef struct ViewOutput {
    char name[OUTPUT_NAME_SIZE];
    double hz; /* 0 while it is off */
    bool variable;
    bool is_mirrored; /* as far as the back end's own reading tells */
} ViewOutput;

/* What a desktop says of itself at one moment. */
typedef struct View {
    ViewOutput outputs[32];
    size_t count;

    bool auto_brightness;  /* it adjusts to ambient light */
    const char *extension; /* the state of the add-on that its slider needs, or NULL */
    const char *hold;      /* why no rate may be set now, or NULL */
    usec_t hold_until;     /* when that ends with no event, or 0 */
} View;

/* Ignores an output whose name or rate cannot be reported. */
void view_add(View *view, const char *name, double hz, bool variable);

/* This output has a mode that the desktop does not list, and that a switch would lose for good. */
void view_note_custom_mode(View *view, const char *name);
const ViewOutput *view_find(const View *view, const char *name);

/* Whether text means nothing but itself in any desktop's command language. */
bool is_plain_word(const char *text);

/* Finds the listed mode that is nearest to a rate. Start with {.wanted_hz = ...}. */
typedef struct Nearest {
    double wanted_hz, best_hz;
} Nearest;

/* Returns whether a mode of this rate is near enough, and the best so far. */
bool nearest_consider(Nearest *nearest, double hz);

/* For set_rate() to return. */
int error_output_off(sd_bus_error *error, const char *output);
int error_not_listed(sd_bus_error *error, double hz);
int error_refused(sd_bus_error *error, const char *reason);

/* Says what a negative errno from a back end means, as a clause. */
const char *desktop_strerror(int error);

/* What a desktop does about the panel's level. org.paneld.Panel1(5) explains each of these. */
typedef struct Levels {
    bool asks, carries_level, echoes, forces;
    bool has_slider, moves_slider, dims;
    double slider, offset, boost;
} Levels;

/* What the daemon last said of the one panel's backlight. */
typedef struct Served {
    bool daemon_runs;
    bool wants_shade;             /* for any panel */
    char backlight[NAME_MAX + 1]; /* empty if there is none, or more than one panel */
    uint32_t max_brightness;
} Served;

/* What a time without input is waited for. */
typedef enum Watch {
    WATCH_INPUT, /* to tell whether a person is there; a video makes no difference */
    WATCH_DIM,
    WATCH_COUNT,
} Watch;

/* What a back end is given, and how it tells of events. */
typedef struct Listener Listener;
struct Listener {
    sd_event *event;
    sd_bus *system_bus;
    void (*changed)(Listener *listener);   /* the view may have changed */
    void (*reapplied)(Listener *listener); /* so it may, and the panel may have been lit afresh */
    void (*idle)(Listener *listener, Watch watch, bool expired);
    void (*gone)(Listener *listener); /* the desktop has ended */

    void (*levels_changed)(Listener *listener);

    /* A person has used the desktop's controls. The arguments are those of the daemon's Ask. */
    void (*asked)(Listener *listener, const char *control, double value);
};

/* A connection to a running desktop. It is the first member of its back end's own struct. */
typedef struct Desktop {
    const struct BackEnd *back_end;
    Listener *listener;
    Levels levels;
    Served served;
    uint32_t reloads;    /* of its configuration, as far as the last reading knows */
    bool misses_reloads; /* it has them, and does not tell */
    LIST_HEAD(, WaitingCall) waiting_calls;
} Desktop;

typedef struct BackEnd {
    const char *name;
    size_t size; /* of that struct, which starts out zeroed */
    bool dims_by_itself;
    const struct Shading *shading; /* NULL if this build lacks what it needs */

    /* Returns false if this desktop is not running. close() follows in either case. */
    bool (*open)(Desktop *desktop);
    void (*close)(Desktop *desktop);
    int (*read)(Desktop *desktop, View *ret);

    /* Changes nothing but the rate of this output, to that of a mode which the desktop lists. */
    int (*set_rate)(Desktop *desktop, const char *output, double hz, sd_bus_error *error);

    /* Starts to tell when there has been no input for this long, and when there is some again; 0
     * stops. Returns NULL, or why it cannot. */
    const char *(*watch_idle)(Desktop *desktop, Watch watch, uint32_t ms);

    /* Replies to the call once the desktop has dealt with all so far, and its news is reported. */
    void (*sync)(Desktop *desktop, sd_bus_message *call);

    /* The rest is optional, and does not wait for the desktop to act. */
    void (*follow_daemon)(Desktop *desktop);             /* served has changed */
    int (*set_slider)(Desktop *desktop, double percent); /* while it asks */
    int (*set_level)(Desktop *desktop, uint32_t level,
                     uint32_t max_brightness); /* while it carries */
} BackEnd;

extern const BackEnd back_end_sway, back_end_hyprland, back_end_niri, back_end_wlroots,
    back_end_kde, back_end_gnome, back_end_cinnamon, back_end_x11;

/* Returns NULL if no desktop of this kind is running. */
Desktop *desktop_open(const BackEnd *back_end, Listener *listener);
void desktop_close(Desktop *desktop);

/* Tells the listener of a change, other than the slider's alone. */
void desktop_set_levels(Desktop *desktop, Levels levels);

/* Some desktops answer before they act. Reads until the output has this rate, or returns -ENOTSUP
 * once the desktop has answered many times that it has not. */
int desktop_await_rate(Desktop *desktop, const char *output, double hz);

/* Sets the rate, and awaits it. After a failure, error is set. */
int desktop_switch_rate(Desktop *desktop, const char *output, double hz, sd_bus_error *error);
