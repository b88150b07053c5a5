/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/history.h"

#include "paneld/linux/loop.h"
#include "paneld/policy/event-text.h"

#define ENTRY(history, i) (history)->entries[(i) % ARRAY_SIZE((history)->entries)]

static const char *const level_words[CAUSE_COUNT] = {
    [CAUSE_RESTORE] = "paneld put back the level that you had",
    [CAUSE_REQUEST] = "you or a program asked paneld for it",
    [CAUSE_HOTKEY] = "you pressed a brightness key that the firmware handles",
    [CAUSE_PROGRAM] = "another program, such as the desktop, wrote it",
    [CAUSE_FIRMWARE] = "the firmware changed it unasked",
    [CAUSE_FLOOR] = "paneld keeps the level between the panel's floor and ceiling",
    [CAUSE_AUTOMATIC] = "automatic brightness followed the room's light",
    [CAUSE_DIM] = "the screen was dimmed, as when you are away",
    [CAUSE_UNDIM] = "the dim ended",
    [CAUSE_POWER] = "this power source has a level of its own (SeparateBatteryLevel)",
    [CAUSE_DESKTOP] = "the desktop wrote a level of its own",
    [CAUSE_TRIAL] = "panelctl calibrate or measure tried it out",
};

static const char *const rate_words[CAUSE_COUNT] = {
    [CAUSE_RESTORE] = "paneld set the rate that the refresh mode calls for",
    [CAUSE_REQUEST] = "you chose a refresh mode, or began a trial",
    [CAUSE_POWER] = "the adapter was plugged in or pulled",
    [CAUSE_DESKTOP] = "the desktop or the console set another mode",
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

void history_add(History *h, const Actions *actions, const PolicyView *view) {
    for (const Change *c = actions->changes; c < actions->changes + actions->change_count; c++) {
        if (!c->continues || h->count == 0 || ENTRY(h, h->count - 1).change.cause != c->cause)
            h->count++;
        ENTRY(h, h->count - 1) =
            (HistoryEntry){clock_us(CLOCK_REALTIME), *c, LEARNING_NONE, view->lux};
        if (c->hz == 0 && (c->cause == CAUSE_REQUEST || c->cause == CAUSE_HOTKEY)) {
            if (h->pending)
                h->pending->learning = LEARNING_NONE;
            h->pending = &ENTRY(h, h->count - 1);
        }
    }
    if (h->pending)
        h->pending->learning = view->learning;
    if (view->learning != LEARNING_PENDING)
        h->pending = NULL;
}

static char *describe(const HistoryEntry *entry) {
    const Change *c = &entry->change;

    if (c->cause == CAUSE_AUTOMATIC)
        return xasprintf("%s, which is now %.0f lx", level_words[c->cause], entry->lux);
    return xasprintf("%s%s", (c->hz > 0 ? rate_words : level_words)[c->cause],
                     learning_words[entry->learning]);
}

int history_append(const History *h, sd_bus_message *reply) {
    int r = sd_bus_message_open_container(reply, 'a', "(tsuds)");

    for (size_t i = h->count - MIN(h->count, ARRAY_SIZE(h->entries)); i < h->count && r >= 0; i++) {
        const Change *c = &ENTRY(h, i).change;
        CLEANUP_FREE char *text = describe(&ENTRY(h, i));

        r = sd_bus_message_append(reply, "(tsuds)", ENTRY(h, i).time, cause_names[c->cause],
                                  c->level, c->hz, text);
    }
    return r < 0 ? r : sd_bus_message_close_container(reply);
}
