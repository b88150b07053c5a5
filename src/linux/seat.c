/* SPDX-License-Identifier: MIT */
#include "paneld/linux/seat.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "paneld/linux/log.h"

static bool read_session(Seat *seat) {
    CLEANUP_FREE char *type = NULL;
    CLEANUP_FREE char *class = NULL;
    char *session = NULL;
    uid_t uid = UID_NONE;

    int r = sd_seat_get_active("seat0", &session, &uid);
    if (r >= 0) {
        sd_session_get_type(session, &type);
        sd_session_get_class(session, &class);
    }

    bool graphical = streq(type, "wayland") || streq(type, "x11") || streq(type, "mir");
    bool vacant = r == -ENODATA || streq(class, "greeter"); /* and not a machine with no seat */
    bool is_new = string_replace(&seat->session, session);
    bool changed = is_new || graphical != seat->graphical || vacant != seat->vacant;

    seat->uid = session ? uid : UID_NONE;
    seat->graphical = graphical;
    seat->vacant = vacant;
    seat->serial += is_new;
    return changed;
}

static int on_login(UNUSED sd_event_source *source, UNUSED int fd, UNUSED uint32_t events,
                    void *userdata) {
    Seat *seat = userdata;

    sd_login_monitor_flush(seat->monitor);
    if (read_session(seat))
        hook_call(seat->session_changed);
    return 0;
}

/* Reading the attribute arms it again. */
static bool read_vt(const Seat *seat) {
    char name[16];

    return pread(seat->vt_fd, name, sizeof(name), 0) > 0;
}

static int on_vt(sd_event_source *source, UNUSED int fd, UNUSED uint32_t events, void *userdata) {
    Seat *seat = userdata;

    if (!read_vt(seat))
        return sd_event_source_set_enabled(source, SD_EVENT_OFF);
    hook_call(seat->vt_changed);
    return 0;
}

void seat_init(Seat *seat, sd_event *event, Hook session_changed, Hook vt_changed) {
    *seat = (Seat){.session_changed = session_changed, .vt_changed = vt_changed};

    int r = sd_login_monitor_new(NULL, &seat->monitor);
    if (r >= 0)
        r = sd_event_add_io(event, &seat->login_source, sd_login_monitor_get_fd(seat->monitor),
                            EPOLLIN, on_login, seat);
    if (r >= 0) {
        /* A user who has left the seat must lose it before the next request is judged. */
        sd_event_source_set_priority(seat->login_source, SD_EVENT_PRIORITY_IMPORTANT);
        read_session(seat);
    } else {
        seat->uid = UID_NONE;
        log_full(LOG_INFO, r, "Cannot watch logind's sessions, so users need polkit");
    }

    /* A kernel without virtual terminals has no switches to tell of. */
    seat->vt_fd = open("/sys/class/tty/tty0/active", O_RDONLY | O_CLOEXEC);
    if (seat->vt_fd >= 0 && read_vt(seat))
        sd_event_add_io(event, &seat->vt_source, seat->vt_fd, EPOLLPRI, on_vt, seat);
}

void seat_finish(Seat *seat) {
    sd_event_source_disable_unref(seat->login_source);
    sd_event_source_disable_unref(seat->vt_source);
    sd_login_monitor_unref(seat->monitor);
    if (seat->vt_fd >= 0)
        close(seat->vt_fd);
    free(seat->session);
}
