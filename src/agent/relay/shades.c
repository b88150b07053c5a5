/* SPDX-License-Identifier: MIT */
#include <errno.h>
#include <math.h>

#include "relay/parts.h"

#define DISPLAY_GAMMA 2.2 /* a pixel's light is its signal to this power */

static const Shading *shading_of(const Relay *relay) {
    return relay->desktop->back_end->shading;
}

static bool wants_shade(const Relay *relay, const json_object *panel) {
    return shading_of(relay) && relay->panels.daemon_runs &&
           json_member(panel, "DarkestPicturePercent") &&
           json_number(panel, "DarkestPicturePercent") < 100;
}

bool shades_are_wanted(const Relay *relay) {
    JSON_FOREACH(panel, relay->panels.list)
        if (wants_shade(relay, panel))
            return true;
    return false;
}

static Shade *find(const Relay *relay, const char *output) {
    Shade *shade = NULL;

    LIST_FOREACH(shade, &relay->shades, link)
        if (streq(shade->output.name, output))
            return shade;
    return NULL;
}

static Shade *add(Relay *relay) {
    Shade *shade = xcalloc(1, shading_of(relay)->size);

    *shade = (Shade){.desktop = relay->desktop, .signal = 1};
    LIST_INSERT_HEAD(&relay->shades, shade, link);
    return shade;
}

static void end(Relay *relay, Shade *shade) {
    shade->signal = 1;
    shading_of(relay)->end(shade);
    LIST_REMOVE(shade, link);
    free(shade);
}

static bool is_wanted(const Relay *relay, const Shade *shade) {
    JSON_FOREACH(panel, relay->panels.list) {
        const ViewOutput *output = panels_find_output(&relay->panels, &relay->view, panel);

        if (wants_shade(relay, panel) && output && streq(output->name, shade->output.name))
            return true;
    }
    return false;
}

void shades_start(Relay *relay) {
    if (shading_of(relay) && shading_of(relay)->mend)
        shading_of(relay)->mend(relay->desktop->listener);
}

void shades_review(Relay *relay) {
    for (Shade *shade = LIST_FIRST(&relay->shades), *next = NULL; shade; shade = next) {
        next = LIST_NEXT(shade, link);
        if (!is_wanted(relay, shade))
            end(relay, shade);
    }
    JSON_FOREACH(panel, relay->panels.list) {
        const ViewOutput *output = panels_find_output(&relay->panels, &relay->view, panel);

        if (!output || !wants_shade(relay, panel))
            continue;

        Shade *shade = find(relay, output->name);
        shade = shade ? shade : add(relay);
        shade->output = *output;
        shade->by_gamma = json_flag(panel, "PictureByGamma");
        shade->night_light = rival_find(&relay->night_light);
        shading_of(relay)->review(shade, &relay->view);
        shading_of(relay)->show(shade);
    }
}

int shades_set(Relay *relay, const char *output, double percent) {
    Shade *shade = find(relay, output);

    if (!shade)
        return -ENODEV;

    Shade before = *shade;
    shade->signal = pow(percent / 100, 1 / DISPLAY_GAMMA);
    /* Nothing tells of a program's start, so this looks before it takes the ramp. */
    if (before.signal == 1)
        shade->night_light = rival_find(&relay->night_light);
    shading_of(relay)->show(shade);
    return shade->works != before.works || !streq(shade->status, before.status);
}

void shades_finish(Relay *relay) {
    for (Shade *shade = LIST_FIRST(&relay->shades), *next = NULL; shade; shade = next) {
        next = LIST_NEXT(shade, link);
        end(relay, shade);
    }
}

const Shade *shades_worst(const Relay *relay) {
    const Shade *shade = NULL;

    LIST_FOREACH(shade, &relay->shades, link)
        if (!shade->works)
            return shade;
    return LIST_FIRST(&relay->shades);
}
