/* SPDX-License-Identifier: MIT */
#include "picture/ramps.h"

#include <math.h>

#define CHANNELS 3
#define ROUNDING 2  /* of 65535 */
#define FULL 0xff00 /* the top of a plain ramp of 8 bits */

CrtcRamp ramp_of(XServer *server, xcb_randr_crtc_t crtc) {
    CLEANUP_FREE char *name = xasprintf("_PANELD_GAMMA_%u", crtc);
    CLEANUP_FREE xcb_intern_atom_reply_t *atom =
        XSERVER_CALL(server, xcb_intern_atom, false, (uint16_t)strlen(name), name);

    return (CrtcRamp){server, crtc, atom ? atom->atom : XCB_NONE};
}

static double peak(const uint16_t *values, size_t count) {
    uint16_t highest = 1;

    for (size_t i = 0; i < count; i++)
        highest = MAX(highest, values[i]);
    return highest;
}

static bool is_scaled(const uint16_t *values, const uint16_t *base, size_t count, double factor) {
    for (size_t i = 0; i < count; i++)
        if (fabs(values[i] - base[i] * factor) > ROUNDING)
            return false;
    return true;
}

static void set_scaled(const CrtcRamp *ramp, const uint16_t *base, uint16_t size, double factor) {
    CLEANUP_FREE uint16_t *values = xcalloc(CHANNELS * (size_t)size, sizeof(uint16_t));

    for (size_t i = 0; i < CHANNELS * (size_t)size; i++)
        values[i] = (uint16_t)lround(base[i] * factor);
    xcb_randr_set_crtc_gamma(ramp->server->connection, ramp->crtc, size, values, values + size,
                             values + 2 * (size_t)size);
    xcb_flush(ramp->server->connection);
}

RampState ramp_darken(const CrtcRamp *ramp, double signal) {
    XServer *server = ramp->server;

    server->silent = false;

    CLEANUP_FREE xcb_randr_get_crtc_gamma_reply_t *present =
        XSERVER_CALL(server, xcb_randr_get_crtc_gamma, ramp->crtc);
    CLEANUP_FREE xcb_get_property_reply_t *kept =
        XSERVER_CALL(server, xcb_get_property, false, server->root, ramp->property,
                     XCB_ATOM_CARDINAL, 0, CHANNELS * UINT16_MAX);
    if (!present || !kept || present->size < 2)
        return RAMP_MISSING;

    /* The reply has the channels one after the other. */
    const uint16_t *values = xcb_randr_get_crtc_gamma_red(present), *base = values;
    uint32_t count = CHANNELS * present->size;
    if (kept->format == 16 && kept->value_len == count)
        base = xcb_get_property_value(kept);
    else if (signal == 1)
        return RAMP_UNTOUCHED;
    else
        xcb_change_property(server->connection, XCB_PROP_MODE_REPLACE, server->root, ramp->property,
                            XCB_ATOM_CARDINAL, 16, count, base);

    if (!is_scaled(values, base, count, fmin(peak(values, count) / peak(base, count), 1)))
        return RAMP_TAKEN;
    if (!is_scaled(values, base, count, signal) ||
        (signal == 1 && memcmp(values, base, 2 * (size_t)count) != 0))
        set_scaled(ramp, base, present->size, signal);
    return RAMP_OURS;
}

bool ramp_reaches_full_light(const CrtcRamp *ramp) {
    CLEANUP_FREE xcb_randr_get_crtc_gamma_reply_t *present =
        XSERVER_CALL(ramp->server, xcb_randr_get_crtc_gamma, ramp->crtc);

    return present &&
           peak(xcb_randr_get_crtc_gamma_red(present), CHANNELS * (size_t)present->size) >= FULL;
}

/* The server may drop what a client has sent just before it hangs up, so this waits. */
void ramp_forget(const CrtcRamp *ramp) {
    XServer *server = ramp->server;

    xcb_delete_property(server->connection, server->root, ramp->property);
    free(xserver_reply(server, xcb_get_input_focus(server->connection).sequence));
}

void ramps_mend(Listener *listener) {
    CLEANUP(xserver_close) XServer server = {0};
    CLEANUP_FREE Resources *resources =
        randr_open(&server, listener, NULL) ? randr_resources(&server) : NULL;

    for (size_t i = 0; resources && i < resources->num_crtcs && !server.silent; i++) {
        CrtcRamp ramp =
            ramp_of(&server, xcb_randr_get_screen_resources_current_crtcs(resources)[i]);

        if (ramp_darken(&ramp, 1) == RAMP_OURS)
            ramp_forget(&ramp);
    }
}
