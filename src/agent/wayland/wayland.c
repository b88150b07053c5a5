/* SPDX-License-Identifier: MIT */
#include "wayland/wayland.h"

#include <errno.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <unistd.h>

#include "desktop/ipc.h"
#include "output-place.h"

#define OVERLAP_MIN 3 /* in pixels; with a fractional scale, neighbours can share one or two */

typedef struct Global {
    struct wl_list link;
    Listener *listener;
    uint32_t id, version;
    char *interface;

    /* For a wl_output: */
    struct wl_output *output;
    char *name; /* NULL before version 4 */
    WaylandMode mode;
    struct zxdg_output_v1 *place; /* NULL until somebody asks */
    int32_t start[2], size[2];    /* across and down */
} Global;

void dispatch_to(void *proxy, wl_dispatcher_func_t dispatcher, void *userdata) {
    wl_proxy_add_dispatcher(proxy, dispatcher, NULL, userdata);
}

DISPATCHER(on_output_event) {
    Global *global = wl_proxy_get_user_data(proxy);
    Listener *listener = global->listener;

    if (streq(event->name, "name"))
        string_replace(&global->name, xstrdup(arguments[0].s));
    if (streq(event->name, "mode") && (arguments[0].u & WL_OUTPUT_MODE_CURRENT)) {
        WaylandMode was = global->mode;

        global->mode = (WaylandMode){arguments[1].i, arguments[2].i, arguments[3].i / 1000.0};
        if (was.width != global->mode.width || was.height != global->mode.height ||
            was.hz != global->mode.hz)
            listener->reapplied(listener);
    }
    /* KWin sends a bare "done" with each step of its brightness. */
    if (!streq(event->name, "done"))
        listener->changed(listener);
    return 0;
}

DISPATCHER(on_place_event) {
    Global *global = wl_proxy_get_user_data(proxy);
    int32_t *pair = streq(event->name, "logical_size") ? global->size : global->start;

    if (streq(event->name, "done") || (pair[0] == arguments[0].i && pair[1] == arguments[1].i))
        return 0;
    pair[0] = arguments[0].i;
    pair[1] = arguments[1].i;
    global->listener->changed(global->listener);
    return 0;
}

static void global_free(Global *global) {
    if (global->place)
        zxdg_output_v1_destroy(global->place);
    if (global->output)
        wl_output_destroy(global->output);
    wl_list_remove(&global->link);
    free(global->interface);
    free(global->name);
    free(global);
}

static void on_global(void *data, UNUSED struct wl_registry *proxy, uint32_t id,
                      const char *interface, uint32_t version) {
    Wayland *w = data;
    Global *global = xcalloc(1, sizeof(Global));

    *global = (Global){.listener = w->desktop.listener,
                       .id = id,
                       .version = version,
                       .interface = xstrdup(interface)};
    wl_list_insert(w->globals.prev, &global->link);
    if (streq(interface, wl_output_interface.name)) {
        global->output = wl_registry_bind(w->registry, id, &wl_output_interface,
                                          MIN(version, WL_OUTPUT_NAME_SINCE_VERSION));
        dispatch_to(global->output, on_output_event, global);
    }
    if (w->on_global)
        w->on_global(w, id, interface, version);
}

static void on_global_removed(void *data, UNUSED struct wl_registry *proxy, uint32_t id) {
    Wayland *w = data;
    Global *global = NULL;

    if (w->on_global)
        w->on_global(w, id, NULL, 0);
    wl_list_for_each(global, &w->globals, link) {
        if (global->id == id) {
            if (global->output)
                global->listener->changed(global->listener);
            global_free(global);
            return;
        }
    }
}

/* Dispatches what has arrived, and never blocks. */
static int dispatch(Wayland *w) {
    if ((wl_display_prepare_read(w->display) == 0 && wl_display_read_events(w->display) < 0) ||
        wl_display_dispatch_pending(w->display) < 0) {
        sd_event_source_set_enabled(w->source, SD_EVENT_OFF);
        w->desktop.listener->gone(w->desktop.listener);
        return -ECONNRESET;
    }
    wl_display_flush(w->display);
    return 0;
}

static int on_readable(UNUSED sd_event_source *event_source, UNUSED int fd, UNUSED uint32_t events,
                       void *userdata) {
    dispatch(userdata);
    return 0;
}

int wayland_wait_until(Wayland *w, const bool *done, usec_t deadline) {
    int r = 0;

    wl_display_flush(w->display);
    while (r >= 0 && !*done) {
        r = ipc_wait(wl_display_get_fd(w->display), deadline);
        if (r >= 0)
            r = dispatch(w);
    }
    return r;
}

int wayland_wait(Wayland *w, const bool *done) {
    return wayland_wait_until(w, done, now_us() + DESKTOP_PATIENCE);
}

