/* SPDX-License-Identifier: MIT */
#include "history.h"

#include <stdio.h>

#include "paneld/linux/loop.h"
#include "paneld/policy/event-text.h"
#include "paneld/util/text.h"

#define RUN_PAUSE_MAX (60 * USEC_PER_SEC)
#define ENTRY(history, i) (history)->entries[(i) % ARRAY_SIZE((history)->entries)]

/* Clients know the coarser causes, which are those of release 0.3. */
static const struct {
    Cause known_as;
    const char *words;
} level_causes[CAUSE_COUNT] = {
    [CAUSE_RESTORE] = {CAUSE_RESTORE, "paneld put back the level that you had"},
    [CAUSE_REQUEST] = {CAUSE_REQUEST, "paneld was asked for it"},
    [CAUSE_HOTKEY] = {CAUSE_HOTKEY, "you pressed a brightness key that the firmware handles"},
    [CAUSE_PROGRAM] = {CAUSE_PROGRAM, "another program wrote it"},
    [CAUSE_FIRMWARE] = {CAUSE_FIRMWARE, "the firmware changed it unasked"},
    [CAUSE_FLOOR] = {CAUSE_FLOOR, "paneld keeps the level between the panel's floor and ceiling"},
    [CAUSE_AUTOMATIC] = {CAUSE_AUTOMATIC, "automatic brightness followed the room's light"},
    [CAUSE_DIM] = {CAUSE_DIM, "the screen was dimmed, as when you are away"},
    [CAUSE_UNDIM] = {CAUSE_UNDIM, "the dim ended"},
    [CAUSE_POWER] = {CAUSE_POWER,
                     "this power source has a level of its own (SeparateBatteryLevel)"},
    [CAUSE_DESKTOP] = {CAUSE_DESKTOP, "the desktop wrote a level of its own"},
    [CAUSE_TRIAL] = {CAUSE_TRIAL, "panelctl calibrate or measure tried it out"},
    [CAUSE_POWER_STATE] = {CAUSE_POWER,
                           "the power state changed, and has a share of the light of its own"},
    [CAUSE_HOLD] = {CAUSE_REQUEST, "a hold began or ended"},
    [CAUSE_DESKTOP_PICK] = {CAUSE_DESKTOP, NULL},
    [CAUSE_DESKTOP_KEY] = {CAUSE_DESKTOP, "you pressed the desktop's brightness key"},
    [CAUSE_DESKTOP_SLIDER] = {CAUSE_DESKTOP, "you used the desktop's slider or keys"},
    [CAUSE_DESKTOP_DIM] = {CAUSE_DIM, "the desktop dimmed the screen, since you were idle"},
    [CAUSE_DESKTOP_AMBIENT] = {CAUSE_DESKTOP,
                               "the desktop's automatic brightness followed the room's light"},
    [CAUSE_DESKTOP_HDR] = {CAUSE_DESKTOP,
                           "the desktop changed the room that it makes for HDR content"},
    [CAUSE_PROGRAM_CHOSE] = {CAUSE_PROGRAM,
                             "another program wrote it while you were there, so it is your choice"},
    [CAUSE_PROGRAM_UNATTENDED] =
        {CAUSE_PROGRAM, "another program wrote it while nobody was there, so it is not saved"},
    [CAUSE_PROGRAM_PUT_BACK] = {CAUSE_PROGRAM,
                                "another program put back a level from while you were away"},
    [CAUSE_PROGRAM_SHUT] =
        {CAUSE_PROGRAM, "another program wrote it while the panel was shut, so it does not stay"},
    [CAUSE_PROGRAM_SAME_PRESS] = {CAUSE_PROGRAM,
                                  "one press of a key made a second step, which does not stay"},
    [CAUSE_PROGRAM_ADOPTED] = {CAUSE_PROGRAM,
                               "you went on working at this level, so it is now your choice"},
};

static const char *const rate_words[CAUSE_COUNT] = {
    [CAUSE_RESTORE] = "paneld set the rate that the refresh mode calls for",
    [CAUSE_REQUEST] = "you chose a refresh mode or a rate, or began a trial",
    [CAUSE_POWER] = "the adapter was plugged in or pulled",
    [CAUSE_DESKTOP] = "the desktop or the console set another mode",
    [CAUSE_POWER_STATE] = "the power state changed",
    [CAUSE_HOLD] = "a hold began or ended",
    [CAUSE_DESKTOP_PICK] = "it was picked in the desktop",
    [CAUSE_TRIAL] = "panelctl calibrate or measure tried it out",
};

const char *const learning_words[] = {
    [LEARNING_NONE] = "",
    [LEARNING_PENDING] = "; it is learnt once the light has proved steady",
    [LEARNING_DONE] = "; it was learnt",
    [LEARNING_SET_ASIDE] = ("; it was not learnt, since it goes against what you chose in other "
                            "light. Choose it again next time, and it counts"),
    [LEARNING_UNHEARD] =
        "; it was not learnt, since the screen was off or the sensor was not being heard",
    [LEARNING_LIGHT_PASSED] = "; your last choice was not learnt, since its light did not last",
};

static void await_learning(History *h, HistoryEntry *entry) {
    if (entry->change.hz > 0 || !cause_teaches(entry->change.cause))
        return;
    if (h->pending)
        h->pending->learning = LEARNING_NONE;
    h->pending = entry;
}

