/* SPDX-License-Identifier: MIT */
/*
 * Preloaded into paneld. Stalls it after each message that it sends, as a busy scheduler may, so
 * that a peer has acted on the message before paneld goes on.
 */
#include <dlfcn.h>
#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

#define LAG_US 50000

ssize_t sendmsg(int fd, const struct msghdr *message, int flags) {
    ssize_t (*real_sendmsg)(int, const struct msghdr *, int) = NULL;

    *(void **)&real_sendmsg = dlsym(RTLD_NEXT, "sendmsg");

    ssize_t sent = real_sendmsg(fd, message, flags);
    int error = errno;
    usleep(LAG_US);
    errno = error;
    return sent;
}
