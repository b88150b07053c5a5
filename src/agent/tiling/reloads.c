/* SPDX-License-Identifier: MIT */
#include "tiling/reloads.h"

#include <errno.h>
#include <libgen.h>

#include "desktop/ipc.h"

#define CHUNK_SIZE 16384

static void subscribe(Reloads *r);

/* Returns whether the stream goes on. */
static bool drain(Reloads *r) {
    char text[MARK_SIZE + CHUNK_SIZE];
    size_t kept = strlen(r->stream->mark) - 1;
    ssize_t n = 0;

    while ((n = read(sd_event_source_get_io_fd(r->source), text + kept, CHUNK_SIZE)) > 0) {
        memcpy(text, r->tail, kept);
        r->desktop->reloads += memmem(text, kept + (size_t)n, r->stream->mark, kept + 1) != NULL;
        memcpy(r->tail, text + n, kept);
        r->received += (size_t)n;
    }
    return n < 0 && errno == EAGAIN;
}

void reloads_catch_up(Reloads *r) {
    if (!r->source || drain(r))
        return;

    /* The compositor drops a stream that is full, and a reload may be lost with it. A stream that
     * ends early was refused, and is not opened again. */
    r->source = sd_event_source_disable_unref(r->source);
    r->desktop->reloads++;
    r->desktop->misses_reloads = true;
    if (r->received >= CHUNK_SIZE)
        subscribe(r);
}

static int on_event(UNUSED sd_event_source *source, UNUSED int fd, UNUSED uint32_t events,
                    void *userdata) {
    Reloads *r = userdata;
    uint32_t before = r->desktop->reloads;

    reloads_catch_up(r);
    if (r->desktop->reloads != before || r->hears_all)
        r->desktop->listener->changed(r->desktop->listener);
    return 0;
}

static uint32_t events_of(const Reloads *r) {
    return r->stream->is_busy && !r->hears_all ? EPOLLRDHUP : EPOLLIN;
}

void reloads_hear_all(Reloads *r, bool on) {
    r->hears_all = on;
    if (r->source)
        sd_event_source_set_io_events(r->source, events_of(r));
}

static void subscribe(Reloads *r) {
    int fd = ipc_send(r->path, r->stream->request, r->stream->request_size);

    r->received = 0;
    if (fd >= 0 && sd_event_add_io(r->desktop->listener->event, &r->source, fd, events_of(r),
                                   on_event, r) >= 0)
        sd_event_source_set_io_fd_own(r->source, true);
    else
        closep(&fd);
    r->desktop->misses_reloads = !r->source;
}

void reloads_watch(Reloads *r, Desktop *desktop, const Stream *stream, const char *socket) {
    CLEANUP_FREE char *copy = xstrdup(socket);

    *r = (Reloads){
        .desktop = desktop,
        .stream = stream,
        .path =
            stream->socket ? xasprintf("%s/%s", dirname(copy), stream->socket) : xstrdup(socket),
    };
    subscribe(r);
}

void reloads_finish(Reloads *r) {
    sd_event_source_disable_unref(r->source);
    free(r->path);
}
