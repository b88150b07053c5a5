/* SPDX-License-Identifier: MIT */
/* Under GNOME: a black actor of the extension's, which that drops when the agent leaves the bus. */
#include <errno.h>

#include "gnome/extension.h"
#include "gnome/mutter.h"
#include "picture/shade.h"

typedef struct ShellShade {
    Shade shade;
    int opacity; /* that the extension has; negative if that is unknown */
} ShellShade;

/* The extension may have been turned off and on. */
static void review(Shade *shade, UNUSED const View *view) {
    ((ShellShade *)shade)->opacity = -1;
}

static void show(Shade *shade) {
    ShellShade *s = (ShellShade *)shade;
    uint8_t opacity = shade->output.is_mirrored ? 0 : shade_opacity(shade);

    if (opacity == s->opacity)
        return;

    /* A shell that is slow to answer still acts. */
    int r = sd_bus_call_method(((Mutter *)shade->desktop)->bus, SHELL, EXTENSION_PATH,
                               EXTENSION_INTERFACE, "SetShade", NULL, NULL, "sy",
                               shade->output.name, opacity);
    s->opacity = opacity;
    if (r < 0 && r != -ETIMEDOUT)
        shade_conclude(shade, false,
                       "GNOME Shell is not running this release of paneld's extension");
    else if (shade->output.is_mirrored)
        shade_conclude(shade, false, SHADE_MIRRORED);
    else
        shade_conclude(shade, true, "GNOME Shell's extension");
}

const Shading shading_shell = {
    .size = sizeof(ShellShade), .review = review, .show = show, .end = show};
