/* SPDX-License-Identifier: MIT */
/*
 * What the person wants, by the manual's words. The story says what really happens, and this works
 * out what belongs on the screen and on disk. It sees nothing of the policy but the backlight and
 * the saved state, and takes no constant from it.
 */
#pragma once

#include "paneld/limits/settings.h"

#define MSEC(count) ((count)*USEC_PER_MSEC)
#define SEC(count) ((count)*USEC_PER_SEC)

struct World;

/* Why a check cannot be made. After one of these, the person sets a level anew at the next rest. */
typedef enum Excuse {
    EXCUSE_NONE,
    EXCUSE_NO_AGENT,   /* a program wrote unasked, and nothing could tell paneld so */
    EXCUSE_OVERLAP,    /* two things happened before the news of the first had arrived */
    EXCUSE_PUT_BACK,   /* a person chose a level that an idle daemon might have put back */
    EXCUSE_ABOVE_KWIN, /* a program wrote where KWin may write, while PowerDevil is first */
    EXCUSE_LIGHT,      /* the level was changed while the light's own change was due */
    EXCUSE_RESTART,    /* the daemon or the agent went while another program had dimmed */
    EXCUSE_COUNT,
} Excuse;

/* For each rule, without an agent and with one. EXCUSE_NONE counts the checks that were made. */
typedef struct Tally {
    uint64_t checks[2][11][EXCUSE_COUNT];
} Tally;

/* A percentage, as exactly as a person can know it. low is negative if there is none. */
typedef struct Span {
    double low, high;
} Span;

#define NO_COVER UINT32_MAX

typedef struct Wish {
    Span percent, chosen[2];
    int rule; /* that speaks of the last thing to have happened to the level */
    bool dimmed, dims_for_idleness;
    usec_t chosen_at;
    usec_t fade_until, slow_until; /* the screen may be on its way, and surely is */

    /* Another program's level that is no choice. */
    uint32_t cover;
    bool cover_is_meant, cover_is_in_dim;
    usec_t worked;  /* by the person, since the last dim or cover */
    Span noted[64]; /* in levels */
    size_t noted_count;

    Span choices[64]; /* since the last rest, and those that stood then */
    size_t choice_count;

    /* Automatic brightness. */
    bool automatic;
    double room, set_for; /* in lux; set_for is negative if paneld cannot know the light */
    double learnt[256];   /* each that has been saved, since one that was replaced can come back */
    size_t learnt_count;
    bool teaches; /* the last choice is to be learnt for this room */

    double share; /* of the light, by the power state */
    bool held;

    RefreshMode mode;
    double picked_hz; /* or 0 */
    bool mode_is_chosen, confirmed, released;
    unsigned rate_changes_by_hand;

    Excuse excuse;
    bool lacked_agent; /* when the excuse arose */
} Wish;

bool span_has(Span span, double percent);
uint32_t wish_level_at(const struct World *w, double percent);
double wish_percent_at(const struct World *w, double level);

/* A light is the level that would give it with a full picture. */
double wish_seen_light(const struct World *w, uint32_t level);
bool wish_is_plain(const struct World *w);
bool wish_follows_light(const struct World *w);
bool wish_light_is_due(const struct World *w);
bool wish_may_be_put_back(const struct World *w, uint32_t level);

void wish_excuse(struct World *w, Excuse excuse);
void wish_set(struct World *w, double percent, usec_t duration);
void wish_step(struct World *w, double steps, usec_t duration);
void wish_show(struct World *w, double percent); /* a desktop's automatic level */
void wish_fade(struct World *w, usec_t longest); /* paneld may move by itself */
void wish_blur(struct World *w);
void wish_dim(struct World *w, bool dimmed);

/* A person writes past paneld; or a program does, while nobody is there. */
void wish_write(struct World *w, uint32_t level, bool teaches);
void wish_slide(struct World *w, uint32_t level);
void wish_cover(struct World *w, uint32_t level);
void wish_uncover(struct World *w);
void wish_input(struct World *w, usec_t duration);

void wish_rescale(struct World *w, double lowest_before);

/* A choice over the top of a share lifts that, and only climb_to_full_light() follows it there. */
bool wish_lifts_share(const struct World *w, uint32_t level);
void wish_share(struct World *w);
void wish_power(struct World *w);
void wish_automatic(struct World *w, bool on);
void wish_session_ends(struct World *w);
void wish_boot(struct World *w);

/* The light that may be on the screen at rest. Afterwards the model takes what it finds there. */
void wish_expect(struct World *w, double *ret_lowest, double *ret_highest);
void wish_narrow(struct World *w);
