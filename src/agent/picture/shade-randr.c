/* SPDX-License-Identifier: MIT */
/* On X11: the gamma ramp of the panel's CRTC. */
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "picture/ramp-watch.h"
#include "picture/ramps.h"
#include "picture/shade.h"

typedef struct RandrShade {
    Shade shade;
    XServer server;
    bool is_open;
    RampWatch watch;
    CrtcRamp ramp; /* with no CRTC while the panel is off */
    pid_t guard;   /* 0 while no ramp is kept */
    int guard_input;
} RandrShade;

static bool start_guard(RandrShade *s) {
    char path[] = GUARD_PATH;
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    int ends[2];

    if (s->guard > 0 || pipe2(ends, O_CLOEXEC) < 0)
        return s->guard > 0;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
    if (posix_spawn(&s->guard, path, &actions, &attributes, (char *[]){path, NULL}, environ) != 0) {
        s->guard = 0;
        close(ends[1]);
    }
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[0]);
    s->guard_input = ends[1];
    return s->guard > 0;
}

static void let_go(RandrShade *s) {
    ramp_forget(&s->ramp);
    if (s->guard == 0)
        return;
    kill(s->guard, SIGKILL);
    waitpid(s->guard, NULL, 0);
    close(s->guard_input);
    s->guard = 0;
}

/* If the server is silent, the guard has another try. */
static void leave_crtc(RandrShade *s) {
    if (s->ramp.crtc && ramp_darken(&s->ramp, 1) == RAMP_OURS)
        let_go(s);
    if (s->guard > 0)
        close(s->guard_input);
    s->guard = 0;
    s->ramp = (CrtcRamp){0};
}

/* Another program's ramp that reaches full light holds none of the darkening, and so can be
 * darkened in place of the kept one. */
static void adopt_new_ramp(RandrShade *s) {
    if (s->shade.signal < 1 && !s->shade.night_light && s->guard > 0 &&
        ramp_darken(&s->ramp, s->shade.signal) == RAMP_TAKEN && ramp_reaches_full_light(&s->ramp))
        ramp_forget(&s->ramp);
}

/* A CRTC that the panel has left may go to another monitor, and takes its ramp along. */
static void review(Shade *shade, UNUSED const View *view) {
    RandrShade *s = (RandrShade *)shade;
    xcb_randr_crtc_t crtc = XCB_NONE;

    if (!s->server.connection) {
        s->is_open = randr_open(&s->server, shade->desktop->listener, NULL);
        if (s->is_open)
            ramp_watch_open(&s->watch, shade, &s->server);
    }

    CLEANUP_FREE Resources *resources = s->is_open ? randr_resources(&s->server) : NULL;
    for (size_t i = 0; resources && i < resources->num_outputs; i++) {
        CLEANUP(output_clear) Output output = {0};

        output_load(&s->server, resources, i, &output);
        if (!streq(output.name, shade->output.name) || !output.crtc)
            continue;
        shade->output.is_mirrored = output.crtc->num_outputs > 1;
        crtc = shade->output.is_mirrored ? XCB_NONE : output.info->crtc;
    }
    if (s->server.silent)
        return;
    if (crtc == s->ramp.crtc) {
        adopt_new_ramp(s);
        return;
    }
    leave_crtc(s);
    if (crtc)
        s->ramp = ramp_of(&s->server, crtc);
}

/* A night light takes the ramp that it finds for its base, and leaves that behind when it ends. So
 * the earlier ramp stays kept for as long as one runs. */
static void show_on_crtc(RandrShade *s) {
    Shade *shade = &s->shade;
    bool lacks_guard = shade->signal < 1 && !shade->night_light && !start_guard(s);
    RampState state = ramp_darken(&s->ramp, shade->night_light || lacks_guard ? 1 : shade->signal);
    bool is_done = shade->signal == 1 && !shade->night_light && state != RAMP_MISSING;

    if (is_done && (state != RAMP_UNTOUCHED || s->guard > 0))
        let_go(s);
    if (shade->night_light)
        shade_conclude(shade, false, "%s sets the gamma ramp%s", shade->night_light,
                       state == RAMP_UNTOUCHED
                           ? ""
                           : "; it found that darkened, so stop it, set 100 %, and start it again");
    else if (lacks_guard)
        shade_conclude(shade, false, GUARD_PATH " does not start");
    else if (state == RAMP_MISSING)
        shade_conclude(shade, false, "the X server gives no gamma ramp for the panel");
    else if (state == RAMP_TAKEN && !is_done)
        shade_conclude(shade, false,
                       "another program has set the gamma ramp; paneld tries again "
                       "once the brightness has been above the floor");
    else
        shade_conclude(shade, true, "the gamma ramp");
}

static void show(Shade *shade) {
    RandrShade *s = (RandrShade *)shade;

    shade->uses_gamma = s->is_open;
    if (!s->is_open)
        shade_conclude(shade, false, "this desktop has no way for that but X11's gamma ramp");
    else if (s->ramp.crtc)
        show_on_crtc(s);
    else
        shade_conclude(shade, !shade->output.is_mirrored,
                       shade->output.is_mirrored ? SHADE_MIRRORED : "the gamma ramp");
}

static void end(Shade *shade) {
    RandrShade *s = (RandrShade *)shade;

    leave_crtc(s);
    ramp_watch_close(&s->watch);
    xserver_close(&s->server);
}

const Shading shading_randr = {
    .size = sizeof(RandrShade), .review = review, .show = show, .end = end, .mend = ramps_mend};
