/* SPDX-License-Identifier: MIT */
#include "desktop/sync.h"
#include "paneld/linux/bus.h"

#include <errno.h>

#include "desktop/peer.h"

typedef struct WaitingCall {
    LIST_ENTRY(WaitingCall) link;
    Desktop *desktop;
    AfterSync *after;
    sd_bus_message *call;
    sd_bus_slot *slot;
} WaitingCall;

static void waiting_call_free(WaitingCall *waiting) {
    LIST_REMOVE(waiting, link);
    sd_bus_slot_unref(waiting->slot);
    sd_bus_message_unref(waiting->call);
    free(waiting);
}

static void turn_end(WaitingCall *waiting) {
    waiting->after(waiting->desktop, waiting->call);
    waiting_call_free(waiting);
}

static int on_answer(UNUSED sd_bus_message *reply, void *waiting, UNUSED sd_bus_error *error) {
    turn_end(waiting);
    return 0;
}

/* A ping would not do, since GDBus answers that from a thread of its own. */
static int ask(WaitingCall *waiting, Peer peer) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *question = NULL;

    if (!peer.bus)
        return -ENOTCONN;

    int r = bus_new_call(peer.bus, &question, peer.name, peer.path, PROPERTIES_INTERFACE, "GetAll");
    if (r >= 0)
        r = sd_bus_message_append(question, "s", peer.interface);
    if (r >= 0)
        r = sd_bus_call_async(peer.bus, &waiting->slot, question, on_answer, waiting, USEC_NEVER);
    return r;
}

void sync_await(Desktop *desktop, Peer peer, AfterSync *after, sd_bus_message *call) {
    WaitingCall *waiting = xcalloc(1, sizeof(WaitingCall));

    *waiting = (WaitingCall){.desktop = desktop, .after = after, .call = sd_bus_message_ref(call)};
    LIST_INSERT_HEAD(&desktop->waiting_calls, waiting, link);
    if (ask(waiting, peer) < 0)
        turn_end(waiting);
}

void sync_reply(UNUSED Desktop *desktop, sd_bus_message *call) {
    sd_bus_reply_method_return(call, NULL);
}

void sync_drop_calls(Desktop *desktop) {
    for (WaitingCall *waiting = LIST_FIRST(&desktop->waiting_calls), *next = NULL; waiting;
         waiting = next) {
        next = LIST_NEXT(waiting, link);
        waiting_call_free(waiting);
    }
}
