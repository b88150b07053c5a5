/* SPDX-License-Identifier: MIT */
#include "desktop/detect.h"

#include "desktop/session.h"
#include "paneld/util/text.h"

/* A compositor's own IPC comes before the protocol that it shares with others. X11 comes last,
 * since GNOME and Cinnamon on X11 must be told through their window managers. */
static const BackEnd *const back_ends[] = {
#if HAVE_WLROOTS
    &back_end_sway,
    &back_end_hyprland,
    &back_end_niri,
    &back_end_wlroots,
#endif
#if HAVE_KDE
    &back_end_kde,
#endif
#if HAVE_GNOME
    &back_end_gnome,
    &back_end_cinnamon,
#endif
#if HAVE_X11
    &back_end_x11,
#endif
    NULL,
};

char *detect_names(void) {
    char *names = xstrdup(back_ends[0] ? "" : "none");

    for (const BackEnd *const *b = back_ends; *b; b++)
        text_append(&names, "%s%s", *names ? " " : "", (*b)->name);
    return names;
}

Desktop *detect_desktop(Listener *listener, const char *only) {
    Desktop *desktop = NULL;

#if HAVE_GNOME
    /* GNOME is tried first, since its shell can leave Wayland clients waiting for minutes while it
     * starts. */
    if (!only && session_calls_itself("GNOME"))
        desktop = desktop_open(&back_end_gnome, listener);
#endif
    for (size_t i = 0; !desktop && back_ends[i]; i++) {
        usec_t start = now_us();

        if (!only || streq(only, back_ends[i]->name))
            desktop = desktop_open(back_ends[i], listener);
        /* A compositor that is slow to answer is tried again later. A more general back end could
         * spoil its settings. */
        if (now_us() - start >= DESKTOP_PATIENCE)
            break;
    }
    return desktop;
}

bool detect_own_dimming(const Desktop *desktop) {
    static const char *const dimmers[] = {"GNOME", "KDE", "X-Cinnamon", "MATE", "XFCE", "LXQt"};

    for (size_t i = 0; i < ARRAY_SIZE(dimmers); i++)
        if (session_calls_itself(dimmers[i]))
            return true;
    return desktop->back_end->dims_by_itself;
}
