/* SPDX-License-Identifier: MIT */
#include "holds.h"

#include <unistd.h>

#include "paneld/util/text.h"

#define NAME_LENGTH_MAX 32

typedef struct Hold {
    LIST_ENTRY(Hold) link;
    Caller *caller;
    char *name;
} Hold;

static void hold_free(Hold *hold) {
    LIST_REMOVE(hold, link);
    caller_unref(hold->caller);
    free(hold->name);
    free(hold);
}

static Hold *find_or_add(Holds *holds, Caller *caller) {
    Hold *hold = NULL;

    LIST_FOREACH(hold, &holds->list, link)
        if (hold->caller == caller)
            return hold;
    hold = xcalloc(1, sizeof(Hold));
    hold->caller = caller_ref(caller);
    LIST_INSERT_HEAD(&holds->list, hold, link);
    return hold;
}

static int add(Holds *holds, Caller *caller, const char *name) {
    CLEANUP_FREE char *cut = xstrndup(name, NAME_LENGTH_MAX);
    CLEANUP_FREE char *program = *cut ? text_escape(cut) : caller_program(caller);

    int r = caller_watch(caller);
    if (r < 0 || caller->has_left)
        return r;
    string_replace(&find_or_add(holds, caller)->name,
                   xasprintf("%s (process %u)", program, caller->pid));
    hook_call(holds->changed);
    return 0;
}

int holds_answer(Holds *holds, sd_bus_message *call, const char *name,
                 sd_bus_message_handler_t handler, void *userdata, sd_bus_error *error) {
    Caller *caller = NULL;

    int r = authority_check(holds->authority, call, NULL, handler, userdata, &caller, error);
    if (r == 0)
        r = add(holds, caller, name);
    return r != 0 ? r : sd_bus_reply_method_return(call, NULL);
}

void holds_drop_departed(Holds *holds) {
    for (Hold *hold = LIST_FIRST(&holds->list), *next = NULL; hold; hold = next) {
        next = LIST_NEXT(hold, link);
        if (!hold->caller->has_left)
            continue;
        hold_free(hold);
        hook_call(holds->changed);
    }
}

void holds_list(const Holds *holds, StrList *ret) {
    const Hold *hold = NULL;

    LIST_FOREACH(hold, &holds->list, link)
        if (hold->caller->uid == 0 || hold->caller->uid == geteuid() ||
            hold->caller->uid == holds->seat->uid)
            strlist_add(ret, "%s", hold->name);
}

void holds_clear(Holds *holds) {
    for (Hold *hold = LIST_FIRST(&holds->list), *next = NULL; hold; hold = next) {
        next = LIST_NEXT(hold, link);
        hold_free(hold);
    }
}
