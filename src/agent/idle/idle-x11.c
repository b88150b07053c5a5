/* SPDX-License-Identifier: MIT */
#include <xcb/res.h>
#include <xcb/sync.h>

#include "idle/idle-x11.h"

#define COUNTER_NAME "IDLETIME"
#define SUSPENSION "SaverSuspend"
#define COUNTER_HEADER_SIZE 14 /* on the wire; xcb's struct is padded, and misplaces the name */

/* A comparison, unlike a transition, fires at once if it already holds, so no change is missed. */
static void arm(const IdleAlarm *alarm) {
    const XServer *server = &alarm->server;
    const xcb_sync_change_alarm_value_list_t values = {
        .value = {.lo = alarm->idle ? alarm->timeout_ms - 1 : alarm->timeout_ms},
        .testType = alarm->idle ? XCB_SYNC_TESTTYPE_NEGATIVE_COMPARISON
                                : XCB_SYNC_TESTTYPE_POSITIVE_COMPARISON,
    };

    xcb_sync_change_alarm_aux(server->connection, alarm->id,
                              XCB_SYNC_CA_VALUE | XCB_SYNC_CA_TEST_TYPE, &values);
    xcb_flush(server->connection);
}

static bool client_holds(XServer *server, uint32_t client, xcb_atom_t type) {
    CLEANUP_FREE xcb_res_query_client_resources_reply_t *held =
        XSERVER_CALL(server, xcb_res_query_client_resources, client);

    for (int i = 0; held && i < xcb_res_query_client_resources_types_length(held); i++)
        if (xcb_res_query_client_resources_types(held)[i].resource_type == type)
            return true;
    return false;
}

/* Browsers and players call XScreenSaverSuspend. The counter runs on, and is reset only at its end.
 * No request asks after it, but each such call is a resource of its client's. */
static bool is_saver_suspended(XServer *server) {
    const xcb_query_extension_reply_t *res =
        xcb_get_extension_data(server->connection, &xcb_res_id);

    if (!res || !res->present)
        return false;
    server->silent = false;

    CLEANUP_FREE xcb_intern_atom_reply_t *type =
        XSERVER_CALL(server, xcb_intern_atom, false, strlen(SUSPENSION), SUSPENSION);
    CLEANUP_FREE xcb_res_query_clients_reply_t *clients =
        xserver_reply(server, xcb_res_query_clients(server->connection).sequence);
    for (int i = 0; type && clients && i < xcb_res_query_clients_clients_length(clients); i++)
        if (client_holds(server, xcb_res_query_clients_clients(clients)[i].resource_base,
                         type->atom))
            return true;
    return server->silent;
}

static void on_event(XServer *server, const xcb_generic_event_t *event) {
    IdleAlarm *alarm = (IdleAlarm *)server;
    const xcb_query_extension_reply_t *sync =
        xcb_get_extension_data(server->connection, &xcb_sync_id);
    const xcb_sync_alarm_notify_event_t *notice = (const void *)event;

    if (!sync || event->response_type != sync->first_event + XCB_SYNC_ALARM_NOTIFY)
        return;
    alarm->idle = notice->counter_value.hi > 0 || notice->counter_value.lo >= alarm->timeout_ms;
    server->listener->idle(server->listener, alarm->watch,
                           alarm->idle &&
                               (alarm->watch == WATCH_INPUT || !is_saver_suspended(server)));
    arm(alarm);
}

static xcb_sync_counter_t find_counter(XServer *server) {
    CLEANUP_FREE void *version = XSERVER_CALL(server, xcb_sync_initialize, 3, 1);
    CLEANUP_FREE xcb_sync_list_system_counters_reply_t *list =
        xserver_reply(server, xcb_sync_list_system_counters(server->connection).sequence);

    if (!version || !list)
        return XCB_NONE;
    for (xcb_sync_systemcounter_iterator_t i =
             xcb_sync_list_system_counters_counters_iterator(list);
         i.rem > 0; xcb_sync_systemcounter_next(&i))
        if (i.data->name_len == strlen(COUNTER_NAME) &&
            memcmp((char *)i.data + COUNTER_HEADER_SIZE, COUNTER_NAME, i.data->name_len) == 0)
            return i.data->counter;
    return XCB_NONE;
}

void idle_alarm_catch_up(IdleAlarm *alarm) {
    XServer *server = &alarm->server;

    if (server->connection)
        free(xserver_reply(server, xcb_get_input_focus(server->connection).sequence));
    server->silent = false;
}

const char *idle_watch_x11(IdleAlarm *alarm, Listener *listener, Watch watch, uint32_t ms) {
    XServer *server = &alarm->server;

    xserver_close(server);
    if (ms == 0)
        return NULL;

    const xcb_sync_create_alarm_value_list_t values = {
        .counter = xserver_open(server, listener, &xcb_sync_id, on_event) ? find_counter(server)
                                                                          : XCB_NONE,
        .value = {.lo = ms},
        .testType = XCB_SYNC_TESTTYPE_POSITIVE_COMPARISON,
    };
    if (values.counter == XCB_NONE) {
        xserver_close(server);
        return "the X server has no " COUNTER_NAME " counter";
    }

    alarm->watch = watch;
    alarm->timeout_ms = ms;
    alarm->id = xcb_generate_id(server->connection);
    /* With a delta of 0, the alarm fires once for each arming. */
    xcb_sync_create_alarm_aux(server->connection, alarm->id,
                              XCB_SYNC_CA_COUNTER | XCB_SYNC_CA_VALUE | XCB_SYNC_CA_TEST_TYPE |
                                  XCB_SYNC_CA_DELTA,
                              &values);
    xcb_flush(server->connection);
    return NULL;
}
