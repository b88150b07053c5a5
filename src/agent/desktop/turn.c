/* SPDX-License-Identifier: MIT */
#include "desktop/turn.h"
#include "paneld/linux/bus.h"

#include <errno.h>

#include "desktop/peer.h"

typedef struct Turn {
    LIST_ENTRY(Turn) link;
    Desktop *desktop;
    AfterTurn *after;
    sd_bus_message *call;
    sd_bus_slot *slot;
} Turn;

static void turn_free(Turn *turn) {
    LIST_REMOVE(turn, link);
    sd_bus_slot_unref(turn->slot);
    sd_bus_message_unref(turn->call);
    free(turn);
}

static void turn_end(Turn *turn) {
    turn->after(turn->desktop, turn->call);
    turn_free(turn);
}

static int on_answer(UNUSED sd_bus_message *reply, void *turn, UNUSED sd_bus_error *error) {
    turn_end(turn);
    return 0;
}

/* A ping would not do, since GDBus answers that from a thread of its own. */
static int ask(Turn *turn, Peer peer) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *question = NULL;

    if (!peer.bus)
        return -ENOTCONN;

    int r = bus_new_call(peer.bus, &question, peer.name, peer.path, PROPERTIES_INTERFACE, "GetAll");
    if (r >= 0)
        r = sd_bus_message_append(question, "s", peer.interface);
    if (r >= 0)
        r = sd_bus_call_async(peer.bus, &turn->slot, question, on_answer, turn, USEC_NEVER);
    return r;
}

void turn_await(Desktop *desktop, Peer peer, AfterTurn *after, sd_bus_message *call) {
    Turn *turn = xcalloc(1, sizeof(Turn));

    *turn = (Turn){.desktop = desktop, .after = after, .call = sd_bus_message_ref(call)};
    LIST_INSERT_HEAD(&desktop->turns, turn, link);
    if (ask(turn, peer) < 0)
        turn_end(turn);
}

void turn_reply(UNUSED Desktop *desktop, sd_bus_message *call) {
    sd_bus_reply_method_return(call, NULL);
}

void turns_drop(Desktop *desktop) {
    for (Turn *turn = LIST_FIRST(&desktop->turns), *next = NULL; turn; turn = next) {
        next = LIST_NEXT(turn, link);
        turn_free(turn);
    }
}
