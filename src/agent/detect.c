/* SPDX-License-Identifier: MIT */
#include "paneld/agent/detect.h"

#include "paneld/util/text.h"

#define SILENCES_MAX 12

/* A compositor's own IPC comes before the protocol that it shares with others. X11 comes last,
 * since GNOME and Cinnamon on X11 must be told through their window managers. */
static const Desktop *const desktops[] = {
#if HAVE_WLROOTS
    &desktop_sway,  &desktop_hyprland, &desktop_niri, &desktop_wlroots,
#endif
#if HAVE_KDE
    &desktop_kde,
#endif
#if HAVE_GNOME
    &desktop_gnome, &desktop_cinnamon,
#endif
#if HAVE_X11
    &desktop_x11,
#endif
    NULL,
};

char *detect_names(void) {
    char *names = xstrdup(desktops[0] ? "" : "none");

    for (const Desktop *const *desktop = desktops; *desktop; desktop++)
        text_append(&names, "%s%s", *names ? " " : "", (*desktop)->name);
    return names;
}

static bool session_calls_itself(const char *wanted) {
    const char *current = getenv("XDG_CURRENT_DESKTOP");
    CLEANUP_FREE char *names = xstrdup(current ? current : "");

    for (char *rest = names, *name = NULL; (name = strsep(&rest, ":"));)
        if (strcaseeq(name, wanted))
            return true;
    return false;
}

const Desktop *detect_desktop(const Listener *listener, const char *only) {
    unsigned silences = 0;

#if HAVE_GNOME
    /* While it starts, its shell can leave Wayland clients waiting for minutes. */
    if (!only && session_calls_itself("GNOME") && desktop_gnome.open(listener))
        return &desktop_gnome;
#endif
    for (size_t i = 0; desktops[i];) {
        usec_t start = now_us();

        if ((!only || streq(only, desktops[i]->name)) && desktops[i]->open(listener))
            return desktops[i];
        /* A compositor that is busy starting must not fall to a later back end that harms it. */
        if (now_us() - start < DESKTOP_PATIENCE)
            i++;
        else if (++silences == SILENCES_MAX)
            break;
    }
    return NULL;
}

bool detect_own_dimming(const Desktop *desktop) {
    static const char *const dimmers[] = {"GNOME", "KDE", "X-Cinnamon", "MATE", "XFCE", "LXQt"};

    for (size_t i = 0; i < ARRAY_SIZE(dimmers); i++)
        if (session_calls_itself(dimmers[i]))
            return true;
    return !desktop->watch_idle;
}
