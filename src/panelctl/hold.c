/* SPDX-License-Identifier: MIT */
/* hold: the hold is this process's connection, so it ends however this process ends. */
#include <errno.h>
#include <libgen.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>

#include "client.h"
#include "commands.h"
#include "output.h"
#include "paneld/config/file.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/bus.h"
#include "paneld/util/text.h"

#define PATIENCE (5 * USEC_PER_SEC)
#define WITHOUT "; the command runs without a hold"

/* As in a shell. */
enum {
    EXIT_CANNOT_RUN = 126,
    EXIT_NOT_FOUND = 127,
    EXIT_SIGNALLED = 128
};

static int on_daemon(sd_bus_message *signal, void *name, UNUSED sd_bus_error *error) {
    const char *owner = NULL;

    if (sd_bus_message_read(signal, "sss", NULL, NULL, &owner) > 0 && *owner)
        sd_bus_call_method_async(sd_bus_message_get_bus(signal), NULL, owner, MANAGER_PATH,
                                 MANAGER_INTERFACE, "HoldFor", NULL, NULL, "s", name);
    return 0;
}

/* A game reads the display's mode when it starts. The signals end with this connection. */
static void await_rate(void) {
    CLEANUP_BUS sd_bus *bus = NULL;

    if (client_connect(&bus) == EXIT_SUCCESS)
        client_wait_while(bus, panel_rate_is_pending, PATIENCE);
}

static sd_bus *take_hold(char *name) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    sd_bus *bus = NULL;

    int r = bus_connect(sd_bus_open_system, &bus);
    if (r < 0) {
        fail(EXIT_SUCCESS, "cannot connect to the system bus: %s" WITHOUT, strerror(-r));
        return sd_bus_close_unref(bus);
    }
    sd_bus_set_method_call_timeout(bus, PATIENCE);
    sd_bus_add_match(bus, NULL, BUS_MATCH_OWNER(BUS_NAME), on_daemon, name);
    if (!bus_name_has_owner(bus, BUS_NAME))
        fail(EXIT_SUCCESS, "paneld is not running" WITHOUT);
    else if ((r = sd_bus_call_method(bus, BUS_NAME, MANAGER_PATH, MANAGER_INTERFACE, "HoldFor",
                                     &error, NULL, "s", name)) < 0)
        fail(EXIT_SUCCESS, "%s" WITHOUT, bus_strerror(&error, r));
    else
        await_rate();
    return bus;
}

/* Job control is left out: it stops the whole process group, and so both processes. */
static void fill_signals(sigset_t *ret) {
    sigfillset(ret);
    sigdelset(ret, SIGTSTP);
    sigdelset(ret, SIGTTIN);
    sigdelset(ret, SIGTTOU);
    sigdelset(ret, SIGCONT);
}

/* A terminal sends its signals to the command too, except that a hangup goes to the leader alone.
 */
static bool is_for_command(const struct signalfd_siginfo *info, pid_t command) {
    if (info->ssi_code > 0)
        return info->ssi_signo == SIGHUP && getsid(0) == getpid();
    return info->ssi_pid != (uint32_t)command;
}

/* Returns the command's status, as from waitpid(). */
static int attend(pid_t command, int signals, sd_bus *bus) {
    struct signalfd_siginfo info;
    int status = 0;

    while (waitpid(command, &status, WNOHANG) == 0) {
        while (bus && sd_bus_process(bus, NULL) > 0)
            continue;

        struct pollfd fds[] = {{.fd = signals, .events = POLLIN}, {.fd = -1}};
        if (bus && sd_bus_is_open(bus) > 0)
            fds[1] = (struct pollfd){sd_bus_get_fd(bus), (short)sd_bus_get_events(bus), 0};
        poll(fds, ARRAY_SIZE(fds), -1);
        if (read(signals, &info, sizeof(info)) > 0 && is_for_command(&info, command))
            kill(command, (int)info.ssi_signo);
    }
    return status;
}

static int die_of(int number) {
    sigset_t one;

    /* A core of this process would only hide the command's. */
    prctl(PR_SET_DUMPABLE, 0);
    signal(number, SIG_DFL);
    sigemptyset(&one);
    sigaddset(&one, number);
    sigprocmask(SIG_UNBLOCK, &one, NULL);
    raise(number);
    return EXIT_SIGNALLED + number;
}

static int run(char *const *program, sd_bus *bus) {
    void (*on_child)(int) = signal(SIGCHLD, SIG_DFL);
    sigset_t passed_on, before;

    fill_signals(&passed_on);
    sigprocmask(SIG_BLOCK, &passed_on, &before);

    CLEANUP_CLOSE int signals = signalfd(-1, &passed_on, SFD_CLOEXEC | SFD_NONBLOCK);
    pid_t command = signals < 0 ? -1 : fork();
    if (command == 0) {
        signal(SIGCHLD, on_child);
        sigprocmask(SIG_SETMASK, &before, NULL);
        execvp(program[0], program);
    }
    if (command <= 0)
        _exit(fail(errno == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN, "cannot run %s: %s",
                   program[0], strerror(errno)));

    int status = attend(command, signals, bus);
    return WIFSIGNALED(status) ? die_of(WTERMSIG(status)) : WEXITSTATUS(status);
}

int command_hold(const Options *options) {
    if (!options->program)
        return fail(EXIT_USAGE, "hold needs a command, as in 'panelctl hold -- mpv film.mkv'");

    CLEANUP_FREE char *path = text_escape(options->program[0]);
    CLEANUP(sd_bus_close_unrefp) sd_bus *bus = take_hold(basename(path));
    return run(options->program, bus);
}
