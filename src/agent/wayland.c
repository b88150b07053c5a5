/* SPDX-License-Identifier: MIT */
#include "paneld/agent/wayland.h"

#include <errno.h>
#include <sys/epoll.h>

#include "paneld/agent/ipc.h"
#include "paneld/util/text.h"

typedef struct Global {
    struct wl_list link;
    uint32_t id, version;
    char *interface;

    /* For a wl_output: */
    struct wl_output *output;
    char *name; /* NULL before version 4 */
    WaylandMode mode;
} Global;

static const Listener *listener;
static struct wl_display *display;
static struct wl_registry *registry;
static sd_event_source *source;
static struct wl_list globals = {&globals, &globals};

void dispatch_to(void *proxy, wl_dispatcher_func_t dispatcher, void *userdata) {
    wl_proxy_add_dispatcher(proxy, dispatcher, NULL, userdata);
}

DISPATCHER(on_output_event) {
    Global *global = wl_proxy_get_user_data(proxy);

    if (streq(event->name, "name"))
        string_replace(&global->name, xstrdup(arguments[0].s));
    if (streq(event->name, "mode") && (arguments[0].u & WL_OUTPUT_MODE_CURRENT)) {
        WaylandMode was = global->mode;

        global->mode = (WaylandMode){arguments[1].i, arguments[2].i, arguments[3].i / 1000.0};
        if (was.width != global->mode.width || was.height != global->mode.height ||
            was.hz != global->mode.hz)
            listener->reapplied();
    }
    /* KWin sends a bare "done" with each step of its brightness. */
    if (!streq(event->name, "done"))
        listener->changed();
    return 0;
}

static void global_free(Global *global) {
    if (global->output)
        wl_output_destroy(global->output);
    wl_list_remove(&global->link);
    free(global->interface);
    free(global->name);
    free(global);
}

static void on_global(UNUSED void *data, UNUSED struct wl_registry *proxy, uint32_t id,
                      const char *interface, uint32_t version) {
    Global *global = xcalloc(1, sizeof(Global));

    *global = (Global){.id = id, .version = version, .interface = xstrdup(interface)};
    wl_list_insert(globals.prev, &global->link);
    if (streq(interface, wl_output_interface.name)) {
        global->output = wl_registry_bind(registry, id, &wl_output_interface,
                                          MIN(version, WL_OUTPUT_NAME_SINCE_VERSION));
        dispatch_to(global->output, on_output_event, global);
    }
}

static void on_global_removed(UNUSED void *data, UNUSED struct wl_registry *proxy, uint32_t id) {
    Global *global = NULL;

    wl_list_for_each(global, &globals, link) {
        if (global->id == id) {
            if (global->output)
                listener->changed();
            global_free(global);
            return;
        }
    }
}

/* Dispatches what has arrived, and never blocks. */
static int dispatch(void) {
    if ((wl_display_prepare_read(display) == 0 && wl_display_read_events(display) < 0) ||
        wl_display_dispatch_pending(display) < 0) {
        sd_event_source_set_enabled(source, SD_EVENT_OFF);
        listener->gone();
        return -ECONNRESET;
    }
    wl_display_flush(display);
    return 0;
}

static int on_readable(UNUSED sd_event_source *event_source, UNUSED int fd, UNUSED uint32_t events,
                       UNUSED void *userdata) {
    dispatch();
    return 0;
}

int wayland_wait(const bool *done) {
    usec_t deadline = now_us() + DESKTOP_PATIENCE;
    int r = 0;

    wl_display_flush(display);
    while (r >= 0 && !*done) {
        r = ipc_wait(wl_display_get_fd(display), deadline);
        if (r >= 0)
            r = dispatch();
    }
    return r;
}

static void on_synced(void *done, UNUSED struct wl_callback *callback, UNUSED uint32_t serial) {
    *(bool *)done = true;
}

int wayland_roundtrip(void) {
    static const struct wl_callback_listener handlers = {on_synced};
    struct wl_callback *callback = wl_display_sync(display);
    bool done = false;

    wl_callback_add_listener(callback, &handlers, &done);
    int r = wayland_wait(&done);
    wl_callback_destroy(callback);
    return r;
}

bool wayland_open(const Listener *events) {
    static const struct wl_registry_listener handlers = {on_global, on_global_removed};

    /* In an X11 session, the default socket would be another session's. */
    if (!getenv("XDG_RUNTIME_DIR") || (!getenv("WAYLAND_DISPLAY") && getenv("DISPLAY")))
        return false;
    listener = events;
    display = wl_display_connect(NULL);
    if (!display)
        return false;

    registry = wl_display_get_registry(display);
    wl_registry_add_listener(registry, &handlers, NULL);
    return sd_event_add_io(listener->event, &source, wl_display_get_fd(display), EPOLLIN,
                           on_readable, NULL) >= 0 &&
           wayland_roundtrip() >= 0 /* for the globals */ &&
           wayland_roundtrip() >= 0 /* for the outputs among them */;
}

void wayland_close(void) {
    Global *global = NULL, *next = NULL;

    source = sd_event_source_disable_unref(source);
    wl_list_for_each_safe(global, next, &globals, link)
        global_free(global);
    if (display) {
        wl_registry_destroy(registry);
        wl_display_disconnect(display);
    }
    display = NULL;
}

pid_t wayland_server(void) {
    return ipc_peer(wl_display_get_fd(display));
}

bool wayland_offers(const char *prefix) {
    const Global *global = NULL;

    wl_list_for_each(global, &globals, link)
        if (text_after(global->interface, prefix))
            return true;
    return false;
}

void *wayland_bind(const struct wl_interface *interface, uint32_t version) {
    const Global *global = NULL;

    wl_list_for_each(global, &globals, link)
        if (streq(global->interface, interface->name))
            return wl_registry_bind(registry, global->id, interface, MIN(version, global->version));
    return NULL;
}

const WaylandMode *wayland_mode_of(const char *name) {
    const Global *global = NULL;

    wl_list_for_each(global, &globals, link)
        if (streq(global->name, name))
            return &global->mode;
    return NULL;
}
