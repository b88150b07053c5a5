/* SPDX-License-Identifier: MIT */
#include "x11/xserver.h"

#include <sys/epoll.h>
#include <xcb/xcbext.h>

#include "desktop/ipc.h"

static void drain_events(XServer *server) {
    xcb_generic_event_t *event = NULL;

    for (; (event = xcb_poll_for_event(server->connection)); free(event))
        if (server->handle)
            server->handle(server, event);
    if (server->drain_replies)
        server->drain_replies(server);
    if (xcb_connection_has_error(server->connection))
        server->listener->gone(server->listener);
}

static int on_readable(UNUSED sd_event_source *source, UNUSED int fd, UNUSED uint32_t events,
                       void *userdata) {
    drain_events(userdata);
    return 0;
}

void *xserver_reply(XServer *server, unsigned sequence) {
    usec_t deadline = now_us() + (server->silent ? 0 : DESKTOP_PATIENCE);
    void *reply = NULL;

    xcb_flush(server->connection);
    while (!xcb_poll_for_reply(server->connection, sequence, &reply, NULL)) {
        if (ipc_wait(xcb_get_file_descriptor(server->connection), deadline) < 0) {
            xcb_discard_reply(server->connection, sequence);
            server->silent = true;
            break;
        }
    }
    /* Those that came with the reply are queued, and would not wake the loop. */
    drain_events(server);
    return reply;
}

bool xserver_open(XServer *server, Listener *listener, xcb_extension_t *extension,
                  void (*handle)(XServer *server, const xcb_generic_event_t *event)) {
    int screen = 0;

    *server = (XServer){.listener = listener, .handle = handle};
    server->connection = xcb_connect(NULL, &screen);
    if (xcb_connection_has_error(server->connection))
        return false;

    xcb_screen_iterator_t screens = xcb_setup_roots_iterator(xcb_get_setup(server->connection));
    for (; screen > 0; screen--)
        xcb_screen_next(&screens);
    server->root = screens.data->root;

    const xcb_query_extension_reply_t *info = xcb_get_extension_data(server->connection, extension);
    return info && info->present &&
           sd_event_add_io(listener->event, &server->source,
                           xcb_get_file_descriptor(server->connection), EPOLLIN, on_readable,
                           server) >= 0;
}

void xserver_close(XServer *server) {
    sd_event_source_disable_unref(server->source);
    xcb_disconnect(server->connection);
    *server = (XServer){0};
}
