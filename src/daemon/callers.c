/* SPDX-License-Identifier: MIT */
#include "callers.h"

#include <malloc.h>

#include "paneld/linux/bus-dict.h"
#include "paneld/linux/log.h"
#include "paneld/linux/sysfs.h"
#include "paneld/util/text.h"

#define BUS "org.freedesktop.DBus"
#define BUS_PATH "/org/freedesktop/DBus"
#define KEPT_MAX 16
#define WAITING_MAX 100000

/* A flood of this many messages can leave the heap large, so it is trimmed when the flood has
 * ended. */
#define FLOOD_MESSAGES 256
#define FLOOD_ENDS_AFTER (2 * USEC_PER_SEC)

typedef struct Waiting {
    TAILQ_ENTRY(Waiting) link;
    HeldCall held;
} Waiting;

static void caller_free(Caller *caller) {
    TAILQ_REMOVE(&caller->callers->known, caller, link);
    sd_bus_slot_unref(caller->question);
    sd_bus_slot_unref(caller->match);
    free(caller->name);
    free(caller);
}

static void forget_oldest(Callers *c, size_t kept) {
    for (Caller *caller = TAILQ_FIRST(&c->known), *next = NULL; caller; caller = next) {
        next = TAILQ_NEXT(caller, link);
        if (caller->references > 0)
            continue;
        if (kept == 0)
            caller_free(caller);
        else
            kept--;
    }
}

Caller *caller_ref(Caller *caller) {
    caller->references++;
    return caller;
}

Caller *caller_unref(Caller *caller) {
    if (caller && --caller->references == 0)
        caller->match = sd_bus_slot_unref(caller->match);
    return NULL;
}

static int on_left(UNUSED sd_bus_message *signal, void *userdata, UNUSED sd_bus_error *error) {
    Caller *caller = userdata;

    caller->has_left = true;
    hook_call(caller->callers->left);
    return 0;
}

static int on_credentials(sd_bus_message *reply, void *userdata, sd_bus_error *error) {
    Caller *caller = userdata;
    BusEntry entries[] = {{"UnixUserID", "u", &caller->uid, false},
                          {"ProcessID", "u", &caller->pid, false}};

    caller->question = sd_bus_slot_unref(caller->question);
    sd_event_source_set_enabled(caller->callers->replay, SD_EVENT_ON);
    if (sd_bus_message_is_method_error(reply, SD_BUS_ERROR_NAME_HAS_NO_OWNER) > 0)
        return on_left(reply, caller, error);
    bus_read_dict(reply, entries, ARRAY_SIZE(entries));
    return 0;
}

static int ask_bus(Caller *caller) {
    return sd_bus_call_method_async(caller->callers->bus, &caller->question, BUS, BUS_PATH, BUS,
                                    "GetConnectionCredentials", on_credentials, caller, "s",
                                    caller->name);
}

int caller_watch(Caller *caller) {
    if (caller->match)
        return 0;

    CLEANUP_FREE char *match = xasprintf(BUS_MATCH_OWNER("%s") ",arg2=''", caller->name);
    int r =
        sd_bus_add_match_async(caller->callers->bus, &caller->match, match, on_left, NULL, caller);

    /* The caller may have left before the bus had the match, so the bus is asked again. */
    caller->question = sd_bus_slot_unref(caller->question);
    return r < 0 ? r : ask_bus(caller);
}

char *caller_program(const Caller *caller) {
    CLEANUP_FREE char *directory = xasprintf("/proc/%u", caller->pid);
    CLEANUP_FREE char *name = sysfs_read(directory, "comm");

    return text_escape(name && *name ? name : "a program");
}

HeldCall held_call_make(sd_bus_message *call, Caller *caller, sd_bus_message_handler_t handler,
                        void *userdata) {
    return (HeldCall){sd_bus_message_ref(call), caller_ref(caller), handler, userdata};
}

void held_call_run(const HeldCall *held) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    Callers *c = held->caller->callers;
    int r = sd_bus_message_rewind(held->call, true);

    c->running = held;
    if (r >= 0)
        r = held->handler(held->call, held->userdata, &error);
    c->running = NULL;
    if (r < 0)
        sd_bus_reply_method_errno(held->call, r, &error);
}

bool held_call_cancel(const HeldCall *held, const void *userdata) {
    if (held->userdata == userdata)
        sd_bus_reply_method_errorf(held->call, SD_BUS_ERROR_UNKNOWN_OBJECT,
                                   "The object went away while the caller was being checked");
    return held->userdata == userdata;
}

void held_call_finish(HeldCall *held) {
    sd_bus_message_unref(held->call);
    caller_unref(held->caller);
}