static void on_synced(void *done, UNUSED struct wl_callback *callback, UNUSED uint32_t serial) {
    *(bool *)done = true;
}

int wayland_roundtrip(Wayland *w) {
    static const struct wl_callback_listener handlers = {on_synced};
    struct wl_callback *callback = wl_display_sync(w->display);
    bool done = false;

    wl_callback_add_listener(callback, &handlers, &done);
    int r = wayland_wait(w, &done);
    wl_callback_destroy(callback);
    return r;
}

void wayland_sync(Desktop *desktop, sd_bus_message *call) {
    wayland_roundtrip((Wayland *)desktop);
    sd_bus_reply_method_return(call, NULL);
}

bool wayland_open(Wayland *w) {
    static const struct wl_registry_listener handlers = {on_global, on_global_removed};

    wl_list_init(&w->globals);
    /* In an X11 session, the default socket would be another session's. */
    if (!getenv("XDG_RUNTIME_DIR") || (!getenv("WAYLAND_DISPLAY") && getenv("DISPLAY")))
        return false;
    w->display = wl_display_connect(NULL);
    if (!w->display)
        return false;

    w->registry = wl_display_get_registry(w->display);
    wl_registry_add_listener(w->registry, &handlers, w);
    return sd_event_add_io(w->desktop.listener->event, &w->source, wl_display_get_fd(w->display),
                           EPOLLIN, on_readable, w) >= 0 &&
           wayland_roundtrip(w) >= 0 /* for the globals */ &&
           wayland_roundtrip(w) >= 0 /* for the outputs among them */;
}

void wayland_close(Wayland *w) {
    Global *global = NULL, *next = NULL;

    sd_event_source_disable_unref(w->source);
    wl_list_for_each_safe(global, next, &w->globals, link)
        global_free(global);
    if (w->display) {
        wl_registry_destroy(w->registry);
        wl_display_disconnect(w->display);
    }
}

int wayland_share(const void *data, size_t size) {
    int fd = memfd_create("paneld", MFD_CLOEXEC);

    if (fd < 0 || pwrite(fd, data, size, 0) == (ssize_t)size)
        return fd;
    close(fd);
    return -1;
}

pid_t wayland_server(const Wayland *w) {
    return ipc_peer(wl_display_get_fd(w->display));
}

static const Global *find_global(const Wayland *w, const struct wl_interface *interface) {
    const Global *global = NULL;

    wl_list_for_each(global, &w->globals, link)
        if (streq(global->interface, interface->name))
            return global;
    return NULL;
}

bool wayland_offers(const Wayland *w, const struct wl_interface *interface) {
    return find_global(w, interface);
}

void *wayland_bind(const Wayland *w, const struct wl_interface *interface, uint32_t version) {
    const Global *global = find_global(w, interface);

    return global
               ? wl_registry_bind(w->registry, global->id, interface, MIN(version, global->version))
               : NULL;
}

static const Global *find_output(const Wayland *w, const char *name) {
    const Global *global = NULL;

    wl_list_for_each(global, &w->globals, link)
        if (streq(global->name, name))
            return global;
    return NULL;
}

const WaylandMode *wayland_mode_of(const Wayland *w, const char *name) {
    const Global *global = find_output(w, name);

    return global ? &global->mode : NULL;
}

struct wl_output *wayland_output(const Wayland *w, const char *name) {
    const Global *global = find_output(w, name);

    return global ? global->output : NULL;
}

uint32_t wayland_output_id(const Wayland *w, const char *name) {
    const Global *global = find_output(w, name);

    return global ? global->id : 0;
}

static void learn_places(Wayland *w) {
    struct zxdg_output_manager_v1 *manager = NULL;
    Global *global = NULL;

    wl_list_for_each(global, &w->globals, link) {
        if (!global->output || global->place)
            continue;
        manager = manager ? manager : wayland_bind(w, &zxdg_output_manager_v1_interface, 1);
        if (!manager)
            return;
        global->place = zxdg_output_manager_v1_get_xdg_output(manager, global->output);
        dispatch_to(global->place, on_place_event, global);
    }
    if (manager) {
        zxdg_output_manager_v1_destroy(manager);
        wayland_roundtrip(w);
    }
}

static bool overlap_along(const Global *a, const Global *b, size_t axis) {
    int64_t end =
        MIN((int64_t)a->start[axis] + a->size[axis], (int64_t)b->start[axis] + b->size[axis]);

    return end - MAX(a->start[axis], b->start[axis]) >= OVERLAP_MIN;
}

bool wayland_output_overlaps(Wayland *w, const char *name) {
    learn_places(w);

    const Global *own = find_output(w, name), *other = NULL;
    wl_list_for_each(other, &w->globals, link)
        if (own && other != own && overlap_along(own, other, 0) && overlap_along(own, other, 1))
            return true;
    return false;
}
