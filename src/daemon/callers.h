/* SPDX-License-Identifier: MIT */
/*
 * Who is calling. Only the bus knows, and it can be slow to say: it stops reading from the daemon
 * while a client leaves too many replies unread. So a call waits for the answer, and the loop does
 * not.
 */
#pragma once

#include <sys/queue.h>

#include "paneld/linux/seat.h"

/* One connection. A bus never reuses its name, so what is known of it stays true. */
typedef struct Caller {
    TAILQ_ENTRY(Caller) link;
    struct Callers *callers;
    char *name;
    uid_t uid; /* UID_NONE until the bus has said */
    uint32_t pid;
    bool has_left;
    unsigned references, waiting;
    sd_bus_slot *question, *match;
} Caller;

/* A call whose handler is to run a second time. */
typedef struct HeldCall {
    sd_bus_message *call;
    Caller *caller;
    sd_bus_message_handler_t handler;
    void *userdata;
} HeldCall;

typedef struct Callers {
    sd_bus *bus;
    Hook left;
    TAILQ_HEAD(, Caller) known;    /* newest first */
    TAILQ_HEAD(, Waiting) waiting; /* oldest first */
    size_t waiting_count, message_count;
    const HeldCall *running;
    sd_event_source *replay;
    Timer trim_timer;
    bool logged_loss;
} Callers;

/* bus must be in an event loop. left is called when a caller is found to have left. */
int callers_start(Callers *callers, sd_bus *bus, Hook left);
void callers_finish(Callers *callers);

/* Returns 0 and the caller, who lasts until the handler returns. Anything else is for the handler
 * to return: a negative errno with error set, or 1 if the call will be handled again. Each caller's
 * calls keep their order. */
int callers_identify(Callers *callers, sd_bus_message *call, sd_bus_message_handler_t handler,
                     void *userdata, Caller **ret, sd_bus_error *error);

/* Refuses the calls that wait with this userdata, which is about to be freed. */
void callers_cancel(Callers *callers, const void *userdata);

Caller *caller_ref(Caller *caller);
Caller *caller_unref(Caller *caller); /* takes and returns NULL */

/* Keeps has_left up to date, for as long as there is a reference. */
int caller_watch(Caller *caller);

/* The name of its process, escaped. */
char *caller_program(const Caller *caller);

HeldCall held_call_make(sd_bus_message *call, Caller *caller, sd_bus_message_handler_t handler,
                        void *userdata);
void held_call_run(const HeldCall *held);

/* Refuses the call if it has this userdata, and returns whether it has. */
bool held_call_cancel(const HeldCall *held, const void *userdata);
void held_call_finish(HeldCall *held);