static void waiting_free(Callers *c, Waiting *waiting) {
    TAILQ_REMOVE(&c->waiting, waiting, link);
    c->waiting_count--;
    waiting->held.caller->waiting--;
    held_call_finish(&waiting->held);
    free(waiting);
}

/* One call in each turn of the loop, so that a flood holds up no timer. */
static int on_replay(sd_event_source *source, void *userdata) {
    Callers *c = userdata;
    Waiting *first = TAILQ_FIRST(&c->waiting);

    if (!first || (first->held.caller->question && first->held.caller->uid == UID_NONE))
        return sd_event_source_set_enabled(source, SD_EVENT_OFF);
    held_call_run(&first->held);
    waiting_free(c, first);
    return 0;
}

static Caller *find_or_add(Callers *c, const char *name) {
    Caller *caller = NULL;

    TAILQ_FOREACH(caller, &c->known, link)
    if (streq(caller->name, name))
        return caller;
    forget_oldest(c, KEPT_MAX - 1);
    caller = xcalloc(1, sizeof(Caller));
    *caller = (Caller){.callers = c, .name = xstrdup(name), .uid = UID_NONE};
    TAILQ_INSERT_HEAD(&c->known, caller, link);
    return caller;
}

static int refuse_unknown(Caller *caller, sd_bus_message *call, sd_bus_error *error) {
    if (caller->has_left && !caller->callers->logged_loss) {
        log_warning("Ignored %s, since its caller left before the bus could say who that was. A "
                    "caller has to wait for the reply, as dbus-send does with --print-reply.",
                    sd_bus_message_get_member(call));
        caller->callers->logged_loss = true;
    }
    return sd_bus_error_set(error, SD_BUS_ERROR_ACCESS_DENIED, "The caller is unknown");
}

int callers_identify(Callers *c, sd_bus_message *call, sd_bus_message_handler_t handler,
                     void *userdata, Caller **ret, sd_bus_error *error) {
    bool has_waited = c->running && c->running->call == call;
    const char *sender = sd_bus_message_get_sender(call);
    Caller *caller = *ret = has_waited ? c->running->caller : find_or_add(c, sender ? sender : "");

    if (caller->uid != UID_NONE && (has_waited || caller->waiting == 0))
        return 0;
    if (has_waited || (caller->waiting == 0 && !caller->question && ask_bus(caller) < 0))
        return refuse_unknown(caller, call, error);
    if (c->waiting_count == WAITING_MAX)
        return sd_bus_error_set(error, SD_BUS_ERROR_LIMITS_EXCEEDED, "Too many calls are waiting");

    Waiting *waiting = xcalloc(1, sizeof(Waiting));
    waiting->held = held_call_make(call, caller, handler, userdata);
    TAILQ_INSERT_TAIL(&c->waiting, waiting, link);
    c->waiting_count++;
    caller->waiting++;
    return 1;
}

void callers_cancel(Callers *c, const void *userdata) {
    for (Waiting *waiting = TAILQ_FIRST(&c->waiting), *next = NULL; waiting; waiting = next) {
        next = TAILQ_NEXT(waiting, link);
        if (held_call_cancel(&waiting->held, userdata))
            waiting_free(c, waiting);
    }
}

static int count_message(UNUSED sd_bus_message *message, void *userdata,
                         UNUSED sd_bus_error *error) {
    Callers *c = userdata;

    if (++c->message_count % FLOOD_MESSAGES == 0)
        timer_set(&c->trim_timer, now_us() + FLOOD_ENDS_AFTER);
    return 0;
}

static void on_trim_timer(void *userdata) {
    Callers *c = userdata;
    uint64_t unsent = 0;

    sd_bus_get_n_queued_write(c->bus, &unsent);
    if (c->waiting_count > 0 || unsent > 0)
        timer_set(&c->trim_timer, now_us() + FLOOD_ENDS_AFTER);
    forget_oldest(c, KEPT_MAX);
    malloc_trim(0);
}

int callers_start(Callers *c, sd_bus *bus, Hook left) {
    *c = (Callers){.bus = bus, .left = left};
    TAILQ_INIT(&c->known);
    TAILQ_INIT(&c->waiting);
    timer_init(&c->trim_timer, sd_bus_get_event(bus), on_trim_timer, c);

    int r = sd_event_add_defer(sd_bus_get_event(bus), &c->replay, on_replay, c);
    return r < 0 ? r : sd_bus_add_filter(bus, NULL, count_message, c);
}

void callers_finish(Callers *c) {
    forget_oldest(c, 0);
    timer_finish(&c->trim_timer);
    sd_event_source_disable_unref(c->replay);
}
