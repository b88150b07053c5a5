/* SPDX-License-Identifier: MIT */
#include "paneld/daemon/lookout.h"

static int on_lid(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    Lookout *l = userdata;

    /* A logind that has told of the closing will tell of the opening. */
    if (logind_reply_is_closed(reply))
        l->screen = l->logind->lid_closed ? SCREEN_DARK_UNTIL_TOLD : SCREEN_DARK;
    lookout_cancel(l);
    hook_call(l->answered);
    return 0;
}

bool lookout_look(Lookout *l, const Backlight *backlight) {
    if (l->word == DESKTOP_SAYS_OFF || backlight_is_off(backlight) ||
        connector_is_off(l->connector, l->word == DESKTOP_SAYS_ON)) {
        l->screen = l->word == DESKTOP_SAYS_OFF || l->logind->lid_closed ? SCREEN_DARK_UNTIL_TOLD
                                                                         : SCREEN_DARK;
        return true;
    }
    l->screen = SCREEN_LIT;
    return logind_ask_lid(l->logind, &l->question, on_lid, l) < 0;
}

void lookout_cancel(Lookout *l) {
    l->question = sd_bus_slot_unref(l->question);
}
