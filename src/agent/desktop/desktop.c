/* SPDX-License-Identifier: MIT */
#include "desktop/desktop.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "desktop/sync.h"
#include "paneld/firmware/timing.h"
#include "paneld/util/output-name.h"
#include "paneld/util/text.h"

/* Answers are counted, and not seconds, so that a slow desktop gets longer. */
#define SETTLE_READS 50
#define SETTLE_PAUSE_US 50000

void view_add(View *view, const char *name, double hz, bool variable) {
    CLEANUP_FREE char *escaped = name ? text_escape(name) : NULL;

    if (!escaped || strlen(escaped) >= OUTPUT_NAME_SIZE || !(hz >= 0 && hz <= RATE_MAX_HZ) ||
        view->count == ARRAY_SIZE(view->outputs))
        return;

    ViewOutput *output = &view->outputs[view->count++];
    *output = (ViewOutput){.hz = hz, .variable = variable && hz > 0};
    snprintf(output->name, sizeof(output->name), "%s", escaped);
}

void view_note_custom_mode(View *view, const char *name) {
    if (output_name_is_internal(name))
        view->hold = "the panel has a custom mode, which a switch would lose; give it a mode that "
                     "the desktop lists";
}

const ViewOutput *view_find(const View *view, const char *name) {
    for (size_t i = 0; i < view->count; i++)
        if (streq(view->outputs[i].name, name))
            return &view->outputs[i];
    return NULL;
}

Desktop *desktop_open(const BackEnd *back_end, Listener *listener) {
    Desktop *desktop = xcalloc(1, back_end->size);

    *desktop = (Desktop){.back_end = back_end, .listener = listener};
    if (back_end->open(desktop))
        return desktop;
    desktop_close(desktop);
    return NULL;
}

void desktop_close(Desktop *desktop) {
    sync_drop_calls(desktop);
    desktop->back_end->close(desktop);
    free(desktop);
}

void desktop_set_levels(Desktop *desktop, Levels levels) {
    Levels old = desktop->levels;

    desktop->levels = levels;
    if (levels.asks != old.asks || levels.carries_level != old.carries_level ||
        levels.echoes != old.echoes || levels.forces != old.forces ||
        levels.moves_slider != old.moves_slider || levels.dims != old.dims ||
        levels.offset != old.offset || levels.boost != old.boost)
        desktop->listener->levels_changed(desktop->listener);
}

int desktop_await_rate(Desktop *desktop, const char *output, double hz) {
    for (int reads = 0; reads < SETTLE_READS; reads++, usleep(SETTLE_PAUSE_US)) {
        View view = {0};

        int r = desktop->back_end->read(desktop, &view);
        if (r < 0)
            return r;

        const ViewOutput *found = view_find(&view, output);
        if (found && rate_same(found->hz, hz))
            return 0;
    }
    return -ENOTSUP;
}

int desktop_switch_rate(Desktop *desktop, const char *output, double hz, sd_bus_error *error) {
    int r = desktop->back_end->set_rate(desktop, output, hz, error);

    if (r >= 0)
        r = desktop_await_rate(desktop, output, hz);
    if (r < 0 && !sd_bus_error_is_set(error))
        sd_bus_error_set(error, SD_BUS_ERROR_FAILED, desktop_strerror(r));
    return r;
}

bool is_plain_word(const char *text) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";

    return *text && *text != '-' && !text[strspn(text, plain)];
}

bool nearest_consider(Nearest *nearest, double hz) {
    if (!rate_same(hz, nearest->wanted_hz) ||
        fabs(hz - nearest->wanted_hz) >= fabs(nearest->best_hz - nearest->wanted_hz))
        return false;
    nearest->best_hz = hz;
    return true;
}

int error_output_off(sd_bus_error *error, const char *output) {
    return sd_bus_error_setf(error, SD_BUS_ERROR_FAILED, "the desktop has %s switched off", output);
}

int error_not_listed(sd_bus_error *error, double hz) {
    return sd_bus_error_setf(error, ERROR_RATE_NOT_LISTED,
                             "the desktop lists no mode of %.2f Hz at the present resolution", hz);
}

int error_refused(sd_bus_error *error, const char *reason) {
    CLEANUP_FREE char *start = xstrndup(reason ? reason : "", 120);
    CLEANUP_FREE char *escaped = text_escape(text_trim(start));

    return sd_bus_error_setf(error, SD_BUS_ERROR_FAILED, "the desktop refused the mode%s%s",
                             *escaped ? ": " : "", escaped);
}

const char *desktop_strerror(int error) {
    switch (-error) {
    case ETIMEDOUT:
        return "the desktop does not answer";
    case EBADMSG:
    case EFBIG:
        return "the desktop's answer makes no sense";
    case ENOTSUP:
        return "the desktop took the request, but did not change the rate";
    default:
        return "the desktop answers with an error, or hangs up";
    }
}
