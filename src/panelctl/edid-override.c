/* SPDX-License-Identifier: MIT */
/* edid-override. */
#include "paneld/firmware/edid-override.h"

#include <ctype.h>
#include <stdio.h>
#include <sys/stat.h>

#include "edid-input.h"
#include "output.h"
#include "paneld/config/file.h"
#include "paneld/util/output-name.h"
#include "paneld/util/text.h"

#define FIRMWARE_NAME "edid/paneld.bin"
#define FIRMWARE_PATH "/usr/lib/firmware/" FIRMWARE_NAME
#define DEBIAN_FIRMWARE_PATH "/lib/firmware/" FIRMWARE_NAME
#define DEBIAN_HOOK "/etc/initramfs-tools/hooks/paneld-edid"
#define DEBIAN_GRUB "/etc/default/grub.d/paneld-edid.cfg"
#define FEDORA_DRACUT "/etc/dracut.conf.d/paneld-edid.conf"

static const char warning[] =
    "The override hides the panel's real EDID. Undo it before you fit another panel, or that panel "
    "will be driven with this one's timings.";
static const char rescue[] = "If the screen stays dark, press e in the boot menu and delete "
                             "drm.edid_firmware=... for that boot.";

typedef struct Steps {
    const char *distribution;
    StrList install, undo;
} Steps;

static void steps_for_debian(Steps *s, const char *file, const char *argument) {
    s->distribution = "Debian";
    strlist_add(&s->install, "sudo install -D -m644 -- %s " DEBIAN_FIRMWARE_PATH, file);
    strlist_add(&s->install, "printf '%%s\\n' '#!/bin/sh' '[ \"$1\" = prereqs ] || install -D "
                             "-m644 " DEBIAN_FIRMWARE_PATH " \"$DESTDIR" DEBIAN_FIRMWARE_PATH
                             "\"' | sudo install -D /dev/stdin " DEBIAN_HOOK);
    strlist_add(&s->install,
                "echo 'GRUB_CMDLINE_LINUX=\"$GRUB_CMDLINE_LINUX %s\"' | sudo install -D -m644 "
                "/dev/stdin " DEBIAN_GRUB,
                argument);
    strlist_add(&s->install, "sudo update-initramfs -u && sudo update-grub");
    strlist_add(&s->undo, "sudo rm " DEBIAN_GRUB " " DEBIAN_HOOK " " DEBIAN_FIRMWARE_PATH);
    strlist_add(&s->undo, "sudo update-initramfs -u && sudo update-grub");
}

static void steps_for_fedora(Steps *s, const char *file, const char *argument) {
    s->distribution = "Fedora";
    strlist_add(&s->install, "sudo install -D -m644 -- %s " FIRMWARE_PATH, file);
    strlist_add(&s->install,
                "echo 'install_items+=\" " FIRMWARE_PATH " \"' | sudo tee " FEDORA_DRACUT);
    strlist_add(&s->install, "sudo dracut -f && sudo grubby --update-kernel=ALL --args=%s",
                argument);
    strlist_add(&s->undo, "sudo grubby --update-kernel=ALL --remove-args=drm.edid_firmware");
    strlist_add(&s->undo, "sudo rm " FEDORA_DRACUT " " FIRMWARE_PATH " && sudo dracut -f");
}

static void steps_for_arch(Steps *s, const char *file, const char *argument) {
    s->distribution = "Arch";
    strlist_add(&s->install, "sudo install -D -m644 -- %s " FIRMWARE_PATH, file);
    strlist_add(&s->install, "# add " FIRMWARE_PATH " to FILES=() in /etc/mkinitcpio.conf");
    strlist_add(&s->install, "# add %s to your boot loader's kernel options", argument);
    strlist_add(&s->install, "sudo mkinitcpio -P");
    strlist_add(&s->undo, "# remove the kernel option and the FILES entry");
    strlist_add(&s->undo, "sudo rm " FIRMWARE_PATH " && sudo mkinitcpio -P");
}

/* From --panel, or from a path such as /sys/class/drm/card1-eDP-2/edid. */
static char *find_connector(const Options *options, const char *path) {
    const char *name = options->panel;

    for (const char *dash = strchr(path, '-'); dash && !name; dash = strchr(dash + 1, '-'))
        if (dash > path && isdigit((uint8_t)dash[-1]) && output_name_is_internal(dash + 1) &&
            streq(dash + strcspn(dash, "/"), "/edid"))
            name = dash + 1;
    return name ? xstrndup(name, strcspn(name, "/")) : xstrdup("eDP-1");
}

static void print_steps(const Steps *steps, size_t count) {
    for (const Steps *s = steps; s < steps + count; s++) {
        printf("\n%s: to install, then reboot\n", s->distribution);
        for (size_t i = 0; i < s->install.count; i++)
            print_line("  %s", s->install.items[i]);
        printf("%s: to undo, then reboot\n", s->distribution);
        for (size_t i = 0; i < s->undo.count; i++)
            print_line("  %s", s->undo.items[i]);
    }
    printf("\nWarning: %s\n%s\n", warning, rescue);
}

