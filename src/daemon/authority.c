/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/authority.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "paneld/policy/timeouts.h"

#define QUESTIONS_PER_USER_MAX 16
#define DENIED "Only root and the user at the laptop's seat may do this"

typedef struct Question {
    LIST_ENTRY(Question) link;
    Authority *authority;
    sd_bus_message *call;
    sd_bus_slot *slot;
    const char *action;
    uid_t uid;
    sd_bus_message_handler_t handler;
    void *userdata;
} Question;

int authority_caller_uid(Authority *a, sd_bus_message *call, uid_t *ret) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
    const char *sender = sd_bus_message_get_sender(call);

    if (!sender)
        return -ENXIO;
    for (size_t i = 0; i < ARRAY_SIZE(a->callers); i++) {
        if (streq(a->callers[i].name, sender)) {
            *ret = a->callers[i].uid;
            return 0;
        }
    }

    int r = sd_bus_call_method(sd_bus_message_get_bus(call), "org.freedesktop.DBus",
                               "/org/freedesktop/DBus", "org.freedesktop.DBus",
                               "GetConnectionUnixUser", NULL, &reply, "s", sender);
    if (r >= 0)
        r = sd_bus_message_read(reply, "u", ret);
    if (r < 0)
        return r;

    size_t slot = a->next_caller++ % ARRAY_SIZE(a->callers);
    if (strlen(sender) < sizeof(a->callers[slot].name)) {
        snprintf(a->callers[slot].name, sizeof(a->callers[slot].name), "%s", sender);
        a->callers[slot].uid = *ret;
    }
    return 0;
}

static void question_free(Question *question) {
    LIST_REMOVE(question, link);
    sd_bus_slot_unref(question->slot);
    sd_bus_message_unref(question->call);
    free(question);
}

static void handle_again(const Question *question) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    int r = sd_bus_message_rewind(question->call, true);

    question->authority->granted = question->call;
    if (r >= 0)
        r = question->handler(question->call, question->userdata, &error);
    question->authority->granted = NULL;
    if (r < 0)
        sd_bus_reply_method_errno(question->call, r, &error);
}

static int on_answer(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *ret_error) {
    const sd_bus_error *failure = sd_bus_message_get_error(reply);
    Question *question = userdata;
    int authorized = false;

    if (failure)
        sd_bus_reply_method_errorf(question->call, SD_BUS_ERROR_ACCESS_DENIED,
                                   DENIED ", and polkit could not be asked: %s",
                                   bus_strerror(failure, 0));
    else if (sd_bus_message_enter_container(reply, 'r', "bba{ss}") > 0 &&
             sd_bus_message_read(reply, "b", &authorized) > 0 && authorized)
        handle_again(question);
    else
        sd_bus_reply_method_errorf(question->call, SD_BUS_ERROR_ACCESS_DENIED,
                                   DENIED ", and polkit did not grant %s", question->action);
    question_free(question);
    return 0;
}

static int ask_polkit(Question *question) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *request = NULL;
    sd_bus *bus = sd_bus_message_get_bus(question->call);
    bool interactive = sd_bus_message_get_allow_interactive_authorization(question->call) > 0;
    int r = sd_bus_message_new_method_call(
        bus, &request, "org.freedesktop.PolicyKit1", "/org/freedesktop/PolicyKit1/Authority",
        "org.freedesktop.PolicyKit1.Authority", "CheckAuthorization");

    if (r >= 0)
        r = sd_bus_message_append(request, "(sa{sv})sa{ss}us", "system-bus-name", 1, "name", "s",
                                  sd_bus_message_get_sender(question->call), question->action, 0,
                                  (uint32_t)interactive, "");
    if (r < 0)
        return r;
    return sd_bus_call_async(bus, &question->slot, request, on_answer, question,
                             interactive ? TIME_FOR_PASSWORD : TIME_FOR_POLKIT);
}

int authority_check(Authority *a, sd_bus_message *call, const char *action,
                    sd_bus_message_handler_t handler, void *userdata, sd_bus_error *error) {
    Question *question = NULL;
    uid_t uid = UID_NONE;
    unsigned waiting = 0;

    if (call == a->granted)
        return 0;
    if (authority_caller_uid(a, call, &uid) < 0)
        return sd_bus_error_set(error, SD_BUS_ERROR_ACCESS_DENIED, "The caller is unknown");
    if (uid == 0 || uid == geteuid() || uid == a->seat->uid)
        return 0;
    if (!action)
        return sd_bus_error_set(error, SD_BUS_ERROR_ACCESS_DENIED, DENIED);

    LIST_FOREACH(question, &a->questions, link)
        waiting += question->uid == uid;
    if (waiting >= QUESTIONS_PER_USER_MAX)
        return sd_bus_error_set(error, SD_BUS_ERROR_LIMITS_EXCEEDED,
                                "Too many of this user's requests are waiting for polkit");

    question = xcalloc(1, sizeof(Question));
    *question = (Question){
        .authority = a,
        .call = sd_bus_message_ref(call),
        .action = action,
        .uid = uid,
        .handler = handler,
        .userdata = userdata,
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
        if (question->userdata != userdata)
            continue;
        sd_bus_reply_method_errorf(question->call, SD_BUS_ERROR_UNKNOWN_OBJECT,
                                   "The object went away while polkit was being asked");
        question_free(question);
    }
}