static void take_verdict(History *h, Cause verdict) {
    for (size_t i = h->count; i-- > h->count - MIN(h->count, ARRAY_SIZE(h->entries));) {
        if (ENTRY(h, i).cause == CAUSE_PROGRAM || ENTRY(h, i).cause == verdict) {
            ENTRY(h, i).change.cause = verdict;
            await_learning(h, &ENTRY(h, i));
            return;
        }
    }
}

/* Somebody else's ramp, a drag of a slider, a run of steps and a calibration each make one entry.
 */
static bool continues_last(const History *h, const Change *c) {
    const HistoryEntry *last = &ENTRY(h, h->count - 1);
    bool comes_in_steps = c->cause == CAUSE_PROGRAM || c->cause == CAUSE_DESKTOP_SLIDER;
    bool goes_on = c->cause == CAUSE_TRIAL || c->cause == CAUSE_DESKTOP_AMBIENT ||
                   c->cause == CAUSE_DESKTOP_HDR;

    usec_t pause = clock_us(CLOCK_REALTIME) - last->time;

    return h->count > 0 && last->cause == c->cause && c->hz == 0 && last->change.hz == 0 &&
           (goes_on || (comes_in_steps && pause < USEC_PER_SEC) ||
            (c->is_step && last->change.is_step && pause < RUN_PAUSE_MAX));
}

void history_name_holder(History *h, const char *holder) {
    snprintf(h->holder, sizeof(h->holder), "%s", holder);
}

void history_name_caller(History *h, size_t added_before, const char *program) {
    for (size_t i = h->count - MIN(h->count, h->added - added_before); i < h->count; i++)
        snprintf(ENTRY(h, i).program, sizeof(h->entries[0].program), "%s", program);
}

static double picture_of(const Change *c) {
    return c->picture > 0 ? c->picture : 100;
}

static double percent_of(const Change *c, const Curve *curve) {
    if (c->hz > 0 || !curve_contains(curve, c->level))
        return -1;
    return curve_percent(curve, curve_light_of(curve, c->level, picture_of(c)));
}

void history_add(History *h, const Actions *actions, const PolicyView *view, const Curve *curve) {
    for (const Change *c = actions->changes; c < actions->changes + actions->change_count; c++) {
        bool continues = continues_last(h, c);
        unsigned steps = c->is_step + (continues ? ENTRY(h, h->count - 1).steps : 0);

        h->count += !continues;
        h->added++;
        ENTRY(h, h->count - 1) = (HistoryEntry){.time = clock_us(CLOCK_REALTIME),
                                                .change = *c,
                                                .cause = c->cause,
                                                .steps = steps,
                                                .lux = view->lux,
                                                .percent = percent_of(c, curve)};
        if (c->cause == CAUSE_HOLD)
            memcpy(ENTRY(h, h->count - 1).program, h->holder, sizeof(h->holder));
        await_learning(h, &ENTRY(h, h->count - 1));
    }
    if (actions->verdict != CAUSE_RESTORE)
        take_verdict(h, actions->verdict);
    if (h->pending)
        h->pending->learning = view->learning;
    if (view->learning != LEARNING_PENDING)
        h->pending = NULL;
}

static char *describe(const HistoryEntry *entry) {
    const Change *c = &entry->change;
    const char *words = c->hz > 0 ? rate_words[c->cause] : level_causes[c->cause].words;

    if (c->cause == CAUSE_AUTOMATIC)
        return xasprintf("%s, which is now %.0f lx", words, entry->lux);
    if (!*entry->program)
        return xasprintf("%s%s", words, learning_words[entry->learning]);
    if (c->cause == CAUSE_REQUEST && c->hz == 0)
        return xasprintf("%s asked paneld for it%s", entry->program,
                         learning_words[entry->learning]);
    return xasprintf("%s, at the request of %s", words, entry->program);
}

static int append_brief(sd_bus_message *reply, const HistoryEntry *entry, const char *cause,
                        const char *text) {
    return sd_bus_message_append(reply, "(tsuds)", entry->time, cause, entry->change.level,
                                 entry->change.hz, text);
}

static int append_full(sd_bus_message *reply, const HistoryEntry *entry, const char *cause,
                       const char *text) {
    const Change *c = &entry->change;

    return sd_bus_message_append(reply, "a{sv}", 7, "Time", "t", entry->time, "Cause", "s", cause,
                                 "Level", "u", c->level, "Hz", "d", c->hz, "Text", "s", text,
                                 "Brightness", "d", entry->percent, "PicturePercent", "d",
                                 picture_of(c));
}

static int append_all(const History *h, sd_bus_message *reply, const char *type,
                      int (*append)(sd_bus_message *, const HistoryEntry *, const char *,
                                    const char *)) {
    int r = sd_bus_message_open_container(reply, 'a', type);

    for (size_t i = h->count - MIN(h->count, ARRAY_SIZE(h->entries)); i < h->count && r >= 0; i++) {
        const HistoryEntry *entry = &ENTRY(h, i);
        CLEANUP_FREE char *text = describe(entry);

        if (entry->steps > 1)
            text_append(&text, " (%u steps)", entry->steps);
        r = append(reply, entry, cause_names[level_causes[entry->change.cause].known_as], text);
    }
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

int history_append(const History *h, sd_bus_message *reply) {
    return append_all(h, reply, "(tsuds)", append_brief);
}

int history_append_in_full(const History *h, sd_bus_message *reply) {
    return append_all(h, reply, "a{sv}", append_full);
}