static bool adds_rate(const EdidInput *input) {
    return input->limits.rates.low_hz > 0 && !input->limits.rates.low_is_listed;
}

static bool is_changed(const EdidInput *input) {
    return input->is_mended || adds_rate(input);
}

static void report(const Options *options, const EdidInput *input, const char *connector) {
    CLEANUP_FREE char *file = text_shell_quote(options->output);
    CLEANUP_FREE char *argument = xasprintf("drm.edid_firmware=%s:" FIRMWARE_NAME, connector);
    CLEANUP(json_object_putp) json_object *result = json_object_new_object();
    const Rates *rates = &input->limits.rates;
    json_object *by_distribution = json_object_new_object();
    Steps steps[3] = {0};

    steps_for_debian(&steps[0], file, argument);
    steps_for_fedora(&steps[1], file, argument);
    steps_for_arch(&steps[2], file, argument);
    json_object_object_add(result, "output", json_new_text(options->output));
    json_object_object_add(result, "changed", json_object_new_boolean(is_changed(input)));
    json_object_object_add(result, "hz", json_new_number(rates->low_hz));
    json_object_object_add(result, "kernel_argument", json_new_text(argument));
    json_object_object_add(result, "steps", by_distribution);
    json_object_object_add(result, "warning", json_new_text(warning));

    if (!options->json && !is_changed(input)) {
        print_line("The EDID lists %.2f Hz already, so %s is an unchanged copy.", rates->low_hz,
                   options->output);
    } else if (!options->json) {
        if (input->is_mended)
            print_line("Wrote %s, which mends the checksum of a DisplayID section.",
                       options->output);
        if (adds_rate(input))
            print_line("Wrote %s, which adds %.2f Hz (%u kHz, %ux%u). Nothing else was changed.",
                       options->output, rates->low_hz, rates->low.clock_khz, rates->low.h.total,
                       rates->low.v.total);
        print_steps(steps, ARRAY_SIZE(steps));
    }
    for (Steps *s = steps; s < steps + ARRAY_SIZE(steps); s++) {
        json_object *both = json_object_new_object();

        json_object_object_add(both, "install", json_new_texts(&s->install));
        json_object_object_add(both, "undo", json_new_texts(&s->undo));
        json_object_object_add(by_distribution, s->distribution, both);
        strlist_clear(&s->install);
        strlist_clear(&s->undo);
    }
    if (options->json)
        print_json(result);
}

static int write_output(const char *path, const EdidInput *input, size_t size) {
    CLEANUP_FREE char *target = realpath(path, NULL);
    struct stat out, in;

    if (target && stat(target, &out) == 0) {
        if (!S_ISREG(out.st_mode))
            return fail(EXIT_FAILURE, "%s: not a regular file", path);
        if (stat(input->path, &in) == 0 && in.st_dev == out.st_dev && in.st_ino == out.st_ino)
            return !is_changed(input)
                       ? EXIT_SUCCESS
                       : fail(EXIT_FAILURE,
                              "%s is the input; write to another file, and keep the original",
                              path);
    }

    int r = file_write(target ? target : path, input->dump->bytes, size);
    return r < 0 ? fail(EXIT_FAILURE, "cannot write %s: %s", path, strerror(-r)) : EXIT_SUCCESS;
}

int command_edid_override(const Options *options) {
    CLEANUP(edid_input_clear) EdidInput input = {0};

    if (!options->output || streq(options->output, "-"))
        return fail(EXIT_USAGE, "edid-override needs -o OUT, the name of the file to write");

    int status = edid_input_load(options, &input);
    if (status != EXIT_SUCCESS)
        return status;
    edid_input_mend(&input);

    CLEANUP_FREE char *connector = find_connector(options, input.path);
    const Rates *rates = &input.limits.rates;
    size_t size = EDID_BLOCK_SIZE * (1 + (size_t)input.dump->bytes[126]);

    if (connector[strspn(connector,
                         "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-")])
        return fail(EXIT_USAGE, "'%s' is no connector's name; expected one like eDP-1", connector);
    if (rates->low_hz == 0 && !input.is_mended)
        return fail(EXIT_FAILURE, "%s: this panel allows no lower rate: %s", input.path,
                    rates->why_no_low);
    if (size > input.dump->size)
        return fail(EXIT_FAILURE,
                    "%s: the EDID declares %zu bytes and has %zu, so the kernel would reject it",
                    input.path, size, input.dump->size);

    const char *fault =
        adds_rate(&input) ? edid_add_timing(input.dump->bytes, &size, &rates->low) : NULL;
    if (fault)
        return fail(EXIT_FAILURE, "%s: %s", input.path, fault);
    for (size_t i = 0; i < input.config.warnings.count; i++)
        fail(EXIT_SUCCESS, "warning: %s", input.config.warnings.items[i]);

    status = write_output(options->output, &input, size);
    if (status == EXIT_SUCCESS)
        report(options, &input, connector);
    return status;
}
