/* SPDX-License-Identifier: MIT */
#include "picture/ramp-watch.h"

#include <xcb/randr.h>
#include <xcb/record.h>
#include <xcb/xcbext.h>

static void drain_recording(XServer *server) {
    RampWatch *watch = (RampWatch *)server;
    void *reply = NULL;

    for (; xcb_poll_for_reply(server->connection, watch->recording, &reply, NULL) && reply;
         free(reply))
        if (watch->shade->signal < 1 && !watch->shade->night_light)
            server->listener->changed(server->listener);
}

void ramp_watch_open(RampWatch *watch, const Shade *shade, const XServer *own) {
    if (!xserver_open(&watch->server, own->listener, &xcb_record_id, NULL))
        return;

    xcb_connection_t *connection = watch->server.connection;
    uint8_t randr = xcb_get_extension_data(own->connection, &xcb_randr_id)->major_opcode;
    xcb_record_range_t range = {
        .ext_requests = {.major = {randr, randr},
                         .minor = {XCB_RANDR_SET_CRTC_GAMMA, XCB_RANDR_SET_CRTC_GAMMA}}};
    xcb_record_client_spec_t everybody = XCB_RECORD_CS_ALL_CLIENTS;
    xcb_record_context_t context = xcb_generate_id(connection);

    xcb_record_create_context(connection, context, 0, 1, 1, &everybody, &range);
    xcb_record_unregister_clients(connection, context, 1,
                                  &xcb_get_setup(own->connection)->resource_id_base);
    /* The first answer says that the recording has begun. It counts like the others, since a ramp
     * may have been set before that. */
    watch->recording = xcb_record_enable_context(connection, context).sequence;
    watch->shade = shade;
    watch->server.drain_replies = drain_recording;
    xcb_flush(connection);
}

void ramp_watch_close(RampWatch *watch) {
    xserver_close(&watch->server);
}
