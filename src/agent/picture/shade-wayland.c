/* SPDX-License-Identifier: MIT */
/* Under a Wayland compositor: an overlay, or on request the gamma ramp. Both end with the agent. */
#include "picture/gamma-control.h"
#include "picture/overlay.h"
#include "picture/shade.h"

typedef struct WaylandShade {
    Shade shade;
    uint32_t output_id; /* of the wl_output that these two are for */
    Overlay overlay;
    GammaControl gamma;
} WaylandShade;

/* Some compositors mirror by laying one output over another. In the rest, the copy has no
 * wl_output, and nothing that they all have says whose copy it is. */
static void review(Shade *shade, const View *view) {
    WaylandShade *s = (WaylandShade *)shade;
    Wayland *w = s->overlay.wayland = s->gamma.wayland = (Wayland *)shade->desktop;

    /* KWin hides every other kind of window while it shows the desktop. */
    s->overlay.purpose = streq(shade->desktop->back_end->name, "kde") ? "dock" : "paneld";
    shade->output.is_mirrored = wayland_output_overlaps(w, shade->output.name);
    for (const ViewOutput *other = view->outputs; other < view->outputs + view->count; other++)
        shade->output.is_mirrored |=
            shade->output.hz > 0 && other->hz > 0 && !wayland_output(w, other->name);
}

/* An output can go and come back between two readings, as labwc's do after a console. Its overlay
 * is lost without a word, and the loss of its ramp is no refusal. */
static void follow_output(WaylandShade *s) {
    uint32_t id = wayland_output_id(s->overlay.wayland, s->shade.output.name);

    if (id == s->output_id)
        return;
    s->output_id = id;
    overlay_hide(&s->overlay);
    gamma_control_give_back(&s->gamma);
    s->gamma.was_refused = false;
}

static bool show_by_gamma(WaylandShade *s) {
    const Shade *shade = &s->shade;
    struct wl_output *output = wayland_output(s->gamma.wayland, shade->output.name);
    bool is_wanted = shade->by_gamma && !shade->night_light && gamma_control_is_offered(&s->gamma);

    if (is_wanted && output && shade->signal < 1 &&
        gamma_control_show(&s->gamma, output, shade->signal))
        return true;
    gamma_control_give_back(&s->gamma);
    return is_wanted && output && shade->signal == 1;
}

static void show(Shade *shade) {
    WaylandShade *s = (WaylandShade *)shade;

    follow_output(s);

    bool by_gamma = shade->uses_gamma = show_by_gamma(s);
    if (by_gamma || shade->output.is_mirrored) {
        overlay_hide(&s->overlay);
        shade_conclude(shade, by_gamma, by_gamma ? "the gamma ramp" : SHADE_MIRRORED);
        return;
    }

    const char *obstacle = overlay_show(
        &s->overlay, wayland_output(s->overlay.wayland, shade->output.name), shade_opacity(shade));
    shade_conclude(shade, !obstacle, "%s", obstacle ? obstacle : "an overlay");
}

static void end(Shade *shade) {
    gamma_control_give_back(&((WaylandShade *)shade)->gamma);
    overlay_finish(&((WaylandShade *)shade)->overlay);
}

const Shading shading_wayland = {
    .size = sizeof(WaylandShade), .review = review, .show = show, .end = end};
