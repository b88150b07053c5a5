/* SPDX-License-Identifier: MIT */
/* Preloaded into paneld, so that it does not matter who is logged in at this machine. */
#include <errno.h>
#include <stddef.h>
#include <systemd/sd-login.h>

int sd_seat_get_active(const char *seat, char **session, uid_t *uid) {
    (void)seat;
    *session = NULL;
    *uid = (uid_t)-1;
    return -ENXIO;
}
