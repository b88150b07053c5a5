/* SPDX-License-Identifier: MIT */
/* KDE Plasma on Wayland. Its protocol is private, so kscreen-doctor does the talking; plain
 * wl_output tells when to look. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>

#include "paneld/agent/wayland.h"
#include "paneld/config/file.h"
#include "paneld/core/text.h"
#include "paneld/linux/json.h"

static Wayland wayland;
static bool is_kwin;

static void on_offered(UNUSED uint32_t global, const char *interface) {
    is_kwin |= text_after(interface, "kde_output_management") ||
               streq(interface, "org_kde_kwin_outputmanagement");
}

static void kde_close(void) {
    wayland_close(&wayland);
}

static bool kde_open(const Listener *listener) {
    if (wayland_open(&wayland, listener, on_offered) && is_kwin)
        return setenv("QT_QPA_PLATFORM", "wayland", true) == 0;
    kde_close();
    return false;
}

/* kscreen-doctor waits for ever on a compositor that does not answer. */
static int spawn_doctor(const char *argument, int output_fd, pid_t *ret) {
    char *const argv[] = {(char *)"timeout",        (char *)"-sKILL", (char *)"20",
                          (char *)"kscreen-doctor", (char *)argument, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t none;

    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output_fd, STDOUT_FILENO);

    int r = posix_spawnp(ret, argv[0], &actions, &attributes, argv, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return -r;
}

static int run_doctor(const char *argument, Buffer *ret) {
    int ends[2];
    int status = 0;
    pid_t pid = 0;

    if (pipe2(ends, O_CLOEXEC) < 0)
        return -errno;

    int r = spawn_doctor(argument, ends[1], &pid);
    close(ends[1]);
    if (r == 0)
        r = file_read_fd(ends[0], ret);
    close(ends[0]);
    if (pid > 0 && waitpid(pid, &status, 0) < 0)
        return -errno;
    if (r == 0 && status != 0)
        return WIFEXITED(status) && WEXITSTATUS(status) == 127 ? -ENOPKG : -EIO;
    return r;
}

static int read_state(json_object **ret) {
    CLEANUP(buffer_clear) Buffer buffer = {0};
    int r = run_doctor("-j", &buffer);

    if (r < 0)
        return r;
    *ret = buffer.data ? json_tokener_parse(buffer.data) : NULL;
    return *ret ? 0 : -EBADMSG;
}

static const json_object *current_mode(const json_object *output) {
    JSON_FOREACH(mode, json_member(output, "modes"))
        if (json_flag(output, "enabled") &&
            streq(json_text(mode, "id"), json_text(output, "currentModeId")))
            return mode;
    return NULL;
}

static int kde_read(Outputs *ret) {
    CLEANUP(json_object_putp) json_object *state = NULL;
    int r = read_state(&state);

    JSON_FOREACH(output, json_member(state, "outputs"))
        outputs_add(ret, json_text(output, "name"),
                    json_number(current_mode(output), "refreshRate"));
    return r;
}

static int set_mode(const json_object *output, double hz, sd_bus_error *error) {
    json_object *size = json_member(current_mode(output), "size");
    CLEANUP(buffer_clear) Buffer ignored = {0};
    CLEANUP_FREE char *argument = NULL;
    Nearest nearest = {.wanted_hz = hz};

    JSON_FOREACH(mode, json_member(output, "modes"))
        if (json_object_equal(json_member(mode, "size"), size) &&
            nearest_consider(&nearest, json_number(mode, "refreshRate")))
            string_replace(&argument, xasprintf("output.%s.mode.%s", json_text(output, "name"),
                                                json_text(mode, "id")));
    if (!argument)
        return error_not_listed(error, hz);

    int r = run_doctor(argument, &ignored);
    return r < 0 ? sd_bus_error_set_errnof(error, r, "kscreen-doctor failed: %s", strerror(-r)) : 0;
}

static int kde_set_rate(const char *name, double hz, sd_bus_error *error) {
    CLEANUP(json_object_putp) json_object *state = NULL;
    int r = read_state(&state);

    if (r < 0)
        return sd_bus_error_set_errnof(error, r, "kscreen-doctor -j failed: %s", strerror(-r));
    JSON_FOREACH(output, json_member(state, "outputs"))
        if (streq(json_text(output, "name"), name) && current_mode(output))
            return set_mode(output, hz, error);
    return error_output_off(error, name);
}

const Desktop desktop_kde = {"kde", kde_open, kde_read, kde_set_rate, kde_close};
