/* SPDX-License-Identifier: MIT */
#include "edid-input.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

#include "client.h"
#include "output.h"
#include "paneld/config/edid-file.h"
#include "paneld/config/file.h"
#include "paneld/firmware/edid-override.h"
#include "paneld/linux/hardware.h"
#include "survey.h"

static bool stdin_has_input(void) {
    struct stat st;

    return fstat(STDIN_FILENO, &st) == 0 && !S_ISCHR(st.st_mode);
}

/* Unlike file_read(), this takes pipes, as in "identify <(xrandr --verbose)". */
static int read_input(const char *path, Buffer *ret) {
    if (streq(path, "-"))
        return file_read_fd(STDIN_FILENO, ret);

    CLEANUP_CLOSE int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    return fd < 0 ? -errno : file_read_fd(fd, ret);
}

static int load_vbt(const char *path, EdidInput *input) {
    CLEANUP(buffer_clear) Buffer buffer = {0};
    int r = read_input(path, &buffer);

    if (r < 0 && r != -EFBIG)
        return fail(EXIT_FAILURE, "%s: %s", path, file_strerror(r));

    const char *fault = r < 0 ? file_strerror(r)
                              : vbt_parse((uint8_t *)buffer.data, buffer.size,
                                          input->dump->bytes + VBT_PANEL_ID_OFFSET, &input->vbt);
    if (fault)
        strlist_add(&input->config.warnings, "%s: the VBT is not used: %s", path, fault);
    return EXIT_SUCCESS;
}

/* The EDID's file of the panel that --panel names, or of the first. NULL if there is none. */
static char *find_own_edid(const Options *options) {
    CLEANUP(survey_clear) Survey survey;

    survey_take(options->root, &survey);
    for (size_t i = 0; i < survey.count; i++)
        if (!options->panel || client_names(options->panel, survey.pairings[i].connector->name))
            return xasprintf("/sys/class/drm/%s/edid", survey.pairings[i].connector->sysname);
    return NULL;
}

/* With no file named, a pipe comes first. A script's standard input is often an empty one. */
static int read_edid(const Options *options, EdidInput *input, Buffer *ret) {
    bool is_named = options->argument_count > 0;

    input->path = xstrdup(is_named ? options->arguments[0] : "-");

    int r = is_named || stdin_has_input() ? read_input(input->path, ret) : 0;
    if (is_named || r < 0 || ret->size > 0)
        return r;
    buffer_clear(ret);
    free(input->path);
    input->path = find_own_edid(options);
    return input->path ? read_input(input->path, ret) : -ENODEV;
}

int edid_input_load(const Options *options, EdidInput *ret) {
    CLEANUP(buffer_clear) Buffer buffer = {0};
    int r = read_edid(options, ret, &buffer);
    const char *place = streq(ret->path, "-") ? "standard input" : ret->path;

    if (!place)
        return fail(
            EXIT_USAGE,
            "no %s panel was found on this machine; name an EDID file, or - for standard input",
            options->panel ? "such" : "internal");
    if (r < 0)
        return fail(EXIT_FAILURE, "%s: %s", place, file_strerror(r));

    ret->dump = xcalloc(1, sizeof(EdidDump));
    CLEANUP_FREE char *undecodable =
        edid_file_decode(buffer.data, buffer.size, options->panel, ret->dump);
    const char *fault =
        undecodable ? undecodable : edid_parse(ret->dump->bytes, ret->dump->size, &ret->edid);
    if (fault)
        return fail(EXIT_FAILURE, "%s: %s", place, fault);

    hardware_load_config(options->root, &(const Edid *){&ret->edid}, 1, &ret->config);
    config_resolve(&ret->config, &ret->edid, &(Machine){0}, &ret->limits);
    config_gather_warnings(&ret->config, &ret->edid);
    if (ret->dump->found > 1 && !options->panel)
        strlist_add(&ret->config.warnings,
                    "%s holds %zu EDIDs; this is the internal panel's, or else the first", place,
                    ret->dump->found);
    return options->vbt ? load_vbt(options->vbt, ret) : EXIT_SUCCESS;
}

void edid_input_mend(EdidInput *input) {
    input->is_mended = edid_mend(input->dump->bytes, input->dump->size);
    if (!input->is_mended)
        return;
    edid_clear(&input->edid);
    edid_parse(input->dump->bytes, input->dump->size, &input->edid);
    rates_find(&input->edid, &input->config.settings, &input->limits.rates);
}

void edid_input_clear(EdidInput *input) {
    free(input->path);
    free(input->dump);
    edid_clear(&input->edid);
    config_clear(&input->config);
}
