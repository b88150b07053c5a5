/* SPDX-License-Identifier: MIT */
#include "authority.h"

#include <unistd.h>

#include "paneld/policy/timeouts.h"

#define QUESTIONS_PER_USER_MAX 16
#define DENIED "Only root and the user at the laptop's seat may do this"

typedef struct Question {
    LIST_ENTRY(Question) link;
    Authority *authority;
    HeldCall held;
    sd_bus_slot *slot;
    const char *action;
} Question;

static void question_free(Question *question) {
    LIST_REMOVE(question, link);
    sd_bus_slot_unref(question->slot);
    held_call_finish(&question->held);
    free(question);
}

static void handle_again(const Question *question) {
    question->authority->granted = question->held.call;
    held_call_run(&question->held);
    question->authority->granted = NULL;
}

static int on_answer(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *ret_error) {
    const sd_bus_error *failure = sd_bus_message_get_error(reply);
    Question *question = userdata;
    int authorized = false;

    if (failure)
        sd_bus_reply_method_errorf(question->held.call, SD_BUS_ERROR_ACCESS_DENIED,
                                   DENIED ", and polkit could not be asked: %s",
                                   bus_strerror(failure, 0));
    else if (sd_bus_message_enter_container(reply, 'r', "bba{ss}") > 0 &&
             sd_bus_message_read(reply, "b", &authorized) > 0 && authorized)
        handle_again(question);
    else
        sd_bus_reply_method_errorf(question->held.call, SD_BUS_ERROR_ACCESS_DENIED,
                                   DENIED ", and polkit did not grant %s", question->action);
    question_free(question);
    return 0;
}

static int ask_polkit(Question *question) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *request = NULL;
    sd_bus *bus = sd_bus_message_get_bus(question->held.call);
    bool interactive = sd_bus_message_get_allow_interactive_authorization(question->held.call) > 0;
    int r = sd_bus_message_new_method_call(
        bus, &request, "org.freedesktop.PolicyKit1", "/org/freedesktop/PolicyKit1/Authority",
        "org.freedesktop.PolicyKit1.Authority", "CheckAuthorization");

    if (r >= 0)
        r = sd_bus_message_append(request, "(sa{sv})sa{ss}us", "system-bus-name", 1, "name", "s",
                                  sd_bus_message_get_sender(question->held.call), question->action,
                                  0, (uint32_t)interactive, "");
    if (r < 0)
        return r;
    return sd_bus_call_async(bus, &question->slot, request, on_answer, question,
                             interactive ? TIME_FOR_PASSWORD : TIME_FOR_POLKIT);
}

int authority_check(Authority *a, sd_bus_message *call, const char *action,
                    sd_bus_message_handler_t handler, void *userdata, Caller **ret,
                    sd_bus_error *error) {
    Question *question = NULL;
    unsigned waiting = 0;

    int r = callers_identify(a->callers, call, handler, userdata, ret, error);
    if (r != 0)
        return r;

    uid_t uid = (*ret)->uid;
    if (call == a->granted || uid == 0 || uid == geteuid() || uid == a->seat->uid)
        return 0;
    if (!action)
        return sd_bus_error_set(error, SD_BUS_ERROR_ACCESS_DENIED, DENIED);

    LIST_FOREACH(question, &a->questions, link)
        waiting += question->held.caller->uid == uid;
    if (waiting >= QUESTIONS_PER_USER_MAX)
        return sd_bus_error_set(error, SD_BUS_ERROR_LIMITS_EXCEEDED,
                                "Too many of this user's requests are waiting for polkit");

    question = xcalloc(1, sizeof(Question));
    *question = (Question){
        .authority = a,
        .held = held_call_make(call, *ret, handler, userdata),
        .action = action,
    };
    LIST_INSERT_HEAD(&a->questions, question, link);
    if (ask_polkit(question) >= 0)
        return 1;
    question_free(question);
    return sd_bus_error_set(error, SD_BUS_ERROR_ACCESS_DENIED,
                            DENIED ", and polkit could not be asked");
}

void authority_cancel(Authority *a, const void *userdata) {
    for (Question *question = LIST_FIRST(&a->questions), *next = NULL; question; question = next) {
        next = LIST_NEXT(question, link);
        if (held_call_cancel(&question->held, userdata))
            question_free(question);
    }
    callers_cancel(a->callers, userdata);
}
